"""Checking that the gold fits the text, and taking its lines out of the corpus."""

import logging
from collections.abc import Callable, Sequence, Set
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Bools, Int8s, Int64s
from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Corpus, Shard, splitter
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.evaluation.links import link_scores
from mtplug.text.corpora.links import GoldLinks, Link

# All were set by judgement.
_MIN_LINES = 5  # One for each fold of cross-validation.
_MAX_LINES = 5000  # The features of all gold lines are held in memory.
_MIN_CUT_LINES = 5  # So many lines must show that gold does not count the tokens of raw text.
_CLEAR_LEAD = 10.0  # In points of AER: how much better another reading of the gold has to agree.
_MAX_AER = 75.0

_RAW_ADVICE = "under --raw it must count the tokens that --tokens writes"
# Ways in which a link may have been meant, each with what to do about it.
_READINGS: dict[str, Callable[[int, int], Link]] = {
    "it seems to count from 1, so give --one-based-gold": lambda i, j: (i - 1, j - 1),
    "it seems to have the target first, so swap its sides or the texts": lambda i, j: (j, i),
    "it seems to count from 0, so leave out --one-based-gold": lambda i, j: (i + 1, j + 1),
}

_log = logging.getLogger(__name__)


class GoldText(NamedTuple):
    """The sentence pairs that have gold links, as one shard."""

    shard: Shard
    cases: Int8s
    similarities: Similarities | None


class Gold:
    """Gold links that lie inside the first lines of a corpus. Those without a link are left out."""

    def __init__(self, lines: Sequence[GoldLinks], name: str, corpus: Corpus) -> None:
        if len(lines) > corpus.n_sentences:
            raise InputError(
                f"the gold ({name}) has {len(lines):,} lines, but the text only "
                f"{corpus.n_sentences:,}; the gold is for the text's first lines"
            )
        if len(lines) > _MAX_LINES:
            _log.info("only the first %s of the gold are used", counted(_MAX_LINES, "line"))
        self._name, self._corpus, lines = name, corpus, lines[:_MAX_LINES]
        texts = chain.from_iterable(map(corpus.lines, range(len(corpus.shards))))
        pairs = list(islice(texts, len(lines)))
        self._check_positions(lines, _lengths(pairs, raw=corpus.raw))
        if corpus.raw:
            self._check_raw(lines, pairs)
        sizes = islice(chain.from_iterable(shard.lengths()[0] for shard in corpus), len(lines))
        is_used = [bool(n and line.possible) for n, line in zip(sizes, lines, strict=True)]
        self._is_used = np.array(is_used)
        self.links = [line for line, used in zip(lines, is_used, strict=True) if used]
        if len(self.links) < _MIN_LINES:
            raise InputError(
                f"the gold ({name}) has links for {counted(len(self.links), 'sentence pair')}; "
                f"learning needs at least {_MIN_LINES}, and gains most from 50 or more"
            )
        if not any(line.sure for line in self.links):
            raise InputError(
                f"the gold ({name}) has only possible links, so leaving links out costs nothing; "
                "write the sure ones as 0-1"
            )
        if n_unused := len(lines) - len(self.links):
            _log.info("leaving out %s: blank or too long", counted(n_unused, "gold line"))

    def text(self, similarities: Callable[[int], Similarities] | None) -> GoldText:
        """`similarities` takes a shard's number."""
        sources, targets, cells = _RaggedRows(), _RaggedRows(), _RaggedRows()
        rest, trust = self._is_used, 0.0
        for number, shard in enumerate(self._corpus):
            if not len(rest):
                break
            is_used = np.append(rest, np.zeros(shard.n_sentences, np.bool_))[: shard.n_sentences]
            rest = rest[shard.n_sentences :]
            cases = np.split(self._corpus.cases(number), [len(shard.source)])
            sources.add(shard.source_starts, is_used, shard.source, cases[0])
            targets.add(shard.target_starts, is_used, shard.target, cases[1])
            if similarities is not None:
                starts, *columns, trust = similarities(number)
                cells.add(starts, is_used, *columns)
        source_starts, source, source_cases = sources.joined()
        target_starts, target, target_cases = targets.joined()
        return GoldText(
            shard=Shard(
                source=source,
                source_starts=source_starts,
                target=target,
                target_starts=target_starts,
            ),
            cases=np.append(source_cases, target_cases),
            similarities=Similarities._make([*cells.joined(), trust]) if similarities else None,
        )

    def check_agreement(self, found: FlatLinks) -> None:
        """Raise if the statistical links agree much better with another reading of the gold."""
        links: list[Set[Link]] = [set(line) for line in found.to_lists()]

        def aer(answers: Sequence[GoldLinks], hypothesis: Sequence[Set[Link]] = links) -> float:
            return link_scores(list(zip(hypothesis, answers, strict=False))).aer

        others = {advice: aer(_reread(self.links, read)) for advice, read in _READINGS.items()}
        others["it seems to have a line too many at its top"] = aer(self.links[1:])
        others["it seems to lack a line at its top"] = aer(self.links, links[1:])
        as_given, advice = aer(self.links), min(others, key=others.__getitem__)
        if others[advice] < as_given - _CLEAR_LEAD:
            raise self._misfit(f"the text's own links have an AER of {as_given:.0f}", advice)
        if as_given > _MAX_AER:
            _log.warning(
                "the text's own links have an AER of %.0f against the gold (%s); "
                "is it for these lines and these tokens?",
                *(as_given, self._name),
            )

    def _check_positions(self, lines: Sequence[GoldLinks], lengths: Sequence[Link]) -> None:
        strays = _strays(lines, lengths)
        if not strays:
            return
        advice = "it must be for the text's first lines, and count the same tokens"
        advice = _RAW_ADVICE if self._corpus.raw else advice
        for other_advice, read in _READINGS.items():
            if not _strays(_reread(lines, read), lengths):
                advice = other_advice
                break
        index = strays[0]
        n, m = lengths[index]
        others = f", as on {counted(len(strays) - 1, 'other line')}" if strays[1:] else ""
        problem = f"line {index + 1} has a link outside its {n} source and {m} target tokens"
        raise self._misfit(problem + others, advice)

    def _check_raw(self, lines: Sequence[GoldLinks], pairs: Sequence[tuple[str, str]]) -> None:
        """Gold that counts the words between spaces stays inside the tokens, but drifts."""
        spaced, cut = _lengths(pairs, raw=False), _lengths(pairs, raw=True)
        n_cut = sum(
            bool(line.possible) and max(after[0] - before[0], after[1] - before[1]) > 1
            for line, before, after in zip(lines, spaced, cut, strict=True)
        )
        if n_cut >= _MIN_CUT_LINES and not _strays(lines, spaced):
            problem = "it seems to count the words between spaces"
            raise self._misfit(problem, f"{_RAW_ADVICE}; for tokenised text, give --no-raw")

    def _misfit(self, problem: str, advice: str) -> InputError:
        return InputError(f"the gold ({self._name}) does not fit the text: {problem}; {advice}")


