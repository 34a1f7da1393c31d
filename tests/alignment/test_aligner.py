"""A trained aligner on new text, and in its folder."""

from dataclasses import replace

import pytest
from support import SAVED_MODELS, everything

import mtplug
from mtplug._facade import unwrap
from mtplug.storage.folder import save_model

UNSEEN_NAMES = "Kaminski met Baldwin and Torvalds .", "टोरवाल्ड्स और बाल्डविन से कमिंस्की मिला ।"


def test_a_loaded_model_gives_the_output_of_training(example, aligned, tmp_path):
    aligned.aligner.save(tmp_path / "model")
    loaded = mtplug.Aligner.load((tmp_path / "model").rename(tmp_path / "moved"))
    expected = everything(aligned)
    assert everything(loaded.align(*example)) == expected
    assert everything(loaded.align(*example, one_by_one=True)) == expected
    assert list(loaded.lexical_table()) == list(aligned.aligner.lexical_table())
    assert loaded.transliterations() == aligned.aligner.transliterations()


def test_the_choice_of_links_is_saved(example, tmp_path):
    found = mtplug.align(*example, method="union")
    found.aligner.save(tmp_path / "model")
    assert everything(mtplug.Aligner.load(tmp_path / "model").align(*example)) == everything(found)


def test_names_that_were_never_seen_link_by_their_spelling(example, aligned):
    names = {(0, 4), (2, 2), (4, 0)}
    assert names <= set(aligned.aligner.align_pair(*UNSEEN_NAMES))
    assert not names <= set(mtplug.align(*example).aligner.align_pair(*UNSEEN_NAMES))


def test_new_text_does_not_depend_on_its_batch(example, aligned):
    sources, targets = ([new, *side[:20]] for new, side in zip(UNSEEN_NAMES, example, strict=True))
    targets[1:] = targets[:0:-1]
    alone = map(aligned.aligner.align_pair, sources, targets)
    assert everything(aligned.aligner.align(sources, targets)) == everything(alone)


def test_an_aligner_serves_the_miner(aligned, tmp_path):
    aligned.aligner.save(tmp_path / "model")
    pairs = [("Baldwin", "बाल्डविन"), ("Baldwin", "किताब")]
    assert [pair[:2] for pair in mtplug.mine(pairs, model=tmp_path / "model")] == pairs[:1]


@pytest.mark.parametrize(
    "name",
    ["pair_source", "pair_forward", "match_target", "source_counts", "target_nulls", "jumps"],
)
@pytest.mark.parametrize("spoil", [lambda array: array[:-1], lambda array: array - 10**6])
def test_arrays_that_do_not_fit_are_refused(aligned, name, spoil, tmp_path):
    parts = unwrap(aligned.aligner).to_parts()
    arrays = parts["aligner"].arrays
    parts["aligner"] = replace(parts["aligner"], arrays={**arrays, name: spoil(arrays[name])})
    save_model(tmp_path / "model", "aligner", parts)
    with pytest.raises(mtplug.ModelError, match="damaged"):
        mtplug.Aligner.load(tmp_path / "model")


def test_a_model_of_format_1_still_aligns_as_it_did():
    aligner = mtplug.Aligner.load(SAVED_MODELS / "v1" / "aligner")
    found = aligner.align_pair(*UNSEEN_NAMES)
    assert {(0, 4), (2, 2), (3, 1), (4, 0), (5, 6)} <= set(found)
    assert found.score == pytest.approx(1.9948, abs=1e-3)
    assert ("Istanbul", "इस्तांबुल") in [pair[:2] for pair in aligner.transliterations()]


def test_swapped_sides_get_a_warning(example, aligned, caplog):
    assert len(list(aligned.aligner.align(*example))) == len(aligned)
    assert caplog.text == ""
    assert len(list(aligned.aligner.align(*example[::-1]))) == len(aligned)
    assert caplog.text.count("are the sides swapped") == 1
