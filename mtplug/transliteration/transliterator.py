"""The transliterator: a generator of spellings, with a lexicon and a dictionary around it."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from mtplug._batches import batches
from mtplug._checks import check_count, check_range
from mtplug._errors import ModelError, UsageError
from mtplug._wording import counted
from mtplug._workers import ordered_map
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.text.lines import Text, check_one_stdin
from mtplug.text.wordlists.reader import Columns, WordList
from mtplug.transliteration import pieces, ranking
from mtplug.transliteration.generator import Generator, Pool
from mtplug.transliteration.inputs.lists import (
    check_direction,
    grouped,
    key_of,
    read_dictionary,
    read_lexicon,
    read_words,
    watched,
)
from mtplug.transliteration.joint.model import JointModel
from mtplug.transliteration.letters import is_too_long
from mtplug.transliteration.pair_scores import PairScore, score_pairs
from mtplug.transliteration.ranking import Candidate, Lexicon
from mtplug.transliteration.rules.rewriting import RewritingModel

PART = "transliterator"
MAX_N = 1000
METHODS = ("ngram", "discriminative")  # Those that can be trained.
_GENERATORS: dict[str, Callable[[Part], Generator]] = {
    JointModel.method: JointModel.from_part,
    RewritingModel.method: RewritingModel.from_part,
}
_POOL_SIZE = 20  # Spellings that are weighed for a word, however few are asked for.
_POOL_SIZE_WITH_LEXICON = 50
_SPELLINGS_PER_TASK = 10_000
_log = logging.getLogger(__name__)


class Transliterator:
    """Spells words in another script. See `train_transliterator`, `load` or `builtin`."""

    def __init__(
        self,
        _generator: Generator,
        _lexicon: Lexicon | None = None,
        _dictionary: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        if not hasattr(_generator, "generate"):
            raise UsageError("use Transliterator.load(path) or train_transliterator(pairs)")
        self._generator = _generator
        self._lexicon = _lexicon
        self._dictionary = _dictionary or {}
        # The last two weigh the lexicon, and are kept for one that may be given later.
        self._weights = np.array([*_generator.default_weights, *ranking.LEXICON_WEIGHTS])

    @classmethod
    def load(
        cls,
        path: PathName,
        *,
        lexicon: WordList | None = None,
        dictionary: WordList | None = None,
        converters: "Converters | None" = None,
    ) -> "Transliterator":
        """Open any model folder that holds a transliterator.

        Args:
            path: The folder.
            lexicon: Target words, with or without frequencies, to prefer in place of the
                model's own list.
            dictionary: Pairs that override the model, and its own dictionary.
            converters: For a model with an interlingua, converters to add to its own, by the name
                of their column. Each is a transliterator, its folder, or pairs to train one on.
        """
        check_one_stdin(lexicon, dictionary)
        with ModelFolder(path).reading(PART) as part:
            loaded = cls._from_part(part)
        if converters:
            loaded._add_converters(converters)
        return loaded._with_lists(lexicon, dictionary)

    @classmethod
    def builtin(
        cls, *, lexicon: WordList | None = None, dictionary: WordList | None = None
    ) -> "Transliterator":
        """The Hindi-to-Urdu model that comes with mtplug. The options are those of `load`."""
        from mtplug.transliteration.rules.builtin import builtin_transliterator

        check_one_stdin(lexicon, dictionary)
        return builtin_transliterator()._with_lists(lexicon, dictionary)

    def _with_lists(
        self, lexicon: WordList | None, dictionary: WordList | None
    ) -> "Transliterator":
        if lexicon is not None:
            self._lexicon = read_lexicon(lexicon)
        if dictionary is not None:
            entries = read_dictionary(dictionary)
            check_direction(entries, self._generator.letters)
            self._dictionary = {**self._dictionary, **entries}
        return self

    def save(self, path: PathName) -> None:
        """Write a model folder, with the lexicon and the dictionary."""
        save_model(path, PART, {PART: self._to_part()})

    def transliterate(
        self,
        words: Text | Iterable[Sequence[str | None]],
        *,
        columns: Columns = None,
        supplements: Columns = None,
        n: int = 1,
        min_ratio: float | None = None,
        max_mass: float | None = None,
        threads: int | None = None,
    ) -> list[list[Candidate]]:
        """The best spellings of each word, best first.

        Characters that the model never saw are copied, as are digits and symbols that it seldom
        saw. A word of over 64 characters, or one for which the model finds nothing, is its own only
        candidate, with probability 0. A blank has no candidate.

        Args:
            words: A list of words, or a file with one per line. What follows a tab is ignored,
                unless the model was trained with supplements: they then follow the word, in the
                same order, after tabs or as the rest of a tuple. Any of them may be empty.
            columns: Read `words` as a table, and take the words from this one column.
            supplements: Read `words` as a table, and take the supplements from these columns.
            n: The most candidates to give for a word, up to 1,000.
            min_ratio: Stop at a candidate less likely than this share of the one before it.
            max_mass: Stop at a candidate that takes the total probability over this.
            threads: All cores by default. The result is the same at any number.
        """
        rows = self._read(words, columns, supplements)
        results = self._stream(rows, n, min_ratio, max_mass, threads)
        return [candidates for _, candidates in results]

    def score(
        self, pairs: Iterable[Sequence[str]], *, threads: int | None = None
    ) -> list[PairScore]:
        """The probabilities of each ``(source, target)`` pair under the character models alone.

        Smoothing gives every pair some probability, unless a side is empty or has over 64
        characters: then all three logarithms are minus infinity.
        """
        return score_pairs(self._generator, pairs, threads)

    def _add_converters(self, converters: "Converters") -> None:
        raise UsageError("converters are for a model that is trained with an interlingua")

    def _read(self, words: Any, columns: Columns, supplements: Columns) -> Iterator[str]:
        """The input as `_stream` takes it."""
        rows = self._rows(words, columns, supplements)
        return watched(words, rows, self._generator.letters, self._listed)

    def _rows(self, words: Any, columns: Columns, supplements: Columns) -> Iterator[str]:
        if supplements:
            raise UsageError("this model was trained without supplements, so it cannot use them")
        return read_words(words, columns)

    def _stream(
        self,
        words: Iterable[str],
        n: int,
        min_ratio: float | None,
        max_mass: float | None,
        threads: int | None,
        *,
        one_by_one: bool = False,
    ) -> Iterator[tuple[str, list[Candidate]]]:
        """Each word with its candidates. With `one_by_one`, nothing is read ahead."""
        check_count("n", n, MAX_N)
        for name, value in (("min_ratio", min_ratio), ("max_mass", max_mass)):
            if value is not None:
                check_range(name, value)
        tasks = batches(words, 1 if one_by_one else self._words_per_task(n))
        spell = partial(self._spell_batch, n=int(n))
        for results in ordered_map(spell, tasks, 1 if one_by_one else threads):
            if min_ratio is None and max_mass is None:
                yield from results
            else:
                yield from (
                    (word, ranking.cut(best, min_ratio, max_mass)) for word, best in results
                )

    def _spell_batch(self, rows: list[str], n: int) -> list[tuple[str, list[Candidate]]]:
        words, cut_words = self._cut(rows)
        readable = list(
            {piece.letters: None for cut in cut_words for piece in cut if piece.letters}
        )
        pool = self._pool(readable, n)
        weights = self._weights[: pool.features.shape[1]]
        spelled = dict(zip(readable, ranking.rank(pool, weights, n), strict=True))

        def choices(piece: pieces.Piece) -> list[Candidate]:
            if listed := self._listed(piece.text):
                return [Candidate(text, 1 / len(listed)) for text in listed[:n]]
            if piece.letters and spelled[piece.letters]:
                return list(spelled[piece.letters])
            if piece.letters or is_too_long(piece.text):
                return [Candidate(piece.text, 0.0)]
            return [Candidate(piece.text.translate(self._generator.signs), 1.0)]

        return [
            (word, pieces.join([choices(piece) for piece in cut], n) if word else [])
            for word, cut in zip(words, cut_words, strict=True)
        ]

    def _cut(self, rows: list[str]) -> tuple[list[str], list[list[pieces.Piece]]]:
        """Each row's word, and its pieces."""
        return rows, [self._pieces(word) for word in rows]

    def _pieces(self, word: str) -> list[pieces.Piece]:
        if is_too_long(word) or word.isspace() or self._listed(word):
            return [pieces.Piece(word, "")]
        if self._dictionary and any(map(self._listed, word.split())):
            parts = re.split(r"(\s+)", word)
            return [piece for part in parts for piece in self._pieces(part)]
        return pieces.split(word, self._spelled_letters)

    @cached_property
    def _spelled_letters(self) -> frozenset[str]:
        return self._generator.letters.difference(map(chr, self._generator.signs))

    def _listed(self, word: str) -> Sequence[str]:
        return self._dictionary.get(key_of(word), ()) if self._dictionary else ()

    def _pool_size(self, n: int) -> int:
        return max(n + n // 2, _POOL_SIZE if self._lexicon is None else _POOL_SIZE_WITH_LEXICON)

    def _words_per_task(self, n: int) -> int:
        return _SPELLINGS_PER_TASK // self._pool_size(n)

    def _pool(self, words: Sequence[str], n: int) -> Pool:
        pool = self._generator.generate(words, self._pool_size(n))
        if self._lexicon is None:
            return pool
        return pool._replace(
            features=np.hstack([pool.features, self._lexicon.features(pool.texts)])
        )

    def _fit(self, answers: Mapping[str, set[str]], threads: int | None) -> int:
        """Fit the weights to held-out words, as the generator reads them, and their spellings.

        Count the words that had a right spelling to lift.
        """
        if not answers:
            return 0
        tasks = batches(answers, self._words_per_task(1))
        pool = Pool.joined(list(ordered_map(partial(self._pool, n=1), tasks, threads)))
        is_right = ranking.right_spellings(pool, list(answers.values()))
        fitted = self._weights[: pool.features.shape[1]]
        fitted[:] = ranking.fit_weights(pool, is_right, fitted.copy())
        return len(np.unique(pool.owners[is_right]))

    def _to_part(self) -> Part:
        """What to store under the name `PART`, in a folder of any kind."""
        own = self._generator.to_part()
        settings = {"method": self._generator.method, "weights": self._weights.tolist()}
        frequencies = self._lexicon.frequencies if self._lexicon else {}
        entries = [(word, text) for word, texts in self._dictionary.items() for text in texts]
        return Part(
            {**own.settings, **settings},
            {**own.arrays, "frequencies": np.array(list(frequencies.values()), np.float64)},
            {**own.words, "lexicon": list(frequencies), "dictionary": list(chain(*entries))},
        )

    @classmethod
    def _from_part(cls, part: Part) -> "Transliterator":
        method = part.settings["method"]
        if method not in (*METHODS, *_GENERATORS):
            raise ModelError(f"this mtplug has no transliteration method {method!r}; upgrade it")
        counts = part.arrays["frequencies"].tolist()
        frequencies = dict(zip(part.words["lexicon"], counts, strict=True))
        cells = part.words["dictionary"]
        if method in _GENERATORS:
            loaded = Transliterator(_GENERATORS[method](part))
        else:  # That module builds on this one.
            from mtplug.transliteration.discriminative.transliterator import from_part

            loaded = from_part(part)
        loaded._lexicon = Lexicon(frequencies) if frequencies else None
        loaded._dictionary = grouped(zip(cells[::2], cells[1::2], strict=True))
        weights = np.array(part.settings["weights"], np.float64)
        if weights.shape != loaded._weights.shape or not np.isfinite(weights).all():
            raise ValueError("its weights are wrong")
        loaded._weights = weights
        return loaded


Converters: TypeAlias = Mapping[str, Transliterator | WordList]


def known_letters(transliterator: Transliterator) -> frozenset[str]:
    """The source letters that it has a spelling for, as `letters.to_letters` gives them."""
    return transliterator._generator.letters


def is_listed(transliterator: Transliterator, word: str) -> bool:
    """Whether its dictionary decides the word's spellings."""
    return bool(transliterator._listed(word))


def lexicon_of(transliterator: Transliterator) -> Mapping[str, float]:
    """The normalised target words that it prefers, with their frequencies."""
    return transliterator._lexicon.frequencies if transliterator._lexicon else {}


def fit_ranking(
    transliterator: Transliterator,
    answers: Mapping[str, set[str]],
    threads: int | None,
    *,
    is_dev: bool,
) -> None:
    """Fit its weights to held-out words and say so, or warn if the user's dev list is no use."""
    if n_words := transliterator._fit(answers, threads):
        _log.info("fitted the ranking on %s", counted(n_words, "held-out word"))
    elif is_dev:
        _log.warning(
            "the dev list is not used: the model finds none of its spellings; check its columns"
        )
