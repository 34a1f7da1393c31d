import random
from dataclasses import replace

import numpy as np
import pytest
from support import EXAMPLES, everything, run, write_lines

import mtplug
from mtplug._facade import unwrap
from mtplug.storage.folder import save_model

# None of these words is in the example corpus.
NEW = "squirrel guava", "अमरूद गिलहरी"
ENTRIES = [("book", "किताब"), ("squirrel", "गिलहरी"), ("guava", "अमरूद"), ("sea cow", "डुगोंग")]


@pytest.fixture(scope="module")
def trained(example):
    return mtplug.align(*example, translit=True, dictionary=ENTRIES)


def test_entries_decide_the_links_of_the_training_text(example):
    text = [[*lines, new] for lines, new in zip(example, NEW, strict=True)]
    assert list(mtplug.align(*text))[-1].links != [(0, 1), (1, 0)]
    assert list(mtplug.align(*text, dictionary=ENTRIES))[-1].links == [(0, 1), (1, 0)]


@pytest.mark.parametrize("translit", [False, True])
def test_entries_are_followed_in_a_text_of_one_pair(translit):
    text = "I have read the red book .", "Ich habe das rote Buch gelesen ."
    entries = [("read", "gelesen"), ("book", "Buch"), ("red", "rote")]
    found = mtplug.align([text[0]], [text[1]], dictionary=entries, translit=translit)
    for links in (next(iter(found)).links, found.aligner.align_pair(*text).links):
        assert [link for link in links if link[0] in (2, 4, 5)] == [(2, 5), (4, 3), (5, 4)]


def test_a_word_is_linked_to_all_of_its_phrase_in_raw_text():
    text = ["The giant panda ate it, as we all know."], ["我们都知道，吃它的是大熊猫。"]
    [found] = mtplug.align(*text, raw=True, dictionary=[("giant panda", "大熊猫")])
    assert [i for i, j in found.links if found.target[j] == "大熊猫"] == [1, 2]


def test_a_weak_entry_does_not_overrule_a_strong_one():
    entries = [("a", "z", 1), ("a", "x", 0.1), ("c", "x", 1)]
    assert next(iter(mtplug.align(["a b c"], ["x y z"], dictionary=entries))).links[0] == (0, 2)


def test_a_saved_model_applies_entries_that_training_never_saw(example, trained, tmp_path):
    trained.aligner.save(tmp_path / "model")
    aligner = mtplug.Aligner.load(tmp_path / "model")
    assert everything(aligner.align(*example)) == everything(trained)
    assert aligner.align_pair(*NEW).links == [(0, 1), (1, 0)]
    found = aligner.align_pair("Kaminski saw a sea cow .", "कमिंस्की ने एक डुगोंग देखा ।")
    assert {(0, 0), (3, 3), (4, 3)} <= set(found)


def test_entries_that_are_not_in_the_text_change_nothing(example, aligned, caplog):
    found = mtplug.align(*example, translit=True, dictionary=[("book", "मुंबई"), ("x", "y")])
    assert everything(found) == everything(aligned)
    assert "found none of the dictionary's 2 entries" in caplog.text


def test_a_dictionary_of_noise_is_not_used(caplog):
    generator = random.Random(0)
    lines = [generator.sample(range(300), 8) for _ in range(400)]
    text = [[" ".join(f"{side}{word}" for word in line) for line in lines] for side in "st"]
    noise = [(f"s{line[at]}", f"t{line[at - 3]}") for line in lines for at in (0, 2, 4)]
    found = mtplug.align(*text, dictionary=noise)
    assert "so it is not used" in caplog.text
    assert all(one.links == [(at, at) for at in range(8)] for one in found)


@pytest.mark.parametrize("stop", [2, 4])
def test_resuming_changes_nothing_and_needs_the_same_dictionary(example, trained, stop, tmp_path):
    options = {"translit": True, "checkpoint": tmp_path / "state"}
    mtplug.align(*example, dictionary=ENTRIES, stop_after=stop, **options)
    for other, message in ((None, "with a dictionary"), (ENTRIES[1:], "with another dictionary")):
        with pytest.raises(mtplug.ModelError, match=message):
            mtplug.align(*example, dictionary=other, **options)
    assert everything(mtplug.align(*example, dictionary=ENTRIES, **options)) == everything(trained)


@pytest.mark.parametrize(
    "arrays",
    [{"weights": np.ones(1)}, {"weights": np.full(4, np.nan)}, {"source": np.array([10**6])}],
)
def test_a_damaged_dictionary_is_refused(trained, arrays, tmp_path):
    parts = unwrap(trained.aligner).to_parts()
    parts["dictionary"] = replace(parts["dictionary"], arrays=parts["dictionary"].arrays | arrays)
    save_model(tmp_path / "model", "aligner", parts)
    with pytest.raises(mtplug.ModelError, match="damaged"):
        mtplug.Aligner.load(tmp_path / "model")


def test_what_cannot_weigh_a_dictionary_says_so(example):
    with pytest.raises(mtplug.UsageError, match="default recipe"):
        mtplug.align(*example, dictionary=ENTRIES, recipe="thesis")
    with pytest.raises(mtplug.UsageError, match="no dictionary"):
        mtplug.align(*example, dictionary_columns="2,1")


def test_the_command_warns_of_swapped_columns_and_takes_them_in_order(tmp_path):
    words = write_lines(tmp_path / "words.tsv", ["किताब\tbook", "भाई\tbrother", "ऊँट\tcamel"])
    command = "align", EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi", "--dictionary", words
    assert "look swapped" in run(*command).stderr
    done = run(*command, "--dictionary-columns", "2,1")
    assert "found 2 of the dictionary's 3 entries" in done.stderr
