"""The public `Transliterator`, which stands in front of a `TransliterationEngine`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from mtplug._errors import UsageError
from mtplug._facade import Facade
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import save_model
from mtplug.text.lines import Text, check_one_stdin
from mtplug.text.wordlists.reader import Columns, WordList
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.pair_scores import PairScore, score_pairs
from mtplug.transliteration.ranking import Candidate
from mtplug.transliteration.rules.builtin import builtin_engine
from mtplug.transliteration.storing import PART, load_engine


class Transliterator(Facade[TransliterationEngine]):
    """Spells words in another script. See `train_transliterator`, `load` or `builtin`."""

    def __init__(self, _engine: TransliterationEngine) -> None:
        if not isinstance(_engine, TransliterationEngine):
            raise UsageError("use Transliterator.load(path) or train_transliterator(pairs)")
        super().__init__(_engine)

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
        engine = load_engine(path)
        if converters:
            from mtplug.transliteration.converters import add_converters  # Few models need it.

            add_converters(engine, converters)
        engine.add_lists(lexicon, dictionary)
        return cls(engine)

    @classmethod
    def builtin(
        cls, *, to: str = "ur", lexicon: WordList | None = None, dictionary: WordList | None = None
    ) -> "Transliterator":
        """The model that comes with mtplug: from Hindi to Urdu, or with ``to="hi"`` the other way.

        The other options are those of `load`.
        """
        check_one_stdin(lexicon, dictionary)
        engine = builtin_engine(to)
        engine.add_lists(lexicon, dictionary)
        return cls(engine)

    def save(self, path: PathName) -> None:
        """Write a model folder, with the lexicon and the dictionary."""
        save_model(path, PART, {PART: self._inner.to_part()})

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
        rows = self._inner.read(words, columns, supplements)
        results = self._inner.stream(
            rows, n, min_ratio=min_ratio, max_mass=max_mass, threads=threads
        )
        return [candidates for _, candidates in results]

    def score(
        self, pairs: Iterable[Sequence[str]], *, threads: int | None = None
    ) -> list[PairScore]:
        """The probabilities of each ``(source, target)`` pair under the character models alone.

        Smoothing gives every pair some probability, unless a side is empty or has over 64
        characters: then all three logarithms are minus infinity.
        """
        return score_pairs(self._inner, pairs, threads)


Converters: TypeAlias = Mapping[str, Transliterator | WordList]
