"""Turning a lexicon round, so that its targets become the lemmas.

By Bayes' rule, a translation weighs its own frequency times the chance that it is the source of
the lemma. One that is far rarer than the lemma cannot be its usual translation, and is left out.
"""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter

from mtplug.lexicon.inflection import Paradigms
from mtplug.lexicon.variants import Variants

# The least weight of a translation, as a share of the frequency of a word, or of a phrase's rarest
# word. These and the next five were chosen on Hindi-Urdu development text.
_MIN_SHARE, _MIN_PHRASE_SHARE = 0.05, 0.03
_MIN_SPELLING_SHARE = 0.01  # A rarer spelling is left to the rules.
_DECAY = 0.3  # The chance of each later target of a row, beside the one before it.
_ROW_DECAY = 0.1  # That of each later row of a lemma.
_PHRASE_SHARE = 0.05  # A phrase's frequency, as a share of its rarest word's.
_SPELLING_GAIN = 1.5
_UNLISTED = 3e-7  # The frequency of a word that a list lacks.
_MAX_SENSES = 3
_SLIP_RATIO = 4.0  # How much commoner a word is than a misspelling of it. Set by judgement.
_NON_JOINING = frozenset("اآدڈذرڑزژو")
_MIN_PART = 3  # A shorter second word would often make another word. Set by judgement.


def inverted_entries(
    rows: Sequence[str],
    sources: Mapping[str, float],
    targets: Mapping[str, float],
    *,
    always_kept: Container[str] = (),
) -> list[str]:
    """The rows of the other direction. The mappings give the word frequencies of the two sides.

    The rows in `always_kept` are turned round however rare their lemmas are.
    """
    senses: dict[tuple[str, str], list[tuple[float, str]]] = {}
    plurals = set(re.findall(r"/[mf]/([^\t\n]+)", "\n".join(rows)))
    n_earlier: dict[str, int] = {}
    for row in rows:
        source, tag, *cells = row.split("\t")
        part_of_speech, _, gender = tag.partition(".")
        scale = _PHRASE_SHARE if " " in source and tag != "name" else 1.0
        rank = n_earlier[source] = n_earlier.get(source, -1) + 1
        weight = scale * _frequency(source, sources) * _ROW_DECAY**rank
        own = f"{source}/{gender}" if gender else source
        for cell in cells:
            lemma, *noun = cell.removeprefix("=").split("/")
            key = lemma, f"{part_of_speech}.{noun[0]}" if noun else tag
            sense, share = (weight, own), _MIN_SHARE
            if cell[0] == "=":
                sense, share = (weight * _SPELLING_GAIN, "=" + own), _MIN_SPELLING_SHARE
                if lemma in plurals:  # As a noun, it would hide the row of its singular.
                    key, sense = (lemma, "adv"), (weight, "=" + source)
            if " " in lemma:
                share = scale * _MIN_PHRASE_SHARE
            if weight >= share * _frequency(lemma, targets) or row in always_kept:
                senses.setdefault(key, []).append(sense)
            weight *= _DECAY
    turned = []
    for (lemma, tag), found in senses.items():
        weight, text = found[0]
        if len(found) > 1:
            found.sort(key=itemgetter(0), reverse=True)
            weight = found[0][0]
            text = "\t".join(dict.fromkeys([cell for _, cell in found[:_MAX_SENSES]]))
        turned.append((weight, f"{lemma}\t{tag}\t{text}"))
    return [row for _, row in sorted(turned, key=itemgetter(0), reverse=True)]


def without_misspellings(
    rows: Sequence[str], frequencies: Mapping[str, float], variants: Variants
) -> list[str]:
    """Leave out a row that only spells its lemma, if that is a slip for a far commoner word."""
    loose = variants.loosen("\n".join(frequencies)).split("\n")
    # The list is in falling order, so the commonest word of each loose form is written last.
    commonest = dict(zip(reversed(loose), reversed(list(frequencies.values())), strict=True))
    lemmas = [row.partition("\t")[0] for row in rows]
    keys = variants.loosen("\n".join(lemmas)).split("\n")
    return [
        row
        for row, lemma, key in zip(rows, lemmas, keys, strict=True)
        if "\t=" not in row
        or commonest.get(key, 0.0) <= _SLIP_RATIO * frequencies.get(lemma, _UNLISTED)
        or row.count("\t") > 2
    ]


def with_unspaced(rows: Iterable[str]) -> Iterator[str]:
    """Each row, and again without the space if its lemma is two words that are often run together.

    Urdu writers leave the space out where the first word ends in a letter that does not join.
    """
    for row in rows:
        yield row
        lemma, _, rest = row.partition("\t")
        first, _, second = lemma.partition(" ")
        if len(second) >= _MIN_PART and first[-1] in _NON_JOINING and " " not in second:
            yield f"{first}{second}\t{rest}"


def irregular_plurals(rows: Iterable[str], inflections: Sequence[str]) -> Iterator[str]:
    """Rows of inflections that add the targets' irregular plurals to their regular ones."""
    paradigms, plurals = Paradigms(inflections), dict[tuple[str, str], dict[str, None]]()
    for row in rows:
        for cell in row.split("\t")[2:] if row.count("/") > 1 else ():
            if cell.count("/") == 2:
                lemma, gender, plural = cell.removeprefix("=").split("/")
                start, space, last = lemma.rpartition(" ")
                if plural.startswith(start + space) and " " not in plural[len(start + space) :]:
                    plurals.setdefault((last, gender), {})[plural.rpartition(" ")[2]] = None
    for (lemma, gender), irregular in plurals.items():
        forms = paradigms.forms(lemma, "noun", gender)
        cells = (
            "/".join([*forms[slot], *irregular] if "plural" in slot else forms[slot])
            for slot in forms
        )
        yield f"noun.{gender}\t^{lemma}\t{' '.join(cells)}"


def with_last_slot(inflections: Iterable[str], part_of_speech: str, slot: str) -> Iterator[str]:
    """The same inflections, in which a form is taken to fill `slot` only if it fills no other."""
    place = 0
    for row in inflections:
        tag, endings, text = row.split("\t")
        if part_of_speech in (tag, endings):
            cells = text.split()
            place = cells.index(slot) if tag == "slots" else place
            cells.append(cells.pop(place))
            text = " ".join(cells)
        yield f"{tag}\t{endings}\t{text}"


def _frequency(text: str, frequencies: Mapping[str, float]) -> float:
    if " " not in text:
        return frequencies.get(text, _UNLISTED)
    return min([frequencies.get(word, _UNLISTED) for word in text.split()])
