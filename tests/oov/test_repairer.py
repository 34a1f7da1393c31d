import json
import xml.etree.ElementTree as ET

import pytest
from support import EXAMPLES, SAVED_MODELS, run, write_lines

from mtplug import InputError, UsageError, train_transliterator
from mtplug.mining.mine import mine
from mtplug.oov.repairer import OovRepairer

IDENTIFIER = SAVED_MODELS / "v1" / "identifier"


def test_nothing_else_changes(repairer):
    lines = [" I\tmet  «Борис»,\u2028e\u0301\u200f 5\r\n", "\n", "", "No end " + "б" * 65]
    assert repairer.repair(lines) == [lines[0].replace("Борис", "Boris"), *lines[1:]]


def test_a_word_is_never_left_half_spelled_and_losses_are_named(generator, caplog):
    assert OovRepairer(generator).repair(["To Бориђс or ђћа"]) == ["To Boris or ђћа"]
    assert "spelling: ђ (U+0452)\n" in caplog.text
    assert "1 unknown word left unchanged" in caplog.text


def test_symbols_stay_and_a_line_of_unknown_words_keeps_them_all(repairer):
    assert repairer.repair(["Борис😀 €Нина\x07Вера", "ⅰ ⁇"]) == ["Boris😀 €Nina\x07Vera", "ⅰ ⁇"]


def test_the_summary_counts_in_the_singular(repairer):
    summary = "OOV rate 100.00%: 1 of 1 token (1 distinct word), in 1 of 1 line"
    assert str(repairer.score(["Борис"]).summary) == summary


def test_a_translators_folder_spells_the_word_as_it_was_written():
    """Its table does not tell ज़ from ज, but its transliterator and a dictionary do."""
    folder = SAVED_MODELS / "v1" / "translator"
    repairer = OovRepairer(folder, dictionary=[("ज़ंजीबार", "زنجبار")])
    assert repairer.repair(["ज़ंजीबार"]) == ["زنجبار"]


def test_case_follows_the_source_word_and_the_sentence(repairer, generator):
    assert repairer.repair(["нина saw ИВАН, Вера and олег"]) == ["Nina saw IVAN, Vera and oleg"]
    assert repairer.repair(["we saw Вера"]) == ["we saw vera"]
    assert repairer.repair(["<b>Вера</b> came"]) == ["<b>Vera</b> came"]
    assert OovRepairer(generator, case="title").repair(["we saw вера"]) == ["we saw Vera"]


def test_neighbours_are_chosen_together(generator, make_lm):
    listed = [("анна", "Ann"), ("анна", "Anna"), ("ли", "Lee"), ("ли", "Li")]
    lm = make_lm(["Miss Anna Li sang", "Doctor Ann Lee sang"] * 3)
    repairer = OovRepairer(generator, lm=lm, dictionary=listed)
    lines = repairer.repair(["Miss Анна Ли sang", "Doctor Анна Ли sang"])
    assert lines == ["Miss Anna Li sang", "Doctor Ann Lee sang"]


def test_a_lexicon_lifts_a_known_word(repairer, generator):
    before = repairer.score(["A Максим"], n=2).words[0].candidates[1]
    lifted = OovRepairer(generator, lexicon=[before.text, "other"]).score(["A Максим"])
    assert dict(lifted.words[0].candidates)[before.text] > 2 * before.probability


def test_a_lexicon_with_no_spelling_of_a_word_changes_nothing(repairer, generator, make_lm):
    def candidates(repairer):
        return repairer.score(["A Максим"], n=2).words[0].candidates

    lm = make_lm([f"A {candidates(repairer)[1].text}", "A man sang"])
    plain = candidates(OovRepairer(generator, lm=lm))
    listed = candidates(OovRepairer(generator, lm=lm, lexicon=["other", "words"]))
    assert dict(listed) == pytest.approx(dict(plain), rel=0.05)


def test_report_and_threshold(repairer):
    lines = ["To Омск-Томск , <unk>", "none"]
    report = repairer.score(lines, n=3)
    assert [(w.line, w.position, w.word, w.kind) for w in report.words] == [
        (1, 1, "Омск", "script"),
        (1, 1, "Томск", "script"),
        (1, 3, "", "unk"),
    ]
    assert (report.summary.oov_rate, report.summary.n_distinct) == (40, 2)
    doubtful, sure = sorted(report.words[:2], key=lambda word: word.probability)
    repaired = repairer.repair(lines, threshold=(doubtful.probability + sure.probability) / 2)
    assert repaired[0] == lines[0].replace(sure.word, sure.candidates[0].text)


def test_unk_is_spelled_or_copied(repairer):
    lines = repairer.repair(["A <unk> <unk>"], source=["iPod Борис"], links=["0-2 1-1"])
    assert lines == ["A Boris iPod"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"links": ["0-0"]}, UsageError, "need the source"),
        ({"source": ["a", "b"]}, InputError, "1 line but .* 2"),
        ({"unknowns": iter(["a", "b", "c"])}, InputError, "1 line but .* 3"),
        ({"source": ["a"], "links": ["0-4"]}, InputError, "line 1: the link 0-4"),
        ({"replace_names": True}, UsageError, "an identifier"),
        ({"threshold": 2}, UsageError, "from 0 to 1"),
    ],
)
def test_refusals(repairer, options, error, message):
    with pytest.raises(error, match=message):
        repairer.repair(["a"], **options)


