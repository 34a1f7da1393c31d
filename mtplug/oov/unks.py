"""Which source words each `<unk>` of a line stands for."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mtplug.oov.inputs import OutputLine
from mtplug.oov.subwords import whole_words
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.tokens.escaping import unescape

UNK = re.compile(r"<unk>|&lt;unk&gt;|\[unk\]|⁇", re.IGNORECASE)
_PUNCTUATION = re.compile(r"""[.,;:!?…।॥۔،؟。、"'()\-]*""")
_POSSESSIVE = re.compile(r"(?:['’]|&apos;)s\b")


class Explained(NamedTuple):
    """The text that an `<unk>` stands for, and its source position. It may have neither."""

    word: str = ""
    origin: int | None = None


def explain_unks(line: OutputLine, places: Sequence[int]) -> Iterator[Explained]:
    """Each `<unk>` stands for the linked source words that no other one has taken.

    `places` holds the position of the token of each. A source word that is also linked to a real
    output word is used only if there is no other, and a symbol only if nothing else has copied it.
    """
    source = whole_words(line.source or [])
    words = [unescape(word) for _, word in source]
    links = {(source[i][0], j) for i, j in line.links or []}
    translated = {i for i, j in links if j not in places}
    tokens, taken = split_tokens(line.text), set[int]()
    for place in dict.fromkeys(places):
        linked = sorted({i for i, j in links if j == place} - taken)
        symbols = [
            i for i in linked if i not in translated and not _PUNCTUATION.fullmatch(words[i])
        ]
        linked = [i for i in linked if any(map(str.isalnum, words[i]))] or symbols
        own = [i for i in linked if i not in translated] or linked[:1]
        wanted_later = {i for i, j in links if j > place and j in places}
        own = own[:1] + [i for i in own[1:] if i not in wanted_later]
        taken.update(own)
        text = " ".join(words[i] for i in own)
        for word in _shares(tokens[place], text, opens_source=own[:1] == [0]):
            yield Explained(word=word, origin=own[0]) if word else Explained()


def _shares(token: str, text: str, *, opens_source: bool) -> list[str]:
    """What is left of the source `text` for each `<unk>` in an output token.

    The system may have translated part of a compound, as `анти-<unk>` does of `anti-Thompson`.
    """
    before, *between, after = UNK.split(token)
    if _POSSESSIVE.match(after) and _POSSESSIVE.match(text, len(text) - 2):
        text = text[:-2]
    pieces = re.split(r"([- ])", text)  # Words, with what parts them in between.
    for affix in re.findall(r"[^\W_]+", unescape(before)):
        if len(pieces) > 1 and _may_translate(affix.title() if opens_source else affix, pieces[0]):
            pieces, opens_source = pieces[2:], False
    for affix in reversed(re.findall(r"-([^\W_]+)", after)):
        if len(pieces) > 1 and _may_translate(affix, pieces[-1]):
            pieces = pieces[:-2]
    n_first = 2 * len(between)  # Each takes one word, and the last takes all that remain.
    shares = [*pieces[:n_first:2], "".join(pieces[n_first:])]
    return shares + [""] * (len(between) + 1 - len(shares))


def _may_translate(affix: str, part: str) -> bool:
    """An affix in small letters does not translate a name, as in `ex-<unk>` for Jean-Paul."""
    return not (affix.islower() and part[:1].isupper())
