"""Whether training pairs are Hindi and Urdu, and the built-in model as their prior."""

from collections.abc import Mapping, Sequence
from itertools import islice

from mtplug.text.normalize import normalize
from mtplug.text.scripts import main_script
from mtplug.text.wordlists.reader import Row
from mtplug.transliteration.letters import letters_if_short
from mtplug.transliteration.prior import SpellingPrior, spelling_cost
from mtplug.transliteration.rules.builtin import builtin_engine, urdu_lexicon
from mtplug.transliteration.rules.rewriting import RewritingModel

# Other languages are written in these two scripts, so the rules must explain most of the pairs, and
# the targets must have Urdu's letters: next to none that it lacks, and some that Arabic and Persian
# lack. A very short list is excused the last. The numbers were set by judgement.
_SAMPLE_SIZE = 500
_MIN_EXPLAINED_SHARE, _MAX_FOREIGN_SHARE = 0.5, 0.03
_MAX_COST = 12.0
_OWN_LETTERS, _MAX_SHORT_LIST = frozenset("ٹڈڑںھے"), 20
_LETTERS = frozenset(normalize("ءآأؤئابپتثجچحخدذرزژسشصضطظعغفقکگلمنوہۂۃی ")) | _OWN_LETTERS


def builtin_prior(rows: Sequence[tuple[Row, float]]) -> SpellingPrior | None:
    """The prior for weighted training rows, or None if they are in other languages."""
    sample = [row for row, _ in islice(rows, 0, None, 1 + len(rows) // _SAMPLE_SIZE)]
    scripts = [main_script(row[side] for row in sample) for side in (0, 1)]
    if scripts != ["Devanagari", "Arabic"]:
        return None
    pairs = [(letters_if_short(row[0]), letters_if_short(row[1])) for row in sample]
    rules = builtin_engine().generator
    if not (isinstance(rules, RewritingModel) and _is_hindi_urdu(pairs, rules)):
        return None
    return SpellingPrior.of(rules, urdu_lexicon(), _counts(rows))


def _is_hindi_urdu(pairs: Sequence[tuple[str, str]], rules: RewritingModel) -> bool:
    n_explained = sum(spelling_cost(rules, *pair) < _MAX_COST for pair in pairs)
    letters = [{c for c in target if c.isalpha() and not c.isascii()} for _, target in pairs]
    return (
        n_explained >= _MIN_EXPLAINED_SHARE * len(pairs)
        and sum(not found <= _LETTERS for found in letters) <= _MAX_FOREIGN_SHARE * len(pairs)
        and (len(pairs) <= _MAX_SHORT_LIST or any(found & _OWN_LETTERS for found in letters))
    )


def _counts(rows: Sequence[tuple[Row, float]]) -> Mapping[str, Mapping[str, float]]:
    """The weights of each word's spellings. Of those that are one once normalised, the first."""
    counts: dict[str, dict[str, float]] = {}
    written: dict[str, str] = {}
    for row, weight in rows:
        source, target = letters_if_short(row[0]), letters_if_short(row[1])
        if source and target and weight > 0:
            found = counts.setdefault(source, {})
            text = written.setdefault(target, " ".join(row[1].split()))
            found[text] = found.get(text, 0.0) + weight
    return counts