def test_one_script_needs_a_marker():
    generator = train_transliterator([("kata", "cata"), ("taka", "taca"), ("kaka", "caca")])
    with pytest.raises(UsageError, match="share a script"):
        OovRepairer(generator).repair(["a kata"])
    assert OovRepairer(generator, prefix="UNK").repair(["kata UNKkata"]) == ["kata cata"]


def test_markup_keeps_text_text(generator):
    repairer = OovRepairer(generator, dictionary=[("олег", 'O"le|g>'), ("олег", "O'Leg")])
    (line,) = repairer.markup(["<wall/> Олег a|b &amp; Нина"], unknowns=["Олег"])
    root = ET.fromstring(f"<s>{line}</s>")
    (tag,) = root
    assert "".join(root.itertext()) == "<wall/> Олег a|b &amp; Нина"
    assert tag.attrib == {"translation": "O\"le|g>||O'Leg", "prob": "0.5||0.5"}
    assert line.count("|") == 4
    assert OovRepairer(generator, escaped=True).markup(["&amp; <"]) == ["&amp; &lt;"]


def test_phrase_table(repairer):
    rows = repairer.phrase_table(["Нина said", "Борис &apos;Нина Нина"], n=3)
    assert rows == sorted(set(rows))
    cells = [row.split(" ||| ") for row in rows]
    assert {source for source, *_ in cells} == {"Нина", "Борис", "&apos;Нина"}
    assert ["Борис", "Boris"] in [row[:2] for row in cells]
    for _, target, scores, links, counts in cells:
        assert [0 < float(score) <= 1 for score in scores.split()] == [True] * 4
        assert ("'" in target, links, counts) == (False, "0-0", "0 0 0")


@pytest.fixture(scope="module")
def hindi():
    return train_transliterator(mine(EXAMPLES / "corpus.hi", EXAMPLES / "corpus.en"))


def test_a_translated_name_is_flagged_and_replaced_on_request(hindi):
    repairer = OovRepairer(hindi, identifier=IDENTIFIER)
    lines = ["Poem wrote to Daniel ."]
    given = {"source": ["कविता ने डैनियल को लिखा ।"], "links": ["0-0 2-3 3-2 4-1 5-4"]}
    (word,) = repairer.score(lines, **given).words
    assert (word.word, word.kind, word.position) == ("कविता", "translated", 0)
    assert repairer.repair(lines, **given) == lines
    assert repairer.repair(lines, **given, replace_names=True) == ["Kavita wrote to Daniel ."]


@pytest.mark.parametrize("frame", ["“{},” he said", "&quot;{}&apos;s book", "<b>{}</b> he said"])
def test_replacing_a_name_keeps_the_marks_that_touch_it(hindi, frame):
    repairer = OovRepairer(hindi, identifier=IDENTIFIER)
    given = {"source": ["कविता ने डैनियल को लिखा ।"], "links": ["0-0"], "replace_names": True}
    assert repairer.repair([frame.format("Poem")], **given) == [frame.format("Kavita")]


def test_the_identifier_tells_terms_from_other_words(hindi):
    repairer = OovRepairer(hindi, identifier=IDENTIFIER)
    assert repairer.repair(["A किताब from लंदन"], threshold=0.5) == ["A किताब from London"]
    (line,) = repairer.markup(["किताब लंदन से"], n=1)
    assert line.startswith('किताब <translit translation="London" prob=')


def test_a_model_with_capitals_decides_the_case(hindi, make_lm):
    repairer = OovRepairer(hindi, lm=make_lm(["I saw a hotel in London"]))
    assert repairer.repair(["होटल or A होटल in लंदन"]) == ["Hotel or A hotel in London"]


def test_command(generator, tmp_path):
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = run("oov", "--model", generator, stdin="To UNKБорис .\r\n\r\nend", env=ascii_locale)
    assert done.stdout == "To Boris .\r\n\r\nend"
    for_moses = run("oov", "--model", generator, "--format", "xml", stdin="one\rtwo")
    assert for_moses.stdout == "one\ntwo\n"
    assert "OOV rate 25.00%" in done.stderr
    text = write_lines(tmp_path / "text", ["To Борис"])
    cells = run("oov", "--model", generator, "--format", "tsv", "-n", 2, text).stdout.split("\t")
    assert (cells[:3], cells[4:6], len(cells)) == (["1", "1", "Борис"], ["script", "Boris"], 9)
    row = json.loads(run("oov", "--model", generator, "--format", "jsonl", text).stdout)
    assert (row["start"], row["end"], row["candidates"][0]["text"]) == (3, 8, "Boris")
    run("oov", "--model", generator, "-n", 2, text, status=2)


def test_a_dictionary_entry_keeps_its_letters():
    repairer = OovRepairer(SAVED_MODELS / "v1" / "translator", dictionary=[("शाती", "شاطئ")])
    assert repairer.repair(["शाती"]) == ["شاطئ"]
