import random
import re
from xml.etree import ElementTree

import pytest

import mtplug


def tagged(source, target, links, **options):
    [line] = mtplug.project([source], [target], markup=True, links=[links], **options)
    return line


@pytest.mark.parametrize(
    ("source", "target", "links", "expected"),
    [
        ("a <b>red</b> car.", "une voiture rouge.", "0-0 1-2 2-1", "une voiture <b>rouge</b>."),
        ("<i>a <b>red</b> car</i>", "une auto rouge", "1-2", "<i>une auto <b>rouge</b></i>"),
        ("<b>red</b> <i>car</i>", "auto  rouge ", "0-1 1-0", "<i>auto</i>  <b>rouge</b> "),
        ("<b>Note:</b> go.", "Hinweis: geh.", "0-0 1-1", "<b>Hinweis:</b> geh."),
        ('Hi <x id="1"/>, go.', "Salut , va.", "0-0 1-1 2-2", 'Salut <x id="1"/>, va.'),
        ("one<br> two", "un deux", "0-0 1-1", "un<br> deux"),
        ("<x/>one two<y/>", "deux un", "0-1 1-0", "<x/>deux un<y/>"),
        ('<a href="a>b">R&amp;D</a> x', "y F&amp;E", "0-1", 'y <a href="a>b">F&amp;E</a>'),
        ("a <ph>{b c}</ph> d", "A D", "0-0 1-1", "A <ph>{b c}</ph>D"),
        ('<bx id="1"/>a<ex id="1"/> b', "B A", "0-1 1-0", 'B <bx id="1"/>A<ex id="1"/>'),
        ("a</b> b <i>c", "A B C", "0-0 1-1 2-2", "A</b> B <i>C"),
        ("<b>a</b> <!-- x -->", "", "", "<b></b><!-- x -->"),
        ("1 < 2", "1 < 2", "", "1 < 2"),
    ],
)
def test_tags_follow_their_words(source, target, links, expected):
    assert tagged(source, target, links) == expected


def test_a_translation_without_spaces():
    assert tagged("I love <b>Beijing</b>.", "我爱北京。", "2-2", raw=True) == "我爱<b>北京</b>。"


def test_a_pair_with_no_place_is_empty_and_listed():
    result = mtplug.project(["a <b>b</b> c"], ["A C"], markup=True, links=["0-0 2-1"])
    assert result.lines == ["A <b></b>C"]
    assert [(one.label, one.source, one.reason) for one in result.unplaced] == [
        ("<b>", "b", "no link")
    ]


def test_a_translation_that_has_the_tags_is_refused():
    with pytest.raises(mtplug.InputError, match="line 1: already has the tag <b>"):
        tagged("<b>a</b>", "<b>A</b>", "0-0")


def random_text(rng, n):
    pieces = ["ab", "Cd", "я", "北京", "&amp;", ",", ".", "«", "»", " ", " ", " ", "  ", "\t"]
    return "".join(rng.choices(pieces, k=rng.randint(0, n)))


def random_markup(rng, ids, depth=0):
    parts = [random_text(rng, 4)]
    for _ in range(rng.randint(0, 3 - depth)):
        tag = f'id="{next(ids)}"'
        is_pair = rng.random() < 0.7
        parts.append(
            f"<g {tag}>{random_markup(rng, ids, depth + 1)}</g>" if is_pair else f"<x {tag}/>"
        )
        parts.append(random_text(rng, 3))
    return "".join(parts)


def plain(line):
    return re.sub("<[^>]*>", "", line)


def random_links(rng, source, target):
    n, m = len(plain(source).split()), len(target.split())
    return [(rng.randrange(n), rng.randrange(m)) for _ in range(rng.randint(0, 2 * min(n, m)))]


def parents(line):
    root = ElementTree.fromstring(f"<root>{line}</root>")
    return sorted((child.get("id"), one.get("id", "")) for one in root.iter() for child in one)


@pytest.mark.parametrize("threshold", [0, 0.8])
def test_every_tag_once_nested_as_before_and_the_text_unchanged(threshold):
    rng, ids = random.Random(1), iter(range(10**6))
    sources = [random_markup(rng, ids) for _ in range(250)]
    targets = [random_text(rng, 25) for _ in sources]
    links = [random_links(rng, *pair) for pair in zip(sources, targets, strict=True)]
    result = mtplug.project(sources, targets, markup=True, links=links, threshold=threshold)
    assert min(len(result.spans), len(result.unplaced)) > 50
    for source, target, line in zip(sources, targets, result, strict=True):
        assert plain(line) == target
        assert parents(line) == parents(source)


def test_tags_that_cross_are_all_kept():
    rng = random.Random(2)
    for _ in range(200):
        pieces = ["<b>", "</b>", "<i>", "</i>", "<br>", "a ", "b ", "c "]
        source, target = "".join(rng.choices(pieces, k=10)), "A B C D"
        line = tagged(source, target, random_links(rng, source, target))
        assert plain(line) == target
        assert sorted(re.findall("<[^>]*>", line)) == sorted(re.findall("<[^>]*>", source))


def test_numbered_tags_are_carried_too():
    source, target = "<0>Anna</0> saw <1>Paris</1><2/>", "Париж видела Анна"
    result = mtplug.project([source], [target], links=["0-2 1-1 2-0"], markup=True)
    assert result.lines == ["<1>Париж</1> видела <0>Анна</0><2/>"]
