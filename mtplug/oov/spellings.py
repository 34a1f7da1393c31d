"""A word's candidate spellings, with what is known of them outside any context."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import regex

from mtplug._facade import unwrap
from mtplug.decoder.notices import named
from mtplug.decoder.text.style import Style
from mtplug.oov.context import ContextModel
from mtplug.text.normalize import normalize
from mtplug.text.orthography import orthography_of
from mtplug.text.scripts import script_of, scripts_in
from mtplug.transliteration.letters import is_too_long, mend
from mtplug.transliteration.ranking import Candidate
from mtplug.transliteration.transliterator import Transliterator

_N_CONSIDERED = 20
_MAX_REMEMBERED = 100_000
_MIN_SCRIPT_SHARE = 0.05
# The language model's opinion of a word that it knows replaces this much of the opinion of the
# transliterator's character model. The bonus makes up for that in a word that it lacks, and is
# larger where a lexicon has already counted against the word.
_PRIOR_WEIGHT = 0.4
_UNKNOWN_BONUS, _UNKNOWN_BONUS_WITH_LEXICON = 1.5, 6.5
_MIN_LOG_PRIOR, _MIN_PROBABILITY = -60.0, 1e-30
_log = logging.getLogger(__name__)


class Spelling(NamedTuple):
    text: str
    key: str  # Normalised.
    score: float  # A log probability, up to a constant for the word.
    forms: tuple[str, ...]  # The ways in which the language model holds it.
    is_known: bool  # To the language model or the lexicon.


class Speller:
    """A translator's `style` and `forms` give the spellings as that translator writes them."""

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
        self._dropped: set[str] = set()
        self._known: dict[tuple[str, int], list[Spelling]] = {}
        self.source_scripts, target_scripts = _scripts(transliterator)
        self.foreign_scripts = sorted({*self.source_scripts} - {*target_scripts})
        classes = "".join(rf"\p{{Script={script}}}" for script in self.foreign_scripts)
        self._unread = regex.compile(rf"[{classes}](?<=[\p{{L}}\p{{M}}])") if classes else None
        # Whether a known word's form shows its case, as it does not in lower-cased models.
        self.knows_case = context is not None and (
            context.is_cased or any(map(str.istitle, forms.values()))
        )

    def spell(self, words: Iterable[str], n: int, threads: int | None) -> dict[str, list[Spelling]]:
        """At least `n` are considered. A word with no letter to read is its own spelling."""
        size, distinct = max(n, _N_CONSIDERED), list(dict.fromkeys(words))
        known = self._known if len(self._known) < _MAX_REMEMBERED else {}
        new = [word for word in distinct if (word, size) not in known]
        readable = [word for word in new if not scripts_in(word).isdisjoint(self.source_scripts)]
        found = dict(zip(readable, self._weighed(readable, size, threads), strict=True))
        for word in new:
            known[word, size] = found.get(word, [self._spelling(word, 0.0)] if word else [])
        self._known = known
        return {word: known[word, size] for word in distinct}

    def log_likelihoods(self, word: str, texts: Iterable[str]) -> list[float]:
        """log p(word | text) for each text."""
        pairs = [(self._style.mend(word), text) for text in texts]
        return [score.log_conditional for score in self.transliterator.score(pairs, threads=1)]

    def _weighed(self, words: Sequence[str], n: int, threads: int | None) -> list[list[Spelling]]:
        results = unwrap(self.transliterator).stream(
            map(self._style.mend, words), n, threads=threads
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
        bonus = _UNKNOWN_BONUS_WITH_LEXICON if self._frequencies else _UNKNOWN_BONUS

        def weighed(spelling: Spelling) -> Spelling:
            gain = -_PRIOR_WEIGHT * priors[spelling.key] if spelling.forms else bonus
            return spelling._replace(score=spelling.score + gain)

        return [list(map(weighed, found)) for found in lists]

    def _distinct(self, word: str, candidates: Sequence[Candidate]) -> list[Spelling]:
        if is_too_long(word):
            return []
        totals: dict[str, float] = {}
        for text, probability in candidates:
            written = self._without_unread(text, word)
            if written.strip() and (probability or written != text):
                totals[written] = totals.get(written, 0.0) + max(probability, _MIN_PROBABILITY)
        is_own = bool(unwrap(self.transliterator).look_up(self._style.mend(word)))
        return [self._spelling(text, math.log(p), is_own=is_own) for text, p in totals.items()]

    def _without_unread(self, text: str, word: str) -> str:
        """The transliterator copies letters that it never saw. Drop a few; give up on many."""
        if self._unread is None or not self._unread.search(text):
            return text
        spelled = self._style.without_source_letters
        kept, n_dropped = self._unread.subn("", spelled(text))
        if 2 * n_dropped >= len(word) or not kept.strip():
            return ""
        self._dropped.update(c for c in self._unread.findall(text) if spelled(c) in ("", c))
        return kept

    def _spelling(self, text: str, score: float, *, is_own: bool = True) -> Spelling:
        """`is_own` text is the user's, from a dictionary or copied, and keeps its letters."""
        key = normalize(text)
        written = self._forms.get(key, text) if text == text.lower() and not is_own else text
        forms = () if self._context is None else self._context.forms(written, key)
        if not is_own:
            written = self._orthography.proper(written)
        return Spelling(written, key, score, forms, bool(forms) or key in self._frequencies)


def _scripts(transliterator: Transliterator) -> tuple[list[str], list[str]]:
    """The scripts that a model reads and writes, by the probability of each letter as a word.

    Counting letters would not do: a few stray pairs in a list bring in whole alphabets.
    """
    letters = [mend(letter) for letter in sorted(unwrap(transliterator).letters)]
    letters = [letter for letter in letters if script_of(letter)]
    spelled = unwrap(transliterator).stream(letters, 3, threads=1)
    pairs = [(letter, text) for letter, found in spelled for text, share in found if share]
    sides = defaultdict[str, float](float), defaultdict[str, float](float)
    for pair, score in zip(pairs, transliterator.score(pairs, threads=1), strict=True):
        for side, script in zip(sides, map(script_of, pair), strict=True):
            if script:
                side[script] += math.exp(score.log_joint)
    source, target = (
        sorted(name for name, p in side.items() if p >= _MIN_SCRIPT_SHARE * sum(side.values()))
        for side in sides
    )
    return source, target
