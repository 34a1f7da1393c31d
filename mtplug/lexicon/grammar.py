"""A language pair's function words. The head of `data/hi-ur.grammar.tsv` describes the rows."""

from collections.abc import Callable, Iterable
from typing import Literal, TypeAlias

# The forms of a word that agrees: masculine or feminine, and p for the plural.
CELLS = ("m", "mp", "f", "fp")

Trait: TypeAlias = Literal[
    "oblique",  # A determiner that puts its noun in the oblique case.
    "direct",  # One that does not.
    "plural",  # One that shows its noun to be plural.
    "singular",
    "neutral",  # A pronoun that leaves agreement to the predicate: "this was a challenge".
    "relative",  # A pronoun that stands for the noun before it.
    "ergative",  # It marks an agent, so the verb agrees with the object.
    "adverbial",  # A noun that is seldom the subject or object, such as "year".
    "person",  # A noun that may take plural forms out of respect.
    "honoured",  # One that nearly always does.
    "named",  # A noun that often has its name after it: "the capital Delhi".
    "head",  # A noun that often ends a compound, such as "system".
    "title",  # A name comes after it.
    "surname",  # A name comes before it.
    "homograph",  # A verb form that is spelled like a word which may stand in the same place.
    "copula",
    "auxiliary",  # A verb that may follow the stem of another.
    "light",  # One that makes a verb of a noun or an adjective.
    "passive",  # One that makes the passive, after a perfective.
    "obligation",  # One that lets an infinitive before it agree with the object.
    "intransitive",
]


class Grammar:
    """The rows of a grammar file, under the keys that `key` makes."""

    def __init__(self, rows: Iterable[str], key: Callable[[str], str]) -> None:
        self.tags: dict[str, str] = {}
        self.traits: dict[str, set[str]] = {}
        self.cells: dict[str, set[str]] = {}  # Those that a function word may fill.
        self.lemmas: dict[str, str] = {}
        self.target_forms: dict[str, dict[str, str]] = {}  # Its translation in each cell.
        self.target_plurals: set[str] = set()
        self.target_objects: dict[str, str] = {}  # Each with its gender.
        self.inflects_loans = False  # Whether the target does so where the source does not.
        for row in rows:
            kind, first, *rest = row.split("\t")
            if kind == "plural":
                self.target_plurals.update(first.split())
            elif kind == "object":
                self.target_objects.update(dict.fromkeys(rest[0].split(), first))
            elif kind == "inflect":
                self.inflects_loans = first == "loans"
            elif kind == "is":
                for word in key(rest[0]).split():
                    self.traits.setdefault(word, set()).add(first)
            else:
                words = [word.replace("+", " ") for word in key(first).split()]
                self.tags.update(dict.fromkeys(words, kind))
                for cell, word in zip(CELLS, words, strict=True) if rest else ():
                    self.cells.setdefault(word, set()).add(cell)
                    self.lemmas[word] = words[0]
                    self.target_forms[word] = dict(zip(CELLS, rest[0].split(), strict=True))
