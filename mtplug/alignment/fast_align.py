"""The aligner behind fast_align's interface: one direction a run, and its kind of score."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from mtplug._arrays import Float64s
from mtplug._facade import unwrap
from mtplug._workers import ordered_map
from mtplug.alignment.align import align
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.decoding.decoder import Decoded, LinkDecoder, decode
from mtplug.alignment.decoding.unigram import unigram_log_probs
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.kernels.inference import infer
from mtplug.alignment.settings import AlignerSettings
from mtplug.text.corpora.links import format_links
from mtplug.text.lines import Text
from mtplug.text.wordlists.reader import Columns

_LENGTH_OFFSET = 0.05  # In the mean of fast_align's length model.


def fast_align_lines(
    bitext: Text,
    *,
    columns: Columns = None,
    reverse: bool = False,
    iterations: int | None = None,
    scores: bool = False,
    threads: int | None = None,
) -> Iterator[str]:
    """Train with transliteration, and yield the lines that fast_align would print.

    Each target word, or with `reverse` each source word, keeps the best of the links that `align`
    gives it. So merging the two directions brings nearly all of those back.
    """
    aligned = unwrap(
        align(
            bitext,
            columns=columns,
            translit=True,
            schedule=schedule_of(iterations),
            threads=threads,
        )
    )
    aligner, corpus, given = aligned.aligner, aligned.corpus, int(reverse)
    ratio = _length_ratio(corpus, given) if scores else None
    lines = partial(_lines, aligner.model, given, ratio, aligner.corpus_decoder())
    for found in ordered_map(lines, corpus, threads):
        yield from found


def schedule_of(iterations: int | None) -> str | None:
    """The default schedule, cut short or with more iterations of its last model."""
    if iterations is None:
        return None
    stages = AlignerSettings().stages
    return ",".join(f"{stages[min(k, len(stages) - 1)]}:1" for k in range(iterations))


def _lines(
    model: AlignmentModel, given: int, ratio: float | None, decoder: LinkDecoder, shard: Shard
) -> list[str]:
    sentences = _one_direction(decode(decoder, shard), shard, given).to_lists()
    if ratio is None:
        return list(map(format_links, sentences))
    scores = _log_probabilities(model, decoder, shard, given, ratio).tolist()
    return [
        f"{format_links(links)} ||| {score:g}"
        for links, score in zip(sentences, scores, strict=True)
    ]


def _one_direction(decoded: Decoded, shard: Shard, given: int) -> FlatLinks:
    """The likeliest link of each observed token, in the order of those tokens."""
    links, tokens = decoded.links, shard.tokens(decoded.links)
    observed = tokens[1 - given]
    # An attached function word ties with its head, and is the more frequent.
    words = (shard.source, shard.target)[given]
    frequencies = np.bincount(words)[words[tokens[given]]]
    order = np.lexsort((frequencies, -decoded.probabilities, observed))
    rows = order[np.unique(observed[order], return_index=True)[1]]
    starts = np.searchsorted(observed[rows], (shard.target_starts, shard.source_starts)[given])
    return FlatLinks(starts=starts, sources=links.sources[rows], targets=links.targets[rows])


def _length_ratio(corpus: Corpus, given: int) -> float:
    """The mean of observed length over given length."""
    total, n_pairs = 0.0, 0
    for lengths in map(Shard.lengths, corpus):
        total += float((lengths[1 - given] / np.maximum(lengths[given], 1)).sum())
        n_pairs += int(np.count_nonzero(lengths[given]))
    return total / max(n_pairs, 1)


def _log_probabilities(
    model: AlignmentModel, decoder: LinkDecoder, shard: Shard, given: int, ratio: float
) -> Float64s:
    """log p(observed | given), summed over alignments, with a Poisson model of the length."""
    n_given, n_observed = shard.lengths()[given], shard.lengths()[1 - given]
    means = _LENGTH_OFFSET + n_given * ratio
    log_factorials = np.array([math.lgamma(n + 1) for n in n_observed.tolist()])
    logs = infer(decoder.parameters, shard, None, decoder.options).log_ratios[:, given]
    logs += unigram_log_probs(model, shard)[:, 1 - given] + n_observed * decoder.log_link_prior
    logs += n_observed * np.log(means) - means - log_factorials
    return np.where(n_given > 0, logs, -np.inf)
