import random
from itertools import product

import numpy as np
import pytest

from mtplug.alignment.corpus.shards import read_batches
from mtplug.alignment.evidence.dictionary.entries import Entries
from mtplug.alignment.evidence.dictionary.search import EntrySearch
from mtplug.text.vocabulary import Vocabulary


def find(entries, pairs):
    """{(sentence, source position, target position): weight}"""
    sources, targets, weights = zip(*entries, strict=True)
    search = EntrySearch(Entries(sources=sources, targets=targets, weights=np.float32(weights)))
    source, target = Vocabulary(), Vocabulary()
    shard, _ = next(read_batches(pairs, 100)).numbered(source, target)
    found = search.find(shard, search.headwords_of((source.words, target.words)))
    links = shard.positions(found.sources, found.targets)
    sentences = np.repeat(range(len(pairs)), np.diff(links.starts))
    cells = zip(sentences.tolist(), links.sources.tolist(), links.targets.tolist(), strict=True)
    return dict(zip(cells, found.weights.tolist(), strict=True))


def test_a_phrase_counts_only_where_it_is_whole_and_its_words_share_the_weight():
    pairs = [("ice cream", "eis"), ("cream ice", "eis"), ("ice", "eis"), ("cream", "eis")]
    assert find([("ice cream", "eis", 1)], pairs) == {(0, 0, 0): 0.5, (0, 1, 0): 0.5}


def test_another_form_of_a_word_counts_for_half():
    pairs = [("books", "книгами"), ("book", "книга"), ("bookkeeping", "книга"), ("cats", "кот")]
    assert find([("book", "книга", 1), ("cat", "кот", 1)], pairs) == {(0, 0, 0): 0.5, (1, 0, 0): 1}


def test_numbers_have_no_other_forms():
    assert find([("10000", "wan", 1)], [("100000", "wan")]) == {}


@pytest.mark.parametrize("seed", range(10))
def test_against_brute_force(seed):
    generator = random.Random(seed)

    def phrase(least, most):
        return " ".join(generator.choices("abcd", k=generator.randint(least, most)))

    def places(words, line):
        words, tokens = words.split(), line.split()
        firsts = [at for at in range(len(tokens)) if tokens[at : at + len(words)] == words]
        return [first + offset for first in firsts for offset in range(len(words))]

    entries = [(phrase(1, 3), phrase(1, 3), generator.randint(1, 5)) for _ in range(12)]
    pairs = [(phrase(0, 8), phrase(0, 8)) for _ in range(10)]
    best = {}
    for (k, pair), (source, target, weight) in product(enumerate(pairs), entries):
        for cell in product([k], places(source, pair[0]), places(target, pair[1])):
            best[cell] = max(best.get(cell, 0), weight)

    def total(cell, side):
        return sum(
            w for other, w in best.items() if (other[0], other[side]) == (cell[0], cell[side])
        )

    shared = {cell: w * w / max(total(cell, 1), total(cell, 2)) for cell, w in best.items()}
    assert find(entries, pairs) == pytest.approx(shared)
