import numpy as np
import pytest

from mtplug._facade import unwrap
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.supervised.classifier import LinkClassifier
from mtplug.alignment.supervised.gold import Gold
from mtplug.alignment.supervised.learning import GivenOptions
from mtplug.text.corpora.links import read_all_gold


def test_it_learns_what_only_the_encoder_knows(aligned):
    """Each line has one link at a random place, which the encoder finds but is not trusted with."""
    result, random = unwrap(aligned), np.random.default_rng(0)
    lines = [
        sorted({*one.links, (random.integers(len(one.source)), random.integers(len(one.target)))})
        for one in aligned
    ]
    flat = FlatLinks.from_lists(lines)
    ones = np.ones(len(flat.sources), np.float32)
    similarities = Similarities(*flat, cosines=ones, probabilities=ones, trust=1e-6)
    gold = Gold(read_all_gold(lines[:30]), "gold", result.corpus)
    aligner = result.aligner.with_gold(gold, lambda _: similarities, GivenOptions())
    [decoded] = aligner.decode_corpus(result.corpus, 1, lambda _: similarities)
    assert np.mean([a == b for a, b in zip(decoded.links.to_lists(), lines, strict=True)]) > 0.8

    part = aligner.classifier.to_part()
    LinkClassifier.from_part(part, has_encoder=True)
    with pytest.raises(ValueError, match="do not fit"):
        LinkClassifier.from_part(part, has_encoder=False)
