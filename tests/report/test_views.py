"""The HTML views, read back by a parser."""

from html.parser import HTMLParser

import pytest
from support import EXAMPLES, lines_of, run, write_lines

import mtplug

CORPUS = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"
HOSTILE = '"><script>alert(1)</script><img/src=x>&amp;'


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)

    def cells(self):
        """The classes of a grid's marked cells, by link."""
        marked = (attrs for tag, attrs in self.tags if tag == "td" and "title" in attrs)
        return {attrs["title"].split("\n")[0]: attrs["class"] for attrs in marked}

    def assert_inert(self):
        assert not {tag for tag, _ in self.tags} & {"script", "img", "link", "iframe", "a"}
        assert not {name for _, attrs in self.tags for name in attrs} & {"src", "href"}


@pytest.fixture(scope="module")
def miner():
    return mtplug.mine(*CORPUS).miner


def test_links_show_transliterations_and_differences(miner):
    text = ["Mumbai is big ||| मुंबई बड़ा है"]
    page = Page(
        mtplug.view_links(text, links=["0-0 1-1 1-2"], gold=["0-0 1-2 2-1 2?2"], model=miner)
    )
    assert page.cells() == {
        "0-0": "translit",
        "1-1": "link extra",
        "1-2": "link",
        "2-1": "missing",
        "2-2": "possible",
    }
    assert "F1 is 66.7" in "".join(page.texts)


def test_links_are_mined_when_there_is_no_model(tmp_path):
    links = write_lines(tmp_path / "links", map(str, mtplug.align(*CORPUS, translit=True)))
    done = run(
        "view", "links", *CORPUS, "--links", links, "--compare", links, "--first", 2, "--count", 1
    )
    page, words = Page(done.stdout), lines_of(CORPUS[0])[1].split()
    marked = {
        words[int(link.split("-")[0])]
        for link, classes in page.cells().items()
        if classes == "translit"
    }
    assert {"London", "Delhi"} <= marked and "from" not in marked
    assert [text for text in page.texts if text.startswith("line ")] == ["line 2"]


def test_links_that_do_not_fit_the_text_are_refused():
    with pytest.raises(mtplug.InputError, match="line 2: the link 1-0 is outside"):
        mtplug.view_links(["a ||| b", "a ||| b c"], links=["0-0", "1-0"])
    with pytest.raises(mtplug.InputError, match="only 1 line;"):
        mtplug.view_links(["a ||| b", "a ||| b c"], links=["0-0"])


def test_pairs_show_their_characters_and_the_table(miner, tmp_path):
    miner.save(tmp_path / "miner")
    page = Page(
        run("view", "pairs", "--model", tmp_path / "miner", stdin="Ram\tराम\t0.9876\n").stdout
    )
    assert page.texts[page.texts.index("Ram") :][:9] == [
        "Ram",
        "राम",
        "0.9876",
        "r",
        "र",
        "a",
        "◌ा",
        "m",
        "म",
    ]
    assert any(attrs.get("title", "").startswith("m\nम\np = 0.") for _, attrs in page.tags)


def test_a_translation_shows_the_winner_first():
    page = Page(run("view", "translation", stdin="किताब\n").stdout)
    assert page.texts.count("کتاب") == 2  # In the sentence, and as its word's first option.
    assert next(attrs["class"] for tag, attrs in page.tags if tag == "tr" and attrs) == "won"


def test_the_users_text_stays_text(miner):
    for text in (
        mtplug.view_links([HOSTILE], [HOSTILE], links=["0-0"], model=miner),
        mtplug.view_pairs([(HOSTILE, HOSTILE, HOSTILE)], model=miner),
        mtplug.view_translation([HOSTILE]),
    ):
        page = Page(text)
        page.assert_inert()
        assert HOSTILE in page.texts