class _RaggedRows:
    """Collects some sentences' stretches of flat arrays."""

    def __init__(self) -> None:
        self._parts: list[list[NDArray[Any]]] = []

    def add(self, starts: Int64s, is_chosen: Bools, *columns: NDArray[Any]) -> None:
        lengths = np.diff(starts)
        rows = np.repeat(is_chosen, lengths)
        self._parts.append([lengths[is_chosen], *(column[rows] for column in columns)])

    def joined(self) -> list[NDArray[Any]]:
        """The sentences' starts, and then the columns."""
        lengths, *columns = map(np.concatenate, zip(*self._parts, strict=True))
        return [np.append(0, np.cumsum(lengths)), *columns]


def _lengths(pairs: Sequence[tuple[str, str]], *, raw: bool) -> list[Link]:
    split = splitter(raw=raw)
    return [(len(split(source)), len(split(target))) for source, target in pairs]


def _strays(lines: Sequence[GoldLinks], lengths: Sequence[Link]) -> list[int]:
    """The lines that have a link outside their sentences."""
    return [
        index
        for index, (line, (n, m)) in enumerate(zip(lines, lengths, strict=True))
        if not all(0 <= i < n and 0 <= j < m for i, j in line.possible)
    ]


def _reread(lines: Sequence[GoldLinks], read: Callable[[int, int], Link]) -> list[GoldLinks]:
    return [
        GoldLinks._make(frozenset(read(i, j) for i, j in links) for links in line) for line in lines
    ]
