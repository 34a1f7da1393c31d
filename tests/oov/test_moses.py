import shutil
import subprocess

import pytest
from support import lines_of, write_lines

from mtplug import OovRepairer
from mtplug.text.tokens.escaping import escape, unescape

needs_moses = pytest.mark.skipif(not shutil.which("moses"), reason="Moses is not on PATH")
AWKWARD = ['o"le|g>', "a b", "[x]", "<s>", "a&amp;b", "a|||b", "a\\", "a span=", "english="]
WORDS = [f"оле{letter}" for letter in "абвгдежзи"]
CONFIGURATION = """
[input-factors]
0
[mapping]
0 T 0
[distortion-limit]
0
[feature]
UnknownWordPenalty
PhraseDictionaryMemory name=Table num-features=4 path=table input-factor=0 output-factor=0
[weight]
UnknownWordPenalty0= 1
Table= 0.2 0.2 0.2 0.2
"""


@pytest.fixture(scope="module")
def awkward(generator):
    return OovRepairer(generator, dictionary=list(zip(WORDS, AWKWARD, strict=True)), case="lower")


def moses(folder, lines, *flags, table=("да ||| yes ||| 1 1 1 1",)):
    write_lines(folder / "table", table)
    (folder / "moses.ini").write_text(CONFIGURATION)
    command = ["moses", "-f", "moses.ini", "-i", write_lines(folder / "input", lines), *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=True, encoding="utf-8")
    return [line.rstrip(" ") for line in done.stdout.split("\n")[:-1]]


def test_escapes_are_those_of_moses_and_are_undone_once():
    assert escape("&|<>'\"[]") == "&amp;&#124;&lt;&gt;&apos;&quot;&#91;&#93;"
    assert [unescape(escape(text)) for text in AWKWARD] == AWKWARD


def test_no_spelling_joins_the_closing_quote(awkward):
    assert awkward.markup(WORDS[6:], unknowns=WORDS[6:], n=1) == [
        f'<translit translation="{text} " prob="1">{word}</translit>'
        for word, text in zip(WORDS[6:], AWKWARD[6:], strict=True)
    ]


def test_links_count_tokens_as_moses_does(repairer, awkward):
    joined = ["Олег\u00a0Нина"]
    (one,) = repairer.phrase_table(joined, unknowns=joined, n=1)
    (two,) = awkward.phrase_table(WORDS[1:2], n=1)
    assert [row.split(" ||| ")[3] for row in (one, two)] == ["0-0", "0-0 0-1"]


@needs_moses
@pytest.mark.parametrize("mode", ["exclusive", "inclusive", "constraint"])
def test_moses_reads_the_markup(awkward, tmp_path, mode):
    marked = awkward.markup([f"<wall/> {word} да a|b" for word in WORDS], unknowns=WORDS, n=1)
    output = moses(tmp_path, marked, "-xml-input", mode)
    assert list(map(unescape, output)) == [f"<wall/> {text} yes a|b" for text in AWKWARD]


@needs_moses
def test_moses_reads_the_phrase_table(awkward, tmp_path):
    output = moses(tmp_path, WORDS, table=awkward.phrase_table(WORDS, n=1))
    assert list(map(unescape, output)) == AWKWARD


@needs_moses
def test_the_unknown_words_of_moses_are_found(repairer, generator, tmp_path):
    source, expected = ["Борис да", "", "Нина да Борис"], ["Boris yes", "", "Nina yes Boris"]
    assert repairer.repair(moses(tmp_path, source, "-mark-unknown")) == expected
    output = moses(tmp_path, source, "-output-unknowns", "unknowns")
    assert repairer.repair(output, unknowns=lines_of(tmp_path / "unknowns")) == expected
    flags = "-mark-unknown", "-unknown-word-prefix", "@@", "-unknown-word-suffix", "%%"
    marked = moses(tmp_path, source, *flags)
    assert OovRepairer(generator, prefix="@@", suffix="%%").repair(marked) == expected
