"""A trained aligner: saving it, loading it, and aligning new text."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from mtplug._errors import UsageError
from mtplug._workers import ordered_map, thread_count
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.shards import Batch, read_batches
from mtplug.alignment.decoding.decoder import Decoder, decode
from mtplug.alignment.em.model import Model
from mtplug.alignment.evidence.matches import Matches
from mtplug.alignment.results import Alignment, alignments_of
from mtplug.alignment.settings import Decoding
from mtplug.mining.mixture import model as mining
from mtplug.mining.pairs import WordPairs, usable_pairs
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.text.corpora.parallel import read_parallel
from mtplug.text.lines import Text
from mtplug.text.normalize import normalize
from mtplug.text.scripts import script_of
from mtplug.text.vocabulary import Vocabulary

PART_NAME = "aligner"
_ROWS_AT_ONCE = 1 << 14
# Well under the miner's own prior, which lets in short translations such as "to" and "до".
_LISTING_PRIOR = 0.03
_N_WATCHED, _MIN_WATCHED, _MIN_KNOWN_SHARE = 2000, 100, 0.05

_log = logging.getLogger(__name__)


class LexicalEntry(NamedTuple):
    """A row of the lexical table: t(target | source), t(source | target) and the pair's count."""

    source: str
    target: str
    forward: float
    reverse: float
    frequency: float


