"""The built-in Hindi-to-Urdu transliterator: written rules, the lexicon, and Urdu word frequencies.

It is put together from readable files at each start, which is quicker than training or compiling.
"""

from functools import cache

from mtplug.lexicon.builtin import hindi_urdu_lexicon
from mtplug.text.data_files import data_lines
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.ranking import Lexicon
from mtplug.transliteration.rules.rewriting import RewritingModel

# The words of mtplug's own list count about as much as the rarest words in wordfreq.
_OWN_FREQUENCY = 1e-6
# These take the place of `ranking.LEXICON_WEIGHTS`. They were set by judgement.
_LEXICON_WEIGHTS = (3.0, 0.75)


def builtin_engine() -> TransliterationEngine:
    """The Hindi-to-Urdu transliterator that comes with mtplug."""
    lexicon = urdu_lexicon()
    rules = data_lines(__package__, "hi-ur.rules.tsv")
    generator = RewritingModel(rules, lexicon.frequencies, hindi_urdu_lexicon())
    engine = TransliterationEngine(generator, lexicon)
    engine.weights[-2:] = _LEXICON_WEIGHTS
    return engine


@cache
def urdu_lexicon() -> Lexicon:
    """Normalised Urdu words, each with its share of running text."""
    from wordfreq import get_frequency_dict

    own = [
        (word, _OWN_FREQUENCY)
        for line in data_lines(__package__, "ur.words.txt")
        for word in line.split()
    ]
    listed = [item for item in get_frequency_dict("ur").items() if not item[0].isascii()]
    return Lexicon.of(listed + own)
