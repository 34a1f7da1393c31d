"""Documents, protected text, and markers and language models that could mislead."""

import re

import pytest
from support import ROOT, run

from mtplug import OovRepairer, train_transliterator


@pytest.fixture(scope="module")
def to_russian():
    return train_transliterator(ROOT / "tests/transliteration/names.tsv")


def test_only_the_name_changes(to_russian):
    lines = [
        "Вызовите `getUserName()` из <code>HttpClient</code>, сказал Boris.",
        "Откройте config.yaml на example.org.",
        "Осталось %ld файлов.\\nГотово.",
        "\\e[1mBoris\\e[0m и \\nBoris",
        "%s видел Boris",
        "В XIX веке Пётр I видел {n, plural, one {# Boris} other {\x1b[1m#}}.",
    ]
    assert OovRepairer(to_russian).repair(lines) == [x.replace("Boris", "Борис") for x in lines]


def test_code_behind_a_marker_is_copied(to_russian):
    assert OovRepairer(to_russian, prefix="UNK").repair(["в UNKconfig.yaml"]) == ["в config.yaml"]


def test_a_word_that_starts_like_the_marker_stays(to_russian, caplog):
    repairer = OovRepairer(to_russian, prefix="UNK")
    assert repairer.repair(["The UNKNOWN UNKBORIS"]) == ["The UNKNOWN БОРИС"]
    assert "UNKNOWN may be a marked word or a plain one" in caplog.text
    assert repairer.repair(["UNKLAR UNKBORIS"], source=["BORIS"]) == ["UNKLAR БОРИС"]


def test_a_document_is_repaired_and_scored_in_place(repairer):
    lines = ["{", ' "Борис": "To\\n<b>Борис</b>"', "}"]
    assert repairer.repair(lines, input_format="json")[1] == ' "Борис": "To\\n<b>Boris</b>"'
    (word,) = repairer.score(lines, input_format="json").words
    assert (word.line, word.position, word.start, word.end) == (2, 1, 18, 23)


def test_the_command_escapes_what_it_puts_in(to_russian, tmp_path):
    to_russian.save(tmp_path / "model")
    (tmp_path / "names.tsv").write_text("Boris\tД'Артаньян\n", "utf-8")
    source = '<resources>\r\n<string name="Boris">Это Boris</string></resources>'
    (tmp_path / "strings.xml").write_bytes(source.encode())
    done = run("oov", "--model=model", "--dictionary=names.tsv", "strings.xml", cwd=tmp_path)
    assert done.stdout == source.replace("Это Boris", "Это Д\\'Артаньян")


def test_a_model_with_no_unk_does_not_rule_new_words_out(to_russian, make_lm, caplog, capfd):
    rival = "денйс"  # A poor spelling, which only a ruled-out <unk> makes the best.
    path = make_lm([f"и {rival}", *(f"это слово{n % 50}" for n in range(300))], order=2)
    lines = ["Это Denis"]
    expected = OovRepairer(to_russian, lm=path).repair(lines)
    assert expected == ["Это Денис"]
    arpa = re.sub(r".*\t<unk>.*\n", "", path.read_text("utf-8"))
    path.write_text(re.sub(r"(?<=ngram 1=)\d+", lambda n: str(int(n[0]) - 1), arpa), "utf-8")
    with caplog.at_level("INFO", "mtplug"):
        assert OovRepairer(to_russian, lm=path).repair(lines) == expected
    assert "has no <unk>" in caplog.text
    assert "Substituting" not in capfd.readouterr().err
