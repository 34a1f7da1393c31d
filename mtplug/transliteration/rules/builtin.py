"""The built-in Hindi-Urdu transliterators: written rules, the lexicon, and word frequencies.

Each is put together from readable files at each start, which is quicker than training or compiling.
"""

from functools import cache

from mtplug._checks import check_choice
from mtplug.lexicon.builtin import hindi_urdu_lexicon, urdu_hindi_lexicon
from mtplug.text.data_files import data_lines
from mtplug.text.normalize import normalize_marked
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.ranking import Lexicon
from mtplug.transliteration.rules.rewriting import RewritingModel
from mtplug.transliteration.rules.vowels import VowelRestoringModel

# The words of mtplug's own list count about as much as the rarest words in wordfreq.
_OWN_FREQUENCY = 1e-6
# These take the place of `ranking.LEXICON_WEIGHTS`. They were set by judgement.
_LEXICON_WEIGHTS = (3.0, 0.75)
_HINDI_LEXICON_WEIGHTS = (3.0, 0.75)  # These were chosen on development text.


def builtin_engine(to: str = "ur") -> TransliterationEngine:
    """The transliterator that comes with mtplug, from Hindi to Urdu or the other way."""
    check_choice("to", to, ("ur", "hi"))
    if to == "hi":
        return _hindi_engine()
    lexicon = urdu_lexicon()
    rules = data_lines(__package__, "hi-ur.rules.tsv")
    generator = RewritingModel(rules, lexicon.frequencies, hindi_urdu_lexicon())
    engine = TransliterationEngine(generator, lexicon)
    engine.weights[-2:] = _LEXICON_WEIGHTS
    return engine


def _hindi_engine() -> TransliterationEngine:
    lexicon, rules = hindi_lexicon(), data_lines(__package__, "ur-hi.rules.tsv")
    generator = VowelRestoringModel(rules, lexicon.frequencies, urdu_hindi_lexicon())
    engine = TransliterationEngine(generator, lexicon)
    engine.weights[-2:], engine.normalize = _HINDI_LEXICON_WEIGHTS, normalize_marked
    return engine


@cache
def hindi_lexicon() -> Lexicon:
    """Hindi words, each with its share of running text. wordfreq has normalised them."""
    from wordfreq import get_frequency_dict

    listed = get_frequency_dict("hi").items()
    return Lexicon({word: share for word, share in listed if "\u0904" < word[0] < "\u0958"})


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
