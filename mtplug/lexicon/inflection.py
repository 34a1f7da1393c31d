"""The inflections of one language. The head of `data/hi.inflections.tsv` describes the rows."""

from collections.abc import Iterable

BASE = "base"  # The one slot of a word that does not inflect.


class Paradigms:
    """Makes the forms of a lemma, and finds the lemmas that a form may come from.

    A form fills a slot, such as "oblique" or "perfective.f". A phrase inflects its last word.
    """

    def __init__(self, rows: Iterable[str]) -> None:
        self.slots: dict[str, list[str]] = {}  # By part of speech. The first is the lemma's.
        self._paradigms: dict[tuple[str, str], dict[str, list[str]]] = {}
        self._lemma_endings: dict[str, dict[str, None]] = {}  # By the ending of a form.
        for row in rows:
            tag, lemma_endings, cells = row.split("\t")
            if tag == "slots":
                self.slots[lemma_endings] = cells.split()
            else:
                for lemma_ending in lemma_endings.split():
                    self._add(tag, _ending(lemma_ending), cells.split())
        self._longest = max(map(len, self._lemma_endings), default=0)

    def _add(self, tag: str, lemma_ending: str, cells: list[str]) -> None:
        kept = lemma_ending.removeprefix("^")
        endings = [[_ending(one).replace("~", kept) for one in cell.split("/")] for cell in cells]
        slots = self.slots[tag.partition(".")[0]]
        self._paradigms[tag, lemma_ending] = dict(zip(slots, endings, strict=True))
        for alternatives in endings:
            for ending in alternatives:
                if ending != kept:  # Every form is tried as a lemma anyway.
                    self._lemma_endings.setdefault(ending, {})[kept] = None

    def forms(self, lemma: str, part_of_speech: str, gender: str = "") -> dict[str, list[str]]:
        """Each slot's forms, the usual one first."""
        if part_of_speech not in self.slots:
            return {BASE: [lemma]}
        tag = f"{part_of_speech}.{gender}" if gender else part_of_speech
        word = "^" + lemma.rpartition(" ")[2]
        for start in range(len(word) + 1):
            if paradigm := self._paradigms.get((tag, word[start:])):
                stem = lemma.removesuffix(word[start:].removeprefix("^"))
                return {slot: [stem + one for one in found] for slot, found in paradigm.items()}
        return {slot: [lemma] for slot in self.slots[part_of_speech]}

    def possible_lemmas(self, form: str) -> list[str]:
        """Every lemma that could have this form, among many that do not exist."""
        lemmas = [form]
        for cut in range(max(len(form) - self._longest, 0), len(form) + 1):
            if endings := self._lemma_endings.get(form[cut:]):
                lemmas += map(form[:cut].__add__, endings)
        return lemmas


def _ending(cell: str) -> str:
    return cell.replace("_", "").replace("+", " ")
