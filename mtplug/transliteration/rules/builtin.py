"""The built-in Hindi-to-Urdu transliterator: written rules, exceptions, and Urdu word frequencies.

It is put together from readable files at each start, which is quicker than training or compiling.
"""

from functools import cache

from mtplug.text.data_files import data_lines
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.inputs.lists import grouped, key_of
from mtplug.transliteration.ranking import Lexicon
from mtplug.transliteration.rules.rewriting import RewritingModel

# The words of mtplug's own list count about as much as the rarest words in wordfreq.
_OWN_FREQUENCY = 1e-6
# These take the place of `ranking.LEXICON_WEIGHTS`. They were set by judgement.
_LEXICON_WEIGHTS = (3.0, 0.75)


def builtin_engine() -> TransliterationEngine:
    """The Hindi-to-Urdu transliterator that comes with mtplug."""
    lexicon = urdu_lexicon()
    generator = RewritingModel(data_lines(__package__, "hi-ur.rules.tsv"), lexicon.frequencies)
    dictionary = grouped((key_of(word), spelling) for word, spelling in exceptions())
    engine = TransliterationEngine(generator, lexicon, dictionary)
    engine.weights[-2:] = _LEXICON_WEIGHTS
    return engine


def exceptions() -> list[tuple[str, str]]:
    """Hindi words that the rules would misspell, with their spellings."""
    rows = (line.split("\t") for line in data_lines(__package__, "hi-ur.exceptions.tsv"))
    return [(word, spelling) for word, spelling in rows]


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
