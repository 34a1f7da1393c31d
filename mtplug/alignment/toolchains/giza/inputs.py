"""A corpus as the files that MGIZA++ and mkcls read."""

import logging
import re
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from typing import TextIO

import numpy as np

from mtplug._arrays import Bools, Int32s, Int64s
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.evidence.matches import candidate_cells
from mtplug.alignment.toolchains.giza.steps import DIRECTION_NAMES, SIDE_NAMES
from mtplug.alignment.toolchains.giza.tables import FIRST_ID, NULL, GizaVocabulary, vocabulary_lines
from mtplug.storage.atomic import write_text

MAX_LENGTH, MAX_RATIO = 100, 9  # Beyond these, MGIZA++ cuts a sentence short.
_MAX_WARNINGS = 20
_UNREADABLE = re.compile("[\0- \ud800-\udfff]")

_log = logging.getLogger(__name__)


def fitting_pairs(shard: Shard) -> Bools:
    """Which sentence pairs MGIZA++ takes whole, in both directions."""
    shorter, longer = np.sort(shard.lengths(), axis=0)
    return np.asarray((shorter > 0) & (longer <= np.minimum(MAX_RATIO * shorter, MAX_LENGTH)))


def write_inputs(corpus: Corpus, folder: Path) -> int:
    """Write each side's .txt and .vcb, and each direction's .snt and .cooc. Count the pairs."""
    words = [
        [""] * FIRST_ID + [_UNREADABLE.sub(_escape, word) for word in vocabulary.words]
        for vocabulary in (corpus.source, corpus.target)
    ]
    frequencies = [np.zeros(len(side)) for side in words]
    n_pairs, codes = 0, [np.empty(0, np.int64)]
    with ExitStack() as stack:
        texts = [stack.enter_context(write_text(folder / f"{name}.txt")) for name in SIDE_NAMES]
        snts = [stack.enter_context(write_text(folder / f"{name}.snt")) for name in DIRECTION_NAMES]
        for shard in _fitting_shards(corpus):
            _write_sentences(shard, words, texts, snts)
            np.add.at(frequencies[0], shard.source, 1)
            np.add.at(frequencies[1], shard.target, 1)
            cells = candidate_cells(shard, *(np.ones(len(side), np.bool_) for side in words))
            codes.append(np.unique(_codes(shard.source[cells[0]], shard.target[cells[1]])))
            if sum(map(len, codes)) > 2 * len(codes[0]):
                codes = [np.unique(np.concatenate(codes))]
            n_pairs += shard.n_sentences
    pairs = np.unique(np.concatenate(codes))
    ids = (pairs >> 32).astype(np.int32), pairs.astype(np.int32)
    for side in (0, 1):
        used = [word if n else "" for word, n in zip(words[side], frequencies[side], strict=True)]
        with write_text(folder / f"{SIDE_NAMES[side]}.vcb") as stream:
            stream.writelines(vocabulary_lines(GizaVocabulary(used, frequencies[side])))
        _write_cooccurrences(folder / f"{DIRECTION_NAMES[side]}.cooc", ids[side], ids[1 - side])
    return n_pairs


def _escape(match: re.Match[str]) -> str:
    return f"%{ord(match[0]):02X}"  # Normalised words have no capitals.


def _codes(first: Int32s, second: Int32s) -> Int64s:
    return first.astype(np.int64) << 32 | second


def _fitting_shards(corpus: Corpus) -> Iterator[Shard]:
    """The shards in GIZA's ids, without the pairs that do not fit."""
    n_lines = n_left_out = 0
    for shard in corpus:
        fits, (n_source, n_target) = fitting_pairs(shard), shard.lengths()
        for index in np.flatnonzero(~fits & (n_source > 0)).tolist():
            n_left_out += 1
            if n_left_out <= _MAX_WARNINGS:
                _log.warning(
                    "line %d has %d and %d tokens and gets no links; MGIZA++ takes up to %d, "
                    "and up to %d times as many on one side",
                    *(n_lines + index + 1, n_source[index], n_target[index], MAX_LENGTH, MAX_RATIO),
                )
        n_lines += shard.n_sentences
        yield Shard(
            source=shard.source[np.repeat(fits, n_source)] + FIRST_ID,
            source_starts=np.append(0, np.cumsum(n_source[fits])),
            target=shard.target[np.repeat(fits, n_target)] + FIRST_ID,
            target_starts=np.append(0, np.cumsum(n_target[fits])),
        )
    if n_left_out > _MAX_WARNINGS:
        _log.warning("%d lines in all do not fit MGIZA++ and get no links", n_left_out)


def _write_sentences(
    shard: Shard, words: list[list[str]], texts: list[TextIO], snts: list[TextIO]
) -> None:
    numbered = []
    sides = (shard.source, shard.source_starts), (shard.target, shard.target_starts)
    for (tokens, starts), names, text in zip(sides, words, texts, strict=True):
        sentences = [tokens[start:end].tolist() for start, end in pairwise(starts.tolist())]
        text.writelines(" ".join([names[word] for word in ids]) + "\n" for ids in sentences)
        numbered.append([" ".join(map(str, ids)) for ids in sentences])
    for side, snt in enumerate(snts):
        snt.writelines(map("1\n{}\n{}\n".format, numbered[side], numbered[1 - side]))


def _write_cooccurrences(path: Path, given: Int32s, observed: Int32s) -> None:
    """MGIZA++ needs them in ascending order, and the empty word with every observed one."""
    with write_text(path) as stream:
        stream.writelines(f"{NULL} {word}\n" for word in np.unique(observed).tolist())
        for codes in np.array_split(np.sort(_codes(given, observed)), 1 + (len(given) >> 16)):
            stream.writelines(
                map("{} {}\n".format, (codes >> 32).tolist(), codes.astype(np.int32).tolist())
            )