class Aligner:
    """What `align` learned. It gives its training text the very links that `align` gave."""

    def __init__(self, _model: Model, _matches: Matches | None, _decoding: Decoding) -> None:
        """Not for direct use: take the `aligner` of `align`'s result, or call `Aligner.load`."""
        self._model, self._matches, self._decoding = _model, _matches, _decoding

    @classmethod
    def load(cls, path: PathName) -> "Aligner":
        """Read a model folder or a checkpoint."""
        folder, mixture, matches = ModelFolder(path), None, None
        with folder.reading(PART_NAME) as part:
            model = Model.from_part(part)
            if part.settings["mixture"]:
                with folder.reading(mining.PART_NAME) as miner:
                    mixture = mining.Mixture.from_part(miner)
            if "match_source" in part.arrays:
                matches = Matches(
                    Counts.from_arrays(part.arrays, "match_", *map(len, model.languages)), mixture
                )
            return cls(model, matches, Decoding(**part.settings["decoding"]))

    def save(self, path: PathName) -> None:
        """Write a model folder. If transliterations were mined, it serves `mine` as well."""
        save_model(path, PART_NAME, self._to_parts())

    def align(
        self,
        source: Text,
        target: Text | None = None,
        *,
        method: str | None = None,
        threshold: float | None = None,
        attach: bool | None = None,
        max_length: int | None = None,
        one_by_one: bool = False,
        threads: int | None = None,
    ) -> Iterator[Alignment]:
        """Align new text as it is read, learning nothing from it.

        The arguments are those of `mtplug.align`, and default to the values given there.
        With `one_by_one`, each pair is answered before the next is read.
        """
        decoding = self._decoding.changed(
            method=method, threshold=threshold, attach=attach, max_length=max_length
        )
        n_threads = thread_count(threads)
        batches = read_batches(
            read_parallel(source, target), decoding.max_length, one_by_one=one_by_one
        )
        done = ordered_map(
            lambda batch: self._align_batch(batch, decoding),
            self._watched(batches),
            1 if one_by_one else n_threads,
        )
        return (alignment for alignments in done for alignment in alignments)

    def align_pair(self, source: str, target: str) -> Alignment:
        """Align one pair of tokenised sentences."""
        if not (isinstance(source, str) and isinstance(target, str)):
            raise UsageError("give each sentence as one string, with spaces between its tokens")
        return next(self.align([source], [target], one_by_one=True))

    def lexical_table(self, *, min_probability: float = 0.001) -> Iterator[LexicalEntry]:
        """Relative frequencies, added counts included, by source word and then best first.

        A pair is left out if it has under `min_probability` in both directions.
        """
        counts, (source_totals, target_totals) = self._model.counts, self._model.totals
        forward = counts.forward / np.maximum(source_totals[counts.source], 1e-30)
        reverse = counts.reverse / np.maximum(target_totals[counts.target], 1e-30)
        rows = np.lexsort((-forward, counts.source))
        rows = rows[np.maximum(forward, reverse)[rows] >= min_probability]
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            some = rows[start : start + _ROWS_AT_ONCE]
            numbers = (column[some].tolist() for column in (forward, reverse, counts.forward))
            yield from map(LexicalEntry, *self._spellings(counts.select(some)), *numbers)

    def transliterations(self) -> list[tuple[str, str, float]]:
        """The linked pairs that are spelled alike, exactly or but for an ending, best first.

        Each has the probability of that. Identical tokens are left out.
        """
        if self._matches is None or self._matches.mixture is None:
            return []
        mixture, counts = self._matches.mixture, self._model.counts
        added = self._matches.counts(-self._model.settings.translit_weight)
        links = counts.select(counts.forward > 0.5).plus(added)
        links = links.select(links.forward > 0.5)
        words = (language.vocabulary.words for language in self._model.languages)
        pairs = WordPairs(next(words), next(words), links.source, links.target)
        log_ratios = np.minimum(mixture.log_ratios(pairs).astype(np.float64), 100)
        probabilities = mining.posteriors(np.exp(log_ratios), _LISTING_PRIOR) * usable_pairs(pairs)
        rows = np.argsort(-log_ratios, kind="stable")
        rows = rows[probabilities[rows] > 0.5]
        return list(
            zip(*self._spellings(links.select(rows)), probabilities[rows].tolist(), strict=True)
        )

    def __repr__(self) -> str:
        source, target = map(len, self._model.languages)
        return f"<Aligner of {source:,} source and {target:,} target words>"

    def _spellings(self, pairs: Counts) -> tuple[Iterable[str], Iterable[str]]:
        source, target = (language.vocabulary.spellings for language in self._model.languages)
        return map(source.__getitem__, pairs.source.tolist()), map(
            target.__getitem__, pairs.target.tolist()
        )

    def _watched(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """Pass the batches through, and warn if the first has next to no known word on a side."""
        rest = iter(batches)
        for batch in islice(rest, 1):
            sides = zip(("source", "target"), batch.tokens, self._model.languages, strict=True)
            for side, tokens, language in sides:
                words = [normalize(token) for token in tokens[:_N_WATCHED] if script_of(token)]
                n_known = sum(word in language.vocabulary for word in words)
                if len(words) >= _MIN_WATCHED and n_known < _MIN_KNOWN_SHARE * len(words):
                    _log.warning(
                        "the model knows next to none of the %s words; "
                        "are the sides swapped, or in another language?",
                        side,
                    )
                    break
            yield batch
        yield from rest

    def _align_batch(self, batch: Batch, decoding: Decoding) -> Iterator[Alignment]:
        source, target, model = Vocabulary(), Vocabulary(), self._model
        shard = batch.numbered(source, target)
        described = (
            model.languages[0].describe(source.words),
            model.languages[1].describe(target.words),
        )
        subtracted = None
        if self._matches is not None and model.settings.recipe == "default":
            words, weight = (source.words, target.words), model.settings.translit_weight
            subtracted = self._matches.new_links(shard, words, described, model.languages, weight)
        return alignments_of(
            decode(Decoder.of(model, decoding, described), shard, subtracted), lambda: batch.lines
        )

    def _to_parts(self) -> dict[str, Part]:
        part, matches = self._model.to_part(), self._matches
        mixture = None if matches is None else matches.mixture
        settings = {
            **part.settings,
            "decoding": asdict(self._decoding),
            "mixture": mixture is not None,
        }
        arrays = dict(part.arrays)
        if matches is not None:
            arrays |= {f"match_{name}": column for name, column in matches.pairs._asdict().items()}
        parts = {PART_NAME: replace(part, settings=settings, arrays=arrays)}
        return parts if mixture is None else {**parts, mining.PART_NAME: mixture.to_part()}
