import os
import subprocess

from support import COMMAND, EXAMPLES, SAVED_MODELS, run, write_lines

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def test_train_then_translate_with_a_glossary_lists_and_explanations(tmp_path):
    model, text = tmp_path / "model", [EXAMPLES / "parallel.hi", EXAMPLES / "parallel.ur"]
    done = run("train", "translator", *text, "--dev", *text, "--tune", "chrf", "-o", model)
    assert "chrF on 80 lines" in done.stderr
    terms = write_lines(tmp_path / "terms.tsv", ["भारत\tہندوستان"])
    lines = "भारत में शेर रहता है।\r\n\r\nआप कैसे हैं?".encode("utf-16")
    done = run("translate", "--model", model, "--glossary", terms, stdin=lines)
    assert done.stdout == "ہندوستان میں شیر رہتا ہے۔\n\nآپ کیسے ہیں؟\n"
    rows = run("translate", "--model", model, "-n", 2, stdin="शेर\n").stdout.splitlines()
    assert {tuple(row.split(" ||| ")[:2]) for row in rows} == {("0", "شیر"), ("0", "شعر")}
    explained = run("translate", "--model", model, "--explain", stdin="जंगल में शेर\n").stdout
    assert "शेर\t*" in explained
    assert "both\tशेर\tشعر" in explained


def test_the_built_in_model_answers_a_line_before_the_next_is_written():
    command = [*COMMAND, "translate", "--line-buffered"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env={**os.environ, **ASCII_LOCALE}
    ) as process:
        process.stdin.write("आपका नाम क्या है?\n".encode())
        process.stdin.flush()
        assert process.stdout.readline().decode() == "آپ کا نام کیا ہے؟\n"
    assert process.returncode == 0


def test_the_built_in_model_does_not_wait_for_numba():
    done = run("translate", stdin="झुमरीतलैया\n", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "numpy" in done.stderr
    assert "numba" not in done.stderr


def test_hindi_under_an_ascii_locale(tmp_path):
    model, text = SAVED_MODELS / "v1" / "translator", write_lines(tmp_path / "पाठ", ["राम ऽ"])
    done = run("translate", "--model", model, text, env=ASCII_LOCALE)
    assert done.stdout == "رام\n"
    assert "U+093D" in done.stderr


def test_forked_processes_give_the_same_lists_and_warnings(tmp_path):
    lines = (EXAMPLES / "parallel.hi").read_text(encoding="utf-8").splitlines()
    padded = [line + " " * 300 for line in lines]  # They fill several batches, at little cost.
    text = write_lines(tmp_path / "text", [*padded, "राम ऽ", *padded[:30], "ऽ"])
    command = ("translate", "--model", SAVED_MODELS / "v1" / "translator", "-n", 2, text)
    alone, forked = (run(*command, "--threads", threads) for threads in (1, 3))
    assert (forked.stdout, forked.stderr) == (alone.stdout, alone.stderr)
    assert forked.stderr.count("U+093D") == 1


def test_wrong_usage(tmp_path):
    run("translate", "--explain", "-n", 2, status=2)
    run("train", "translator", "a", "b", "--heuristics", "4", "-o", tmp_path / "m", status=2)
    assert "no model folder" in run("translate", "--model", tmp_path / "none", status=1).stderr


def test_bars_in_the_text_shift_no_field_of_an_nbest_list():
    row = run("translate", "-n", 1, stdin="a|||b").stdout
    assert row.split("|||")[:2] == ["0 ", " a&#124;&#124;&#124;b "]
