"""Word language models: training one from text, and writing it in the ARPA format."""

import logging
import math
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from typing import TextIO

import numpy as np

from mtplug._checks import check_count
from mtplug._errors import InputError
from mtplug._progress import progress
from mtplug._wording import counted
from mtplug.ngram.counts import Sequences
from mtplug.ngram.estimate import kneser_ney
from mtplug.ngram.trie import NgramModel, level_starts, parents_of
from mtplug.storage.atomic import PathName, write_text
from mtplug.text.lines import Text, name_of, read_lines

MAX_ORDER = 6  # The most that kenlm's default build loads.
START_LOG10 = -99  # The custom for <s>, which is never predicted.
_TOKEN = re.compile(r"[^ \t\r\n\x00]+")  # ARPA readers take all of these for separators.
_BLOCK_SIZE = 1 << 16
_log = logging.getLogger(__name__)


def train_lm(text: Text, output: PathName, *, order: int = 4) -> None:
    """Estimate a modified Kneser-Ney language model and write it as an ARPA file.

    Args:
        text: A file or a list of lines: one tokenised sentence per line. Words are kept exactly
            as they are written. ``<s>`` and ``</s>`` in the text are skipped, and ``<unk>`` and
            ``<UNK>`` are counted as the unknown word.
        output: The file to write, compressed if its name ends in .gz, .bz2 or .xz.
        order: The length of the longest n-grams, from 1 to 6.
    """
    with write_text(output) as stream:
        write_lm(text, stream, order)


def write_lm(text: Text, stream: TextIO, order: int) -> None:
    """`train_lm`, to an open stream."""
    check_count("order", order, MAX_ORDER)
    lines = progress(read_lines(text), "reading")
    words, sentences = number_words(map(_TOKEN.findall, lines))
    if not len(sentences.symbols):
        raise InputError(f"{name_of(text)} has no words to train a language model on")
    model = kneser_ney(sentences, len(words), order)
    write_arpa(model, words, stream)
    sizes = " / ".join(f"{size:,}" for size in np.diff(level_starts(model)))
    _log.info("%s gave %s n-grams", counted(len(sentences.symbols), "token"), sizes)


def number_words(sentences: Iterable[list[str]]) -> tuple[list[str], Sequences]:
    """The words, of which the first is `<unk>`, and the sentences as their numbers."""
    # kenlm takes <unk> and <UNK> for one word, and would overwrite the n-grams of the first.
    numbers: defaultdict[str, int] = defaultdict(count(1).__next__, {"<unk>": 0, "<UNK>": 0})
    symbols, starts = array("i"), array("q", [0])
    for tokens in sentences:
        if "<s>" in tokens or "</s>" in tokens:
            tokens = [token for token in tokens if token not in ("<s>", "</s>")]
        symbols.extend(map(numbers.__getitem__, tokens))
        starts.append(len(symbols))
    del numbers["<UNK>"]
    return list(numbers), Sequences(np.array(symbols, np.int32), np.array(starts, np.int64))


def write_arpa(
    model: NgramModel,
    words: Sequence[str],
    stream: TextIO,
    *,
    number_format: str = "%.7g",
    shows_progress: bool = True,
) -> None:
    """Write `model`, whose symbols are `words`."""
    starts = level_starts(model)
    if len(starts) == 2:  # kenlm refuses a file without a section for bigrams, even an empty one.
        starts.append(starts[-1])
    stream.write("\\data\\\n")
    for length, size in enumerate(np.diff(starts), 1):
        stream.write(f"ngram {length}={size}\n")
    vocabulary = np.array([*words, "</s>", "<s>"], dtype=object)
    parents = parents_of(model)
    lengths = range(1, len(starts))
    for length in progress(lengths, "writing", len(lengths)) if shows_progress else lengths:
        stream.write(f"\n\\{length}-grams:\n")
        has_backoff = length < len(starts) - 1
        ending = f"\t{number_format}\n" if has_backoff else "\n"
        row = f"{number_format}\t" + " ".join(["%s"] * length) + ending
        for first in range(starts[length - 1], starts[length], _BLOCK_SIZE):
            nodes = np.arange(first, min(first + _BLOCK_SIZE, starts[length]))
            log_prob = np.minimum(model["log_prob"][nodes] / math.log(10), 0)
            log_prob[nodes == len(vocabulary)] = START_LOG10
            columns = [model["log_backoff"][nodes] / math.log(10)] if has_backoff else []
            for _ in range(length):
                columns.insert(0, vocabulary[model["symbol"][nodes]])
                nodes = parents[nodes]
            cells = zip(*(column.tolist() for column in [log_prob, *columns]), strict=True)
            stream.write("".join([row % values for values in cells]))
    stream.write("\n\\end\\\n")
