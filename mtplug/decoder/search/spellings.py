"""Narrowing a word's candidates to its spellings, or to those that its vowel marks allow."""

import numpy as np

from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.search.candidates import CandidateColumns, PhraseCandidates
from mtplug.decoder.search.spans import Spans
from mtplug.ngram.counts import starts_of
from mtplug.text.normalize import VOWEL_MARKS


def single_words(spans: Spans) -> Spans:
    """Without the phrases of the table and the lexicon. The glossary's stay."""
    return [[span for span in arriving if span[1][0] != "phrase"] for arriving in spans]


def only_spellings(candidates: PhraseCandidates) -> PhraseCandidates:
    """Without the translations. The lexicon's order of senses then says nothing, and is dropped.

    A word that has no spelling at all keeps what it has.
    """
    columns = candidates.columns
    owners = np.repeat(np.arange(len(candidates.sources)), np.diff(candidates.starts))
    is_kept = columns.translit_probability > 0
    is_kept |= np.bincount(owners, is_kept, len(candidates.sources))[owners] == 0
    columns = columns._replace(lexicon_weight=np.zeros(len(owners)))
    return PhraseCandidates(
        sources=candidates.sources,
        starts=starts_of(np.bincount(owners[is_kept], minlength=len(candidates.sources))),
        items=[item for item, kept in zip(candidates.items, is_kept, strict=True) if kept],
        columns=CandidateColumns(*(column[is_kept] for column in columns)),
    )


def follow_vowel_marks(models: TranslatorModels, candidates: PhraseCandidates) -> None:
    """Take the lexicon's support from a spelling that the word's vowel marks rule out.

    The lexicon finds a word with or without its marks, but the transliterator reads them. A phrase
    yields to its words if the marks of the first are there to choose among several spellings.
    """
    lexicon, columns, starts = models.lexicon, candidates.columns, candidates.starts
    for number, (role, text) in enumerate(candidates.sources):
        word = text.partition(" ")[0]
        if lexicon is None or VOWEL_MARKS.isdisjoint(word[:-1]):
            continue
        spellings, places = lexicon.spellings(word), range(starts[number], starts[number + 1])
        if role == "phrase" and len(spellings) > 1:
            columns.lexicon_weight[places] = 0.0
        for place in places if columns.translit_probability[places].any() else ():
            is_ruled_out = not columns.translit_probability[place]
            if is_ruled_out and candidates.items[place].text in spellings:
                columns.lexicon_weight[place] = 0.0
