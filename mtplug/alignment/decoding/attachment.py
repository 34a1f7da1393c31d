"""Linking a function word that has no counterpart to the translation of the word it leans on.

In "on the table" and "на столе", "the" goes with "столе". Which words lean, and which way, is read
from the text: an article or a preposition hardly ever ends a clause, and a postposition hardly
ever begins one. A link is added only where there is no doubt about the word that is leaned on.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Int32s, Int64s
from mtplug.alignment.corpus.language import Description, at_ids
from mtplug.alignment.em.model import Model

_MIN_FUNCTION_SHARE = 0.001  # Of all tokens.
_MAX_CONTENT_SHARE = 0.003
_MIN_NULL_RATE = 0.13  # A word that is nearly always translated was missed, not left out.
_MAX_EDGE_RATE = 0.25  # Of that of the average word.


class Roles(NamedTuple):
    """By word."""

    leans: Int32s  # 1 on the next word, -1 on the one before, 0 on neither.
    is_content: Bools


class Side(NamedTuple):
    """One side of a shard, and the token on this side of each link."""

    words: Int32s
    starts: Int64s
    linked: Int64s


def find_roles(model: Model, side: int, words: Description) -> Roles:
    language = model.languages[side]
    frequencies, opening, closing = (at_ids(counts, words.ids) for counts in language.counts)
    by_chance = np.maximum(frequencies * language.closing_rate, 1e-9)
    opens, closes = (opening + 0.5) / by_chance, (closing + 0.5) / by_chance
    shares = frequencies / language.n_tokens
    is_function = ~words.is_sign & (shares >= _MIN_FUNCTION_SHARE)
    is_function &= model.null_rates(side, words.ids) >= _MIN_NULL_RATE
    is_function &= np.minimum(opens, closes) < _MAX_EDGE_RATE
    leans = np.where(closes <= opens, 1, -1) * is_function
    return Roles(leans.astype(np.int32), ~words.is_sign & (shares < _MAX_CONTENT_SHARE))


def attachments(roles: Roles, here: Side, there: Side) -> tuple[Int64s, Int64s]:
    """The unlinked tokens of this side to attach, and for each, the link that it joins."""
    n_tokens = len(here.words)
    n_links = np.bincount(here.linked, minlength=n_tokens)
    link_of = np.zeros(n_tokens, np.int64)
    link_of[here.linked] = np.arange(len(here.linked))
    is_first = _firsts(here)
    is_content = np.append(roles.is_content[here.words], False)

    tokens = np.flatnonzero((n_links == 0) & (roles.leans[here.words] != 0))
    heads = tokens + roles.leans[here.words[tokens]]
    is_inside = ~is_first[np.maximum(tokens, heads)]
    tokens, heads = tokens[is_inside], heads[is_inside]
    # In "the big house", the next word is not the one that is leaned on.
    is_in_doubt = (heads > tokens) & is_content[heads + 1] & ~is_first[heads + 1]
    is_clear = is_content[heads] & (n_links[heads] == 1) & ~is_in_doubt
    tokens, links = tokens[is_clear], link_of[heads[is_clear]]

    # An unlinked word before the translation may well be the missing counterpart.
    follows_link = _firsts(there)
    follows_link[there.linked + 1] = True
    is_free = follows_link[there.linked[links]]
    return tokens[is_free], links[is_free]


def _firsts(side: Side) -> Bools:
    """Which tokens begin a sentence, with one more past the end."""
    is_first = np.zeros(len(side.words) + 1, np.bool_)
    is_first[side.starts] = True
    return is_first
