import numpy as np

from mtplug.ngram.counts import Sequences
from mtplug.transliteration.units.inventory import letter_by_letter, spell_out, take
from mtplug.transliteration.units.segmentation import Segmentation


def unpacked(sequences):
    return [tuple(part.tolist()) for part in np.split(sequences.symbols, sequences.starts[1:-1])]


def test_sequences_are_taken_and_paths_spelled():
    spellings = Sequences.of([[7], [], [8, 9]])
    assert unpacked(take(spellings, np.array([2, 1, 2, 0]))) == [(8, 9), (), (8, 9), (7,)]
    places, starts = spell_out(Sequences.of([[2, 0], [1], [0]]), spellings.starts)
    assert unpacked(Sequences(spellings.symbols[places], starts)) == [(8, 9, 7), (), (7,)]


def test_a_run_is_spelled_by_the_letter_that_spells_it_alone():
    paths = Sequences.of([[0, 1], [], [1]])
    cut = letter_by_letter(Segmentation(paths, [(3, 4), (4,)], [(7,), (7,)], np.zeros(3)))
    assert (cut.sources, cut.targets) == ([(3,), (4,)], [(), (7,)])
    assert unpacked(cut.paths) == [(0, 1, 1), (), (1,)]
