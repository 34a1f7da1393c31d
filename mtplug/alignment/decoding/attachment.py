"""Linking a function word that has no counterpart to the translation of its head.

In "on the table" and "на столе", the head of "the" is "table", so "the" goes with "столе". The text
shows which words have a head, and on which side: an article or a preposition hardly ever ends a
clause, and a postposition hardly ever begins one. A link is added only where the head is clear.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Int32s, Int64s
from mtplug.alignment.corpus.language import WordFeatures, at_ids
from mtplug.alignment.em.model import AlignmentModel
from mtplug.text.scripts import main_script

# These were chosen on the development sets of docs/benchmarks.md.
_MIN_FUNCTION_SHARE = 0.001  # Of all tokens.
_MAX_CONTENT_SHARE = 0.003
_MIN_NULL_RATE = 0.13  # A word that is nearly always translated was missed, not left out.
_MAX_EDGE_RATE = 0.25  # How often a function word may end or begin a clause, against the average.
_N_CHECKED_WORDS = 500


class WordRoles(NamedTuple):
    """The part that each word of one language plays in attachment."""

    head_offsets: Int32s  # 1 if the head is the next word, -1 if the one before, 0 if none.
    is_content: Bools


class LinkedSide(NamedTuple):
    """One side of a shard, and the token on this side of each link."""

    words: Int32s
    starts: Int64s
    linked: Int64s


def suits_attaching(words: Sequence[str]) -> bool:
    """Whether to attach by default, given some of the words of one side.

    In Chinese and Japanese, particles answer to the function words of other languages, and their
    gold links leave the rest unlinked. On `learn.gold`, under a sixth of the attached were right.
    """
    return main_script(words[:_N_CHECKED_WORDS]) not in ("Han", "Hiragana", "Katakana")


def find_roles(model: AlignmentModel, side: int, words: WordFeatures) -> WordRoles:
    """Tell function words from content words by their counts in the training text."""
    language = model.languages[side]
    frequencies, opening, closing = (at_ids(counts, words.ids) for counts in language.counts)
    expected = np.maximum(frequencies * language.closing_rate, 1e-9)
    opens, closes = (opening + 0.5) / expected, (closing + 0.5) / expected
    shares = frequencies / language.n_tokens
    is_function = ~words.is_punctuation & (shares >= _MIN_FUNCTION_SHARE)
    is_function &= model.null_rates(side, words.ids) >= _MIN_NULL_RATE
    is_function &= np.minimum(opens, closes) < _MAX_EDGE_RATE
    head_offsets = np.where(closes <= opens, 1, -1) * is_function
    return WordRoles(
        head_offsets=head_offsets.astype(np.int32),
        is_content=~words.is_punctuation & (shares < _MAX_CONTENT_SHARE),
    )


def attachments(roles: WordRoles, here: LinkedSide, there: LinkedSide) -> tuple[Int64s, Int64s]:
    """The unlinked tokens of this side to attach, and for each, the link that it joins."""
    n_tokens = len(here.words)
    n_links = np.bincount(here.linked, minlength=n_tokens)
    link_of = np.zeros(n_tokens, np.int64)
    link_of[here.linked] = np.arange(len(here.linked))
    is_first = _sentence_starts(here)
    is_content = np.append(roles.is_content[here.words], False)

    tokens = np.flatnonzero((n_links == 0) & (roles.head_offsets[here.words] != 0))
    heads = tokens + roles.head_offsets[here.words[tokens]]
    is_inside = ~is_first[np.maximum(tokens, heads)]
    tokens, heads = tokens[is_inside], heads[is_inside]
    # In "the big house", the next word is not the head.
    is_in_doubt = (heads > tokens) & is_content[heads + 1] & ~is_first[heads + 1]
    is_clear = is_content[heads] & (n_links[heads] == 1) & ~is_in_doubt
    tokens, links = tokens[is_clear], link_of[heads[is_clear]]

    # An unlinked word before the translation may well be the missing counterpart.
    follows_link = _sentence_starts(there)
    follows_link[there.linked + 1] = True
    is_free = follows_link[there.linked[links]]
    return tokens[is_free], links[is_free]


def _sentence_starts(side: LinkedSide) -> Bools:
    """Which tokens begin a sentence, with one more past the end."""
    is_first = np.zeros(len(side.words) + 1, np.bool_)
    is_first[side.starts] = True
    return is_first
