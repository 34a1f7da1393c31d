"""The engine behind every transliterator: a generator of spellings, a lexicon and a dictionary."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np

from mtplug._batches import batches
from mtplug._checks import check_count, check_range
from mtplug._errors import UsageError
from mtplug._wording import counted
from mtplug._workers import ordered_map
from mtplug.storage.folder import Part
from mtplug.text.normalize import Normalizer, normalize, normalize_v1, normalizer_setting
from mtplug.text.orthography import Orthography, orthography_of_words
from mtplug.text.wordlists.reader import Columns, WordList
from mtplug.transliteration import pieces, ranking
from mtplug.transliteration.generator import CandidatePool, Generator
from mtplug.transliteration.inputs.lists import (
    check_direction,
    key_of,
    read_dictionary,
    read_lexicon,
    read_words,
    warn_if_unreadable,
)
from mtplug.transliteration.inputs.notation import Notation
from mtplug.transliteration.letters import is_too_long
from mtplug.transliteration.prior import MIN_PROBABILITY, SpellingPrior
from mtplug.transliteration.ranking import Candidate, Lexicon
from mtplug.transliteration.writing import Writing

MAX_N = 1000
# How many spellings of a word are ranked, however few are asked for. Both were set by judgement.
_POOL_SIZE = 20
_POOL_SIZE_WITH_LEXICON = 50
_N_FOR_PRIOR = 10  # So many are ranked again with the rules' own. It was set by judgement.
_SPELLINGS_PER_TASK = 10_000
_log = logging.getLogger(__name__)


class TransliterationEngine:
    """Cuts words into pieces, has the generator propose spellings of them, and ranks those.

    Attributes:
        generator: The model that proposes spellings and gives their features.
        lexicon: Target words to prefer, if there are any.
        dictionary: Spellings that override the generator, by the `key_of` their word.
        weights: A weight for each of the generator's features, and then those of the lexicon's.
            The latter are kept even without a lexicon, since one may be given later.
        normalize: The normaliser that it was trained with.
        writing: Gives the generator's spellings the form that the training pairs had.
        notation: Encodes phones and meaningful capitals, in the two word lists as well.
        prior: Written rules whose spellings are ranked together with the generator's, if any.
    """

    def __init__(
        self,
        generator: Generator,
        lexicon: Lexicon | None = None,
        dictionary: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self.generator = generator
        self.lexicon = lexicon
        self.dictionary = dictionary or {}
        self.weights = np.array([*generator.default_weights, *ranking.LEXICON_WEIGHTS])
        self.normalize: Normalizer = normalize
        self.writing = Writing()
        self.notation = Notation()
        self.prior: SpellingPrior | None = None

    @property
    def letters(self) -> frozenset[str]:
        """The source letters that it has a spelling for, as `letters.to_letters` gives them."""
        own = self.generator.letters
        return own if self.prior is None else own | self.prior.rules.letters

    @property
    def frequencies(self) -> Mapping[str, float]:
        """The normalised words of the lexicon, with their frequencies."""
        return self.lexicon.frequencies if self.lexicon else {}

    def add_lists(self, lexicon: WordList | None, dictionary: WordList | None) -> None:
        """Read a lexicon, which replaces its own, and a dictionary, which adds to its own."""
        if lexicon is not None:
            self.lexicon = read_lexicon(lexicon, self.notation, self.normalize)
        if dictionary is not None:
            entries = read_dictionary(dictionary, self.notation, self.normalize)
            check_direction(entries, self.letters)
            self.dictionary = {**self.dictionary, **entries}

    def read(
        self, words: Any, columns: Columns = None, supplements: Columns = None
    ) -> Iterator[str]:
        """The rows that `stream` takes, read from a list or a file."""
        rows = self._rows(words, columns, supplements)
        return warn_if_unreadable(words, rows, self.letters, self._is_known)

    def _is_known(self, word: str) -> bool:
        """Whether it is in the dictionary, or has a symbol of the source's notation."""
        encoded = self.notation.source.encode(word)
        return bool(self.look_up(word)) or not set(encoded).issubset(word)

    def _rows(self, words: Any, columns: Columns, supplements: Columns) -> Iterator[str]:
        if supplements:
            raise UsageError("this model was trained without supplements, so it cannot use them")
        return read_words(words, columns)

    def stream(
        self,
        words: Iterable[str],
        n: int,
        *,
        threads: int | None,
        min_ratio: float | None = None,
        max_mass: float | None = None,
        one_by_one: bool = False,
    ) -> Iterator[tuple[str, list[Candidate]]]:
        """Each word with its candidates. With `one_by_one`, nothing is read ahead."""
        check_count("n", n, MAX_N)
        for name, value in (("min_ratio", min_ratio), ("max_mass", max_mass)):
            if value is not None:
                check_range(name, value)
        tasks = batches(words, 1 if one_by_one else self._words_per_task(n))
        spell = partial(self.spell_batch, n=int(n))
        for results in ordered_map(spell, tasks, 1 if one_by_one else threads):
            if min_ratio is None and max_mass is None:
                yield from results
            else:
                yield from (
                    (word, ranking.cut(best, min_ratio, max_mass)) for word, best in results
                )

    def spell_batch(self, rows: list[str], n: int) -> list[tuple[str, list[Candidate]]]:
        """The word of each row, with its best `n` candidates."""
        words, split_words = self._split_rows(rows)
        readable = list(
            {piece.letters: None for split in split_words for piece in split if piece.letters}
        )
        if self.prior is None:
            ranked = self._ranked(readable, n, self._pool_size(n) if self.writing.fragments else n)
            ranked = list(map(self.writing.write_all, ranked))
        else:
            ranked = self.prior.rank(*self._pool_with(self.prior, readable, n))
        spelled = dict(zip(readable, ranked, strict=True))

        def candidates_of(piece: pieces.InputPiece) -> list[Candidate]:
            if listed := self.look_up(piece.text):
                return [Candidate(text, 1 / len(listed)) for text in listed[:n]]
            if piece.letters and spelled[piece.letters]:
                return spelled[piece.letters][:n]
            if piece.letters or is_too_long(piece.text):
                return [Candidate(piece.text, 0.0)]
            return [Candidate(piece.text.translate(self._copied_symbols), 1.0)]

        results = [
            (word, pieces.join([candidates_of(piece) for piece in split], n) if word else [])
            for word, split in zip(words, split_words, strict=True)
        ]
        if self.notation.is_plain:
            return results
        decode = self.notation.decode
        return [(word, [Candidate(decode(text), p) for text, p in best]) for word, best in results]

    def _ranked(self, queries: Sequence[str], n: int, n_kept: int) -> list[list[Candidate]]:
        """The generator's best spellings, in normalised letters."""
        pool = self._pool(queries, n)
        return ranking.rank(pool, self.weights[: pool.features.shape[1]], n_kept)

    def _pool_with(
        self, prior: SpellingPrior, queries: Sequence[str], n: int
    ) -> tuple[list[str], CandidatePool]:
        """The words without any supplements, and the prior's pool. The rules know more letters."""
        words = [query.partition("\t")[0] for query in queries]
        can_spell = self.generator.letters.issuperset
        known = [query for query, word in zip(queries, words, strict=True) if can_spell(word)]
        lists = self._ranked(known, n, max(n, _N_FOR_PRIOR))
        if n <= _N_FOR_PRIOR:  # The rules alone fill so short a list.
            lists = [[one for one in best if one.probability > MIN_PROBABILITY] for best in lists]
        ranked = dict(zip(known, map(self.writing.write_all, lists), strict=True))
        return words, prior.pool(words, [ranked.get(query, []) for query in queries], self.lexicon)

    def _split_rows(self, rows: list[str]) -> tuple[list[str], list[list[pieces.InputPiece]]]:
        """Each row's word, and its pieces."""
        return rows, [self._pieces(self.notation.source.encode(word)) for word in rows]

    def _pieces(self, word: str) -> list[pieces.InputPiece]:
        if is_too_long(word) or word.isspace() or self.look_up(word):
            return [pieces.InputPiece(text=word, letters="")]
        if self.dictionary and any(map(self.look_up, word.split())):
            parts = re.split(r"(\s+)", word)
            return [piece for part in parts for piece in self._pieces(part)]
        split = pieces.split(word, self._spelled_letters, self.normalize)
        return split if self._source_orthography is None else list(map(self._reread, split))

    def _reread(self, piece: pieces.InputPiece) -> pieces.InputPiece:
        """The piece with the letters that were meant. What is copied stays as it was typed."""
        if not piece.letters or (meant := self.disambiguated(piece.text)) == piece.text:
            return piece
        first, *rest = pieces.split(meant, self._spelled_letters, self.normalize)
        return piece if rest or not first.letters else piece._replace(letters=first.letters)

    def disambiguated(self, word: str) -> str:
        """A source word with the letters that were meant, where one key is typed for two."""
        orthography = self._source_orthography
        return word if orthography is None else orthography.disambiguated(word)

    @cached_property
    def _source_orthography(self) -> Orthography | None:
        """Models of format 1 were trained on sources as they were typed, and read them so."""
        if self.normalize is normalize_v1:
            return None
        return orthography_of_words(["".join(self.letters)])

    @cached_property
    def _spelled_letters(self) -> frozenset[str]:
        return self.letters.difference(map(chr, self._copied_symbols))

    @cached_property
    def _copied_symbols(self) -> Mapping[int, str]:
        own = self.generator.copied_symbols
        return own if self.prior is None else {**own, **self.prior.rules.copied_symbols}

    def look_up(self, word: str) -> Sequence[str]:
        """The spellings that the dictionary has for a word, if any."""
        if not self.dictionary:
            return ()
        return self.dictionary.get(key_of(self.notation.source.encode(word), self.normalize), ())

    def _pool_size(self, n: int) -> int:
        # A prior's rules find the listed words that a larger pool is there to hold.
        is_small = self.lexicon is None or self.prior is not None
        return max(n + n // 2, _POOL_SIZE if is_small else _POOL_SIZE_WITH_LEXICON)

    def _words_per_task(self, n: int) -> int:
        return _SPELLINGS_PER_TASK // self._pool_size(n)

    def _pool(self, words: Sequence[str], n: int) -> CandidatePool:
        pool = self.generator.generate(words, self._pool_size(n))
        if self.lexicon is None:
            return pool
        return pool._replace(features=np.hstack([pool.features, self.lexicon.features(pool.texts)]))

    def fit_ranking(
        self, references: Mapping[str, set[str]], threads: int | None, *, is_dev: bool
    ) -> None:
        """Fit the weights to held-out words and say so, or warn if the dev list is of no use.

        `references` maps each word, as the generator reads it, to its right spellings.
        """
        if n_words := self._fit(references, threads):
            _log.info("fitted the ranking on %s", counted(n_words, "held-out word"))
        elif is_dev:
            _log.warning(
                "the dev list is not used: the model finds none of its spellings; check its columns"
            )

    def set_prior(self, prior: SpellingPrior, references: Mapping[str, set[str]]) -> None:
        """Take a prior before any word is spelled, and fit its weights to any held-out words."""
        if references:
            _, pool = self._pool_with(prior, list(references), 1)
            prior = prior.fitted(pool, list(references.values()))
        self.prior = prior

    def _fit(self, references: Mapping[str, set[str]], threads: int | None) -> int:
        """Fit the weights, and count the words whose pool held a right spelling."""
        if not references:
            return 0
        tasks = batches(references, self._words_per_task(1))
        pool = CandidatePool.joined(list(ordered_map(partial(self._pool, n=1), tasks, threads)))
        is_right = ranking.right_spellings(pool, list(references.values()))
        fitted = self.weights[: pool.features.shape[1]]
        fitted[:] = ranking.fit_weights(pool, is_right, fitted.copy())
        return len(np.unique(pool.word_ids[is_right]))

    def to_part(self) -> Part:
        """What to store under the name `storing.PART`, in a folder of any kind."""
        own, writing = self.generator.to_part(), self.writing.to_part()
        notation = self.notation.to_part()
        settings = {"method": self.generator.method, "weights": self.weights.tolist()}
        frequencies = self.frequencies
        entries = [(word, text) for word, texts in self.dictionary.items() for text in texts]
        part = Part(
            {
                **own.settings,
                **writing.settings,
                **notation.settings,
                **normalizer_setting(self.normalize),
                **settings,
            },
            {**own.arrays, "frequencies": np.array(list(frequencies.values()), np.float64)},
            {
                **own.words,
                **writing.words,
                **notation.words,
                "lexicon": list(frequencies),
                "dictionary": list(chain(*entries)),
            },
            own.files,
        )
        return part if self.prior is None else self.prior.added_to(part)
