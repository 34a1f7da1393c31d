from itertools import product

import numpy as np
import pytest

from mtplug.ngram.counts import Sequences
from mtplug.ngram.model import log_probs
from mtplug.transliteration import letters
from mtplug.transliteration.discriminative import pair_model


def unpacked(sequences):
    return [tuple(part.tolist()) for part in np.split(sequences.symbols, sequences.starts[1:-1])]


def test_a_pair_model_finds_the_best_of_all_alignments():
    pairs = [("ab", "xyz"), ("ba", "zxy"), ("aa", "xx"), ("b", "z"), ("bab", "zxz"), ("a", "x")]
    model = pair_model.PairModel.train(pairs, 1, 1)
    units = model._units
    spellings = unpacked(Sequences(units.unit_letters, units.unit_starts))
    for word, other in [*pairs, ("abab", "xzxyz")]:
        source = letters.encode([word], units.source_alphabet)
        target = letters.encode([other], units.target_alphabet).symbols
        options = [range(*units.first_unit[letter : letter + 2]) for letter in source.symbols]
        paths = [
            path
            for path in product(*options)
            if [letter for unit in path for letter in spellings[unit]] == target.tolist()
        ]
        scores = log_probs(model._model, Sequences.of(paths))
        noise = model._log_noise[source.symbols].sum() + model._log_noise[target + 3].sum()
        ratios, ends = model.align(source, units.source_alphabet, [other], np.array([0]))
        assert ratios[0] == pytest.approx(scores.max() - noise, abs=1e-5)
        best = paths[scores.argmax()]
        assert ends.tolist() == np.cumsum([len(spellings[unit]) for unit in best]).tolist()
    ratios, _ = model.align(source, units.source_alphabet, ["?" * 60], np.array([0]))
    assert -np.inf < ratios[0] < -50
