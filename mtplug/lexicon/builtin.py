"""The Hindi-Urdu lexicon that comes with mtplug, in both directions."""

from functools import cache

from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.lexicon.inversion import (
    inverted_entries,
    irregular_plurals,
    with_last_slot,
    with_unspaced,
    without_misspellings,
)
from mtplug.lexicon.variants import Variants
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
    tables["entries"] = [*tables["entries"], *data_lines(__package__, "hi-ur.verse.tsv")]
    return BilingualLexicon(tables, get_frequency_dict("ur"))


@cache
def urdu_hindi_lexicon() -> BilingualLexicon:
    """The same rows turned round, except for the Urdu lemmas that have rows of their own."""
    from wordfreq import get_frequency_dict

    def lines(name: str) -> list[str]:
        return list(data_lines(__package__, name))

    own, verse = lines("ur-hi.lexicon.tsv"), lines("hi-ur.verse.tsv")
    hindi, variants = get_frequency_dict("hi"), Variants(lines(_FILES["variants"]))
    rows = without_misspellings(lines(_FILES["entries"]), hindi, variants) + verse
    replaced = {row.partition("\t")[0] for row in own}
    turned = inverted_entries(rows, hindi, get_frequency_dict("ur"), always_kept=set(verse))
    kept = [row for row in turned if row.partition("\t")[0] not in replaced]
    inflections = [*lines(_FILES["target_inflections"]), *lines("ur-hi.inflections.tsv")]
    tables = {
        "entries": list(with_unspaced(own + kept)),
        # Urdu spells "they went" and "let us go" alike, and the second is far commoner.
        "source_inflections": [
            *with_last_slot(inflections, "verb", "perfective.fp"),
            *irregular_plurals(rows, inflections),
        ],
        "target_inflections": lines(_FILES["source_inflections"]),
        **{table: lines(f"ur-hi.{table}.tsv") for table in ("variants", "grammar", "cues")},
    }
    return BilingualLexicon(tables, hindi)
