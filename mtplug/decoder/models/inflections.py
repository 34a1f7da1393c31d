"""Translating an unseen inflection by analogy with a seen one.

If stem+a and stem+b often translate as root+c and root+d, the four endings make a rule. An unseen
stem+a then takes a translation of stem+b, with c in place of d.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations
from os.path import commonprefix

from mtplug.decoder.models.phrase_table import PhraseTable

# All of these were set by judgement.
_MAX_ENDING = 4  # Letters.
_MIN_STEM = 3
_MIN_COUNT = 3  # The word pairs that must follow a rule.
_MIN_SHARE = 0.02
_N_TRANSLATIONS = 3  # Of each related word.
_MAX_FAMILY = 30  # More words than this share a prefix by chance.


class InflectionRules:
    """Rules, each a row of a, b, c, d and the share of (a, b) pairs that follow it."""

    def __init__(self, rows: Sequence[str] = ()) -> None:
        self.rows = list(rows)
        self._rules: dict[str, dict[str, list[tuple[str, str, float]]]] = {}
        for row in rows:
            unseen, seen, new, old, share = row.split("\t")
            self._rules.setdefault(unseen, {}).setdefault(seen, []).append((new, old, float(share)))

    @classmethod
    def learn(cls, table: PhraseTable) -> "InflectionRules":
        families: dict[str, list[tuple[str, str]]] = {}
        for number, word in enumerate(table.sources):
            if " " not in word:
                (target,) = table.translations(number, 1)
                for stem, ending in _stems_and_endings(word):
                    families.setdefault(stem, []).append((ending, target))
        pairs: Counter[tuple[str, str]] = Counter()
        rules: Counter[tuple[str, str, str, str]] = Counter()
        for family in (family for family in families.values() if len(family) <= _MAX_FAMILY):
            for (a, one), (b, other) in permutations(family, 2):
                if a[:1] != b[:1]:
                    pairs[a, b] += 1
                    size = len(commonprefix([one, other]))  # noqa: RUF071
                    if size >= max(2, len(one) - _MAX_ENDING, len(other) - _MAX_ENDING):
                        rules[a, b, one[size:], other[size:]] += 1
        shares = {rule: n / (pairs[rule[:2]] + 2) for rule, n in rules.items() if n >= _MIN_COUNT}
        return cls(
            [
                "\t".join([*rule, f"{share:.4f}"])
                for rule, share in shares.items()
                if share >= _MIN_SHARE
            ]
        )

    def guesses(self, word: str, table: PhraseTable) -> dict[str, float]:
        """Translations of `word` that the rules suggest, each with a probability."""
        found: dict[str, float] = {}
        for stem, ending in _stems_and_endings(word):
            rules = self._rules.get(ending)
            for relative in table.words_from(stem, _MAX_FAMILY) if rules else ():
                changes = (rules or {}).get(table.sources[relative][len(stem) :])
                for target, row in (
                    table.translations(relative, _N_TRANSLATIONS).items() if changes else ()
                ):
                    probability = float(table.values[row, 0] / (table.source_counts[relative] + 1))
                    for new, old, share in changes or ():
                        if target.endswith(old) and len(target) > len(old) + 1:
                            guess = " ".join((target.removesuffix(old) + new).split())
                            found[guess] = max(found.get(guess, 0.0), share * probability)
        return found


def _stems_and_endings(word: str) -> Iterator[tuple[str, str]]:
    for size in range(max(_MIN_STEM, len(word) - _MAX_ENDING), len(word) + 1):
        yield word[:size], word[size:]
