"""The rows of a lexicon. The head of `data/hi-ur.lexicon.tsv` describes their format."""

from typing import NamedTuple

PARTS_OF_SPEECH = ("noun", "name", "adj", "adv", "verb", "func", "phrase")
GENDERS = ("m", "f")


class Sense(NamedTuple):
    """One translation of a lemma."""

    lemma: str
    is_spelling: bool  # Whether it is the same word in the other script.
    gender: str  # Empty unless it is a noun.
    plural: str  # Empty unless it is irregular.


class Entry(NamedTuple):
    """A source word or fixed phrase, with its translations, likeliest first."""

    lemma: str
    part_of_speech: str
    gender: str  # Empty unless it is a noun.
    senses: tuple[Sense, ...]


def parse_entry(row: str) -> Entry:
    """The entry of one row. A malformed row raises ValueError."""
    lemma, tag, *cells = row.split("\t")
    part_of_speech, _, gender = tag.partition(".")
    senses = tuple(map(_parse_sense, cells))
    allowed = GENDERS if part_of_speech == "noun" else ("",)
    if not (
        part_of_speech in PARTS_OF_SPEECH
        and gender in allowed
        and senses
        and all(sense.lemma and sense.gender in allowed for sense in senses)
    ):
        raise ValueError(f"the lexicon's row for {lemma} is malformed")
    return Entry(lemma=lemma, part_of_speech=part_of_speech, gender=gender, senses=senses)


def _parse_sense(cell: str) -> Sense:
    lemma, gender, plural, *_ = (*cell.removeprefix("=").split("/"), "", "")
    return Sense(lemma=lemma, is_spelling=cell.startswith("="), gender=gender, plural=plural)
