import subprocess
import sys

import pytest
from support import SAVED_MODELS, run, write_lines

from mtplug.ttt.identifier import Identifier

SAVED = SAVED_MODELS / "v1" / "identifier"


def test_every_line_and_token_gets_an_answer(identifier):
    lines = ["", "на ФАЗИПОРУ\t2020 London " + "ф" * 65, ""]
    assert identifier.identify(lines) == ["", "0 1 0 0 0", ""]
    assert identifier.identify([""]) == [""]
    assert identifier.identify([]) == []


def test_only_text_with_no_word_in_the_models_script_gets_a_warning(identifier, caplog):
    identifier.identify(["London", "на"])
    assert not caplog.text
    assert identifier.identify(["in London ."]) == ["0 0 0"]
    assert "in Latin script, but the identifier is for Cyrillic" in caplog.text


def test_a_sentence_scores_the_same_alone_and_after_loading(identifier, held_out, tmp_path):
    identifier.save(tmp_path / "m")
    loaded, together = Identifier.load(tmp_path / "m"), identifier.probabilities(held_out.plain)
    assert [loaded.probabilities([line])[0] for line in held_out.plain[:20]] == together[:20]


def test_a_saved_model_still_opens():
    loaded = Identifier.load(SAVED)
    line = "मार्टिन ने बोस्टन में एक किताब खरीदी ।"
    assert loaded.identify([line]) == ["1 0 1 0 0 0 0 0"]
    assert loaded.probabilities([line])[0][3:6] == pytest.approx([1e-4, 2e-4, 27e-4], abs=6e-5)


def test_identifying_needs_no_scikit_learn():
    code = (
        "import sys; from mtplug.ttt.identifier import Identifier;"
        "Identifier.load(sys.argv[1]).identify(['लंदन']); sys.exit('sklearn' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, SAVED]).returncode == 0


def test_commands(train, held_out, tmp_path):
    model, text = tmp_path / "m", write_lines(tmp_path / "train.conllu", train.conllu)
    run("train", "identifier", text, "-o", model)
    given = ["# sent_id = 1", *held_out.conllu[:8]]
    done = run("identify", "--model", model, "--probabilities", stdin="\r\n".join(given) + "\r\n")
    lines = done.stdout.split("\n")[:-1]
    assert [line.split("\t")[:9] for line in lines] == [line.split("\t")[:9] for line in given]
    assert " ".join("01"["TTT=Yes|TTTProb=0." in line] for line in lines[1:8]) == held_out.marks[0]
