"""A word's candidate spellings, with what is known of them outside any context."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import regex

from mtplug._facade import unwrap
from mtplug.decoder.notices import named
from mtplug.decoder.text.style import Style
from mtplug.oov.context import ContextModel
from mtplug.text.orthography import orthography_of
from mtplug.text.scripts import script_class, script_of, script_shares, scripts_in
from mtplug.text.tokens.protected import is_protected
from mtplug.transliteration.letters import is_too_long, mend
from mtplug.transliteration.ranking import Candidate
from mtplug.transliteration.transliterator import Transliterator

# These three were set by judgement.
_N_CONSIDERED = 20  # The language model chooses among at least this many spellings of a word.
_MAX_CACHED = 100_000  # The cache is emptied when it holds this many words.
_MIN_SCRIPT_SHARE = 0.05  # A script with a lower share is not one of the model's own.
# For a word that the language model knows, its score replaces this share of the log prior from the
# transliterator's character model. A word that it lacks gets a bonus to make up for that, which is
# larger if a lexicon has already penalised the word. All three were chosen on held-out text.
_PRIOR_WEIGHT = 0.4
_UNKNOWN_BONUS, _UNKNOWN_BONUS_WITH_LEXICON = 1.5, 6.5
_MIN_LOG_PRIOR, _MIN_PROBABILITY = -60.0, 1e-30
_log = logging.getLogger(__name__)


class ScoredSpelling(NamedTuple):
    """A candidate transliteration of an unknown word."""

    text: str
    key: str  # Normalised.
    score: float  # A log probability, up to a constant for the word.
    forms: tuple[str, ...]  # The ways in which the language model holds it.
    is_known: bool  # To the language model or the lexicon.


class SpellingGenerator:
    """Transliterates unknown words, and caches the results.

    With a translator's `style` and `forms`, spellings are written as that translator writes them.
    """

    def __init__(
        self,
        transliterator: Transliterator,
        context: ContextModel | None,
        style: Style,
        forms: Mapping[str, str],
    ) -> None:
        self.transliterator, self._context = transliterator, context
        self._style, self._forms = style, forms
        self._orthography = orthography_of(style.scripts, style.sign)
        self._frequencies = unwrap(transliterator).frequencies
        self.normalize = unwrap(transliterator).normalize
        self.is_turkish = unwrap(transliterator).writing.is_turkish
        self._dropped: set[str] = set()
        self._cache: dict[tuple[str, int], list[ScoredSpelling]] = {}
        self.source_scripts, target_scripts = _scripts(transliterator)
        self.foreign_scripts = sorted({*self.source_scripts} - {*target_scripts})
        foreign_letter = rf"{script_class(self.foreign_scripts)}(?<=[\p{{L}}\p{{M}}])"
        self._foreign_letter = regex.compile(foreign_letter) if self.foreign_scripts else None
        # Whether a known word's form shows its case, as it does not in lower-cased models.
        self.knows_case = context is not None and (
            context.is_cased or any(map(str.istitle, forms.values()))
        )

    def spell(
        self, words: Iterable[str], n: int, threads: int | None
    ) -> dict[str, list[ScoredSpelling]]:
        """Each word's `n` or more best spellings. Code, or a word in other letters, is copied."""
        size, distinct = max(n, _N_CONSIDERED), list(dict.fromkeys(words))
        known = self._cache if len(self._cache) < _MAX_CACHED else {}
        new = [word for word in distinct if (word, size) not in known]
        readable = [word for word in new if not scripts_in(word).isdisjoint(self.source_scripts)]
        readable = [word for word in readable if len(word) == 1 or not is_protected(word)]
        found = dict(zip(readable, self._scored_spellings(readable, size, threads), strict=True))
        for word in new:
            known[word, size] = found.get(word, [self._spelling(word, 0.0)] if word else [])
        self._cache = known
        return {word: known[word, size] for word in distinct}

    def log_likelihoods(self, word: str, texts: Iterable[str]) -> list[float]:
        """log p(word | text) for each text."""
        pairs = [(self._style.correct_typing(word), text) for text in texts]
        return [score.log_conditional for score in self.transliterator.score(pairs, threads=1)]

    def _scored_spellings(
        self, words: Sequence[str], n: int, threads: int | None
    ) -> list[list[ScoredSpelling]]:
        results = unwrap(self.transliterator).stream(
            map(self._style.correct_typing, words), n, threads=threads
        )
        n_dropped = len(self._dropped)
        lists = [self._distinct(word, found) for word, found in results]
        if len(self._dropped) > n_dropped:
            _log.warning("left out of words for lack of a spelling: %s", named(self._dropped))
        if self._context is None:
            return lists
        # Only the prior is wanted, so any short source will do.
        texts = list(
            {spelling.key: None for found in lists for spelling in found if spelling.forms}
        )
        scores = self.transliterator.score([(".", text) for text in texts], threads=threads)
        priors = {
            text: max(s.log_prior, _MIN_LOG_PRIOR) for text, s in zip(texts, scores, strict=True)
        }

        def adjusted(found: list[ScoredSpelling]) -> Iterator[ScoredSpelling]:
            # A lexicon that lists none of a word's spellings has penalised none of them.
            is_listed = any(spelling.key in self._frequencies for spelling in found)
            bonus = _UNKNOWN_BONUS_WITH_LEXICON if is_listed else _UNKNOWN_BONUS
            for spelling in found:
                gain = -_PRIOR_WEIGHT * priors[spelling.key] if spelling.forms else bonus
                yield spelling._replace(score=spelling.score + gain)

        return [list(adjusted(found)) for found in lists]

    def _distinct(self, word: str, candidates: Sequence[Candidate]) -> list[ScoredSpelling]:
        if is_too_long(word):
            return []
        totals: dict[str, float] = {}
        for text, probability in candidates:
            written = self._without_foreign_letters(text, word)
            if written.strip() and (probability or written != text):
                totals[written] = totals.get(written, 0.0) + max(probability, _MIN_PROBABILITY)
        is_verbatim = bool(unwrap(self.transliterator).look_up(self._style.correct_typing(word)))
        return [
            self._spelling(text, math.log(p), is_verbatim=is_verbatim) for text, p in totals.items()
        ]

    def _without_foreign_letters(self, text: str, word: str) -> str:
        """The transliterator copies letters that it never saw. Drop a few; give up on many."""
        if self._foreign_letter is None or not self._foreign_letter.search(text):
            return text
        spelled = self._style.without_source_letters
        kept, n_dropped = self._foreign_letter.subn("", spelled(text))
        if 2 * n_dropped >= len(word) or not kept.strip():
            return ""
        self._dropped.update(c for c in self._foreign_letter.findall(text) if spelled(c) in ("", c))
        return kept

    def _spelling(self, text: str, score: float, *, is_verbatim: bool = True) -> ScoredSpelling:
        """Verbatim text was copied or comes from the user's dictionary, and is not corrected."""
        key = self.normalize(text)
        written = self._forms.get(key, text) if text == text.lower() and not is_verbatim else text
        forms = (
            ()
            if self._context is None
            else self._context.forms(written, key, turkish=self.is_turkish)
        )
        if not is_verbatim:
            written = self._orthography.proper(written)
        return ScoredSpelling(
            text=written,
            key=key,
            score=score,
            forms=forms,
            is_known=bool(forms) or key in self._frequencies,
        )


def _scripts(transliterator: Transliterator) -> tuple[list[str], list[str]]:
    """The scripts that a model reads and writes, by the probability of each letter as a word.

    Counting letters would not do: a few stray pairs in a list bring in whole alphabets.
    """
    letters = [mend(letter) for letter in sorted(unwrap(transliterator).letters)]
    letters = [letter for letter in letters if script_of(letter)]
    spelled = unwrap(transliterator).stream(letters, 3, threads=1)
    pairs = [(letter, text) for letter, found in spelled for text, share in found if share]
    weights = [math.exp(score.log_joint) for score in transliterator.score(pairs, threads=1)]

    def scripts_of(texts: Iterable[str]) -> list[str]:
        shares = script_shares(zip(texts, weights, strict=True))
        return sorted(script for script, share in shares.items() if share >= _MIN_SCRIPT_SHARE)

    return scripts_of(letter for letter, _ in pairs), scripts_of(text for _, text in pairs)
