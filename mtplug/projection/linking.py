"""Cutting both texts into tokens, and getting their links: from a file, a model or training."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mtplug._errors import InputError
from mtplug._facade import unwrap
from mtplug._wording import counted
from mtplug.alignment.align import align
from mtplug.alignment.aligner import Aligner
from mtplug.alignment.decoding.settings import MIN_THRESHOLD
from mtplug.alignment.evidence.dictionary.entries import read_entries
from mtplug.projection.pairs import LineTokens, LinkedPair, WeightedLink
from mtplug.text.corpora.advice import looks_raw
from mtplug.text.corpora.links import Link, LinkReader, Links
from mtplug.text.lines import line_error, name_of

# Placing weighs even faint links. An attached article or preposition is no part of a name.
_ALL_POSTERIORS: dict[str, Any] = {
    "method": "posterior",
    "threshold": MIN_THRESHOLD,
    "attach": False,
}

_log = logging.getLogger(__name__)


class SpannedText(NamedTuple):
    text: str
    edges: list[int]  # The offsets at which its spans start and end.


@dataclass(frozen=True)
class Linker:
    """Where the links come from: `links`, or else `aligner`, or else `align` with `training`."""

    links: Links | None
    aligner: Aligner | None
    training: Mapping[str, Any]
    raw: bool | None
    threads: int | None

    def link(
        self, sources: Sequence[SpannedText], targets: Sequence[str], *, keep_tokens: bool
    ) -> list[LinkedPair]:
        """Link each pair. With `keep_tokens`, the output has the tokens that were linked.

        Otherwise it has offsets, so punctuation that was linked along with a word is cut off it.
        """
        source_is_raw = not keep_tokens and looks_raw([source.text for source in sources])
        target_is_raw = looks_raw(targets)
        cut_source, cut_target = self._cutting(source_is_raw, target_is_raw, keep_tokens)
        if keep_tokens and cut_target and self.raw is None:
            _log.info("the translation looks raw, so it is tokenised; --no-raw splits it at spaces")
        tokens = [
            (
                LineTokens.of(text, raw=cut_source, cuts=() if self._has_positions else edges),
                LineTokens.of(target, raw=cut_target),
            )
            for (text, edges), target in zip(sources, targets, strict=True)
        ]
        all_links = (
            self._aligned(tokens, cut_target)
            if self.links is None
            else self._read(self.links, tokens)
        )
        pairs = [
            LinkedPair(source=source, target=target, links=links)
            for (source, target), links in zip(tokens, all_links, strict=True)
        ]
        if keep_tokens or (cut_source and cut_target and not self._has_positions):
            return pairs
        return [
            pair.recut(
                LineTokens.of(text, raw=cut_source or source_is_raw, cuts=edges),
                LineTokens.of(target, raw=cut_target or target_is_raw),
            )
            for pair, (text, edges), target in zip(pairs, sources, targets, strict=True)
        ]

    @property
    def _has_positions(self) -> bool:
        """Whether the user has numbered the tokens, so that no guess may change them."""
        return self.links is not None or self.training.get("gold") is not None

    def _cutting(
        self, source_is_raw: bool, target_is_raw: bool, keep_tokens: bool
    ) -> tuple[bool, bool]:
        """Whether to tokenise the source and the target for linking."""
        if self.raw is not None or self._has_positions:
            return bool(self.raw), bool(self.raw)
        wants_tokens = self.aligner is not None and not unwrap(self.aligner).decoding.raw
        return (source_is_raw, target_is_raw) if keep_tokens or wants_tokens else (True, True)

    def _aligned(
        self, tokens: Sequence[tuple[LineTokens, LineTokens]], were_raw: bool
    ) -> Iterable[list[WeightedLink]]:
        if not tokens:
            return []
        sources, targets = ([" ".join(pair[side].texts) for pair in tokens] for side in (0, 1))
        training = _with_cut_entries(self.training) if were_raw else self.training
        options = {**_ALL_POSTERIORS, "raw": False, "threads": self.threads}
        alignments = (
            self.aligner.align(sources, targets, **options)
            if self.aligner
            else align(sources, targets, **options, **training)
        )
        return (
            [WeightedLink(*link, p) for link, p in zip(one.links, one.probabilities, strict=True)]
            for one in alignments
        )

    def _read(
        self, links: Links, tokens: Sequence[tuple[LineTokens, LineTokens]]
    ) -> Iterable[list[WeightedLink]]:
        reader = LinkReader(links)
        lines = list(reader.links())
        if reader.has_rows:
            lines += [[] for _ in range(len(tokens) - len(lines))]
        if len(lines) != len(tokens):
            raise InputError(
                f"{name_of(links)} has links for {counted(len(lines), 'sentence')}, but there are "
                f"{len(tokens):,}; they must match line by line"
            )
        for number, (line, (source, target)) in enumerate(zip(lines, tokens, strict=True), 1):
            if problem := self._misfit(line, len(source.texts), len(target.texts)):
                raise line_error(links, number, problem)
        return ([WeightedLink(i, j, 1.0) for i, j in line] for line in lines)

    def _misfit(self, links: Iterable[Link], n_source: int, n_target: int) -> str | None:
        for i, j in links:
            if i >= n_source or j >= n_target:
                remedy = "leave out --raw" if self.raw else "add --raw"
                return (
                    f"the link {i}-{j} does not fit {n_source} source and {n_target} target "
                    "tokens; links count from 0, with the labelled side first, and if they are "
                    f"{'not ' if self.raw else ''}from `mtplug align --raw`, {remedy}"
                )
        return None


def _with_cut_entries(training: Mapping[str, Any]) -> Mapping[str, Any]:
    """The aligner gets tokens, so a dictionary of raw text has to be cut as the text was."""
    if training.get("dictionary") is None:
        return training
    entries = read_entries(
        training["dictionary"], training["dictionary_columns"], raw=True, normalize=str
    )
    rows = zip(entries.sources, entries.targets, entries.weights.tolist(), strict=True)
    return {**training, "dictionary": list(rows), "dictionary_columns": None}
