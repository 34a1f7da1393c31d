"""The Hindi-Urdu lexicon that comes with mtplug."""

from functools import cache

from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.text.data_files import data_lines

_FILES = {
    "entries": "hi-ur.lexicon.tsv",
    "variants": "hi-ur.variants.tsv",
    "source_inflections": "hi.inflections.tsv",
    "target_inflections": "ur.inflections.tsv",
    "grammar": "hi-ur.grammar.tsv",
    "cues": "hi-ur.cues.tsv",
}


@cache
def hindi_urdu_lexicon() -> BilingualLexicon:
    from wordfreq import get_frequency_dict

    tables = {table: data_lines(__package__, name) for table, name in _FILES.items()}
    return BilingualLexicon(tables, get_frequency_dict("ur"))
