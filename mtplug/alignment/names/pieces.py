"""Linking a name to all its pieces, where a segmenter has cut it up: 埃 尔 多 安, エル ドア ン."""

from dataclasses import replace

import numpy as np

from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.decoding.decoder import LinkDecoder, infer_links
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.names.cells import CellPosteriors, codes_of
from mtplug.alignment.names.runs import PieceLinks, best_runs, unspaced_sides
from mtplug.alignment.names.tokens import ShardTokens, SideWords
from mtplug.mining.mixture.model import Mixture
from mtplug.mining.mixture.unsupervised import train_mixture
from mtplug.mining.pairs import WordPairs
from mtplug.text.tokens.segmentation import has_unspaced

# These were chosen like the constants of `runs`.
_MIN_LINKED_SCORE, _MIN_TRAINING_SCORE = 4.0, 3.0
_FIRM_AGREEMENT = 0.5  # A piece keeps such a link to another word: it may be part of both.
_N_ROUNDS = 2
_N_TRAINING_SHARDS = 4  # About 5,000 sentence pairs.


def link_pieces(
    mixture: Mixture, side: int, tokens: ShardTokens, shard: Shard, soft: SoftLinks
) -> SoftLinks:
    """The posteriors with each word linked to the pieces on `side` that spell it together."""
    links = PieceLinks.of(shard, soft, side)
    runs = best_runs(mixture, side, tokens, links, _MIN_LINKED_SCORE)
    runs = runs.select(runs.ends - runs.firsts > 1)
    numbers, pieces = runs.pieces()
    owners = np.full(len(tokens), -1)
    owners[pieces] = runs.words[numbers]

    is_stray = (owners[links.pieces] >= 0) & (links.agreements < _FIRM_AGREEMENT)
    # A name keeps its links to other scripts, since a text may also give it as it came: (Erdogan).
    rows = np.flatnonzero(np.isin(links.words, runs.words))
    is_stray[rows] = list(map(has_unspaced, tokens.forms(links.pieces[rows])))
    is_stray &= owners[links.pieces] != links.words
    return CellPosteriors(shard, soft).revised(
        raised=codes_of(runs.words[numbers], pieces),
        lowered=codes_of(links.words[is_stray], links.pieces[is_stray]),
    )


def retrained_on_runs(
    mixture: Mixture, model: AlignmentModel, corpus: Corpus, threads: int | None
) -> Mixture:
    """The character model, mined again from whole runs if a side has no spaces.

    One that was mined from single links has seen only parts of most names.
    """
    sides = unspaced_sides(model.languages)
    if not sides:
        return mixture
    decoder = LinkDecoder.of(model, Decoding(), model.features)
    source, target = map(SideWords.of, model.words, model.features, model.languages)
    sample = []
    for number in range(0, len(corpus.shards), -(-len(corpus.shards) // _N_TRAINING_SHARDS)):
        shard = corpus.shard(number)
        soft, _ = infer_links(decoder, shard, None, None, None)
        tokens = ShardTokens(shard, (source, target), corpus.cases(number))
        sample += [(side, tokens, PieceLinks.of(shard, soft, side)) for side in sides]
    for _ in range(_N_ROUNDS):
        pairs = dict.fromkeys(pair for part in sample for pair in _spelled_pairs(mixture, *part))
        better = train_mixture(WordPairs.of(pairs), start=mixture, workers=threads)
        if better is None:
            break
        mixture = replace(better, prior=mixture.prior)  # It stays the share among the links.
    return mixture


def _spelled_pairs(
    mixture: Mixture, side: int, tokens: ShardTokens, links: PieceLinks
) -> list[tuple[str, str]]:
    """Words with the text of their best runs, the source first."""
    runs = best_runs(mixture, side, tokens, links, _MIN_TRAINING_SCORE)
    words = tokens.forms(runs.words)
    texts = ["".join(tokens.forms(np.arange(*ends))) for ends in zip(*runs[1:], strict=True)]
    return list(zip(*((words, texts) if side else (texts, words)), strict=True))
