"""Tiny jobs that together call every kernel, with the argument types that real jobs give it.

They share few kernels, so that they can run side by side. They import late, so that a process
loads only what its own jobs need. A test fails if no job here calls a new kernel.
"""

from collections.abc import Callable
from typing import NamedTuple

import mtplug
from mtplug.compilation.sample import parallel_text, word_pairs


def _count_links() -> None:
    import numpy as np

    from mtplug.alignment.corpus.count_table import CountTable
    from mtplug.alignment.corpus.counts import Counts

    words = np.zeros(1, np.int32)
    CountTable.of(Counts.symmetric(words, words, np.ones(1, np.float32)).summed())


def _align() -> None:
    source, target, links = parallel_text()
    list(mtplug.align(source, target, gold=links, threads=1))


def _symmetrize() -> None:
    list(mtplug.symmetrize(["0-0"], ["0-0"]))


def _train_mixture() -> None:
    from mtplug.mining.mixture.unsupervised import train_mixture
    from mtplug.mining.pairs import WordPairs

    train_mixture(WordPairs.of(word_pairs()), workers=1)


def _mine() -> None:
    mtplug.mine(word_pairs(), threads=1)
    mtplug.mine_by_rules([("नाम", "نام")], rules="hi-ur", threads=1)


def _transliterate() -> None:
    pairs = word_pairs()
    transliterator = mtplug.train_transliterator(pairs, threads=1)
    transliterator.transliterate([pairs[0][0]], threads=1)
    transliterator.score(pairs[:1], threads=1)


def _train_discriminative() -> None:
    rows = [(word, spelling, spelling) for word, spelling in word_pairs()[:20]]
    transliterator = mtplug.train_transliterator(rows, supplements=[3], threads=1)
    transliterator.transliterate([rows[0][0]], threads=1)
    transliterator.score([rows[0][:2]], threads=1)


class Workload(NamedTuple):
    """A job, and how long its first run takes."""

    run: Callable[[], None]
    cost: int  # About the CPU seconds that its kernels took to compile. Only the ratios matter.


WORKLOADS = {
    "aligner": Workload(run=_align, cost=14),
    "counts": Workload(run=_count_links, cost=1),
    "symmetrization": Workload(run=_symmetrize, cost=4),
    "mixture": Workload(run=_train_mixture, cost=3),
    "miner": Workload(run=_mine, cost=8),
    "transliterator": Workload(run=_transliterate, cost=15),
    "discriminative": Workload(run=_train_discriminative, cost=20),
}
