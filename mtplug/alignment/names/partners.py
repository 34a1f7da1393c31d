"""Finding each name's counterpart, from its posteriors, its spelling and its capitals."""

import numpy as np

from mtplug._arrays import Bools, Float32s, Float64s, Int64s
from mtplug.alignment.names.cells import Cells
from mtplug.alignment.names.spelling import PART_SEPARATOR, spelling_scores
from mtplug.alignment.names.tokens import ShardTokens
from mtplug.mining.lattice.alphabet import letters_of
from mtplug.mining.mixture.model import Mixture
from mtplug.mining.pairs import WordPairs

NOBODY = -1
# The constants were set from the errors on unlabelled Korean, Hungarian and Russian text, and
# checked on the `learn.gold` lines of six language pairs, where neighbouring values scored alike.
LIKELY_SPELLING, CLEAR_SPELLING = 4.0, 6.0  # In nats, like the next five.
_CAPITAL_BONUS = 3.0  # For two words that both have a capital inside their sentences.
_ACRONYM_BONUS = 4.0
_AGREEMENT_BONUS = 2.0  # For a link that both directions are sure of.
_MIN_SCORE = -0.8  # About the log of the posterior at which a link is chosen.
_JOINING_GAIN = 3.0  # How much better two words must spell a token than one of them does.
_MISSED_RATE = 0.05  # How often the model misses a link of two words that occur once.
_MAX_PIECE_FREQUENCY = 10  # A more frequent word with no capital is no piece of a name.
_MAX_LOOSE_AGREEMENT = 0.2
_MIN_COMPOUND_EXCESS = 4  # How many letters a compound has beyond one of its counterparts.
_N_ROUNDS = 3


class Partners:
    """Each token's main counterpart, or NOBODY, and how alike the two are spelled."""

    def __init__(self, tokens: ShardTokens, cells: Cells) -> None:
        """Pair tokens one to one, the best cells first, so that two names never share a word."""
        self._tokens = tokens
        self.of: Int64s = np.full(len(tokens), NOBODY)
        self.spellings: Float64s = np.zeros(len(tokens))
        self.is_piece: Bools = np.zeros(len(tokens), np.bool_)  # It shares its neighbour's.
        scores = _scores(tokens, cells)
        rows = np.flatnonzero(scores > _MIN_SCORE)
        for _ in range(_N_ROUNDS):
            is_best = _is_best(cells.sources[rows], scores[rows], len(tokens))
            best = cells.select(
                rows[is_best & _is_best(cells.targets[rows], scores[rows], len(tokens))]
            )
            self.of[best.sources], self.of[best.targets] = best.targets, best.sources
            self.spellings[best.sources] = self.spellings[best.targets] = best.spellings
            is_free = self.of == NOBODY
            rows = rows[is_free[cells.sources[rows]] & is_free[cells.targets[rows]]]

    def join_by_spelling(self, mixture: Mixture | None, is_firm: Bools) -> None:
        """Give a word its neighbour's partner if both together spell it: "Baton Rouge"."""
        tokens = self._tokens
        is_named = (self.of != NOBODY) & (tokens.may_be_name | tokens.may_be_name[self.of])
        may_be_piece = tokens.is_capitalized | (tokens.frequencies <= _MAX_PIECE_FREQUENCY)
        may_be_piece &= ~is_firm
        for step in (1, -1):
            heads, pieces = tokens.neighbours(np.flatnonzero(is_named), step)
            is_open = may_be_piece[pieces] & (self.spellings[pieces] < LIKELY_SPELLING)
            heads, pieces = heads[is_open], pieces[is_open]
            scores = spelling_scores(mixture, self._joined_pairs(heads, pieces))
            gains = scores >= np.maximum(self.spellings[heads] + _JOINING_GAIN, CLEAR_SPELLING)
            self._share(heads[gains], pieces[gains])
            self.spellings[pieces[gains]] = scores[gains]

    def join_compounds(self, agreements: Float32s) -> None:
        """Give a loose name its neighbour's partner if that is a compound: "Canary Islands".

        `agreements` has the agreement of each token's firmest link.
        """
        tokens = self._tokens
        is_loose = (agreements < _MAX_LOOSE_AGREEMENT) & (self.spellings < LIKELY_SPELLING)
        for step in (-1, 1):
            pieces, heads = tokens.neighbours(
                np.flatnonzero(tokens.is_name & is_loose & ~self.is_piece), step
            )
            has_head = tokens.is_capitalized[heads] & (self.of[heads] != NOBODY)
            heads, pieces = heads[has_head], pieces[has_head]
            # Length alone is too weak a sign to take a name from a partner of its own.
            is_compound = self._have_parts(self.of[heads])
            is_compound |= self.are_compounds(self.of[heads]) & (self.of[pieces] == NOBODY)
            self._share(heads[is_compound], pieces[is_compound])

    def are_compounds(self, tokens: Int64s) -> Bools:
        """Which of these tokens hold more than their partners: a hyphen, or many more letters."""
        forms, others = self._tokens.forms(tokens), self._tokens.forms(self.of[tokens])
        excess = _n_letters(forms) - _n_letters(others)
        # What a clearly spelled name has left over is its suffix.
        is_long = (excess >= _MIN_COMPOUND_EXCESS) & (self.spellings[tokens] < CLEAR_SPELLING)
        return np.asarray(self._have_parts(tokens) | is_long)

    def _have_parts(self, tokens: Int64s) -> Bools:
        return np.array(list(map(PART_SEPARATOR.search, self._tokens.forms(tokens))), np.bool_)

    def _share(self, heads: Int64s, pieces: Int64s) -> None:
        shared, earlier = self.of[heads], self.of[pieces]
        self.of[earlier[(earlier != NOBODY) & (self.of[earlier] == pieces)]] = NOBODY
        self.of[pieces], self.is_piece[pieces] = shared, True

    def _joined_pairs(self, heads: Int64s, pieces: Int64s) -> WordPairs:
        """Each two neighbours as one word, paired with the head's partner."""
        forms = self._tokens.forms
        firsts, seconds = forms(np.minimum(heads, pieces)), forms(np.maximum(heads, pieces))
        wholes = [PART_SEPARATOR.sub("", form) or form for form in forms(self.of[heads])]
        sides = (heads < self._tokens.n_source).tolist()
        return WordPairs.of(
            (first + second, whole) if is_source else (whole, first + second)
            for first, second, whole, is_source in zip(firsts, seconds, wholes, sides, strict=True)
        )


def _scores(tokens: ShardTokens, cells: Cells) -> Float64s:
    """Roughly the log odds of each link. The more frequent its words, the more the model counts."""
    sources, targets = cells.sources, cells.targets
    missed = _MISSED_RATE / np.sqrt(tokens.frequencies[sources] * tokens.frequencies[targets])
    scores = np.log(cells.posteriors + missed) + _AGREEMENT_BONUS * cells.agreements
    for marks, bonus in (
        (tokens.has_telling_capital, _CAPITAL_BONUS),
        (tokens.is_acronym, _ACRONYM_BONUS),
    ):
        scores += bonus * (marks[sources] & marks[targets])
    return np.asarray(scores + cells.spellings)


def _is_best(tokens: Int64s, scores: Float64s, n_tokens: int) -> Bools:
    """Which cells are the first of their token's cells with its highest score."""
    highest, first = np.full(n_tokens, -np.inf), np.full(n_tokens, len(scores))
    np.maximum.at(highest, tokens, scores)
    rows = np.flatnonzero(scores == highest[tokens])
    np.minimum.at(first, tokens[rows], rows)
    return np.asarray(first[tokens] == np.arange(len(scores)))


def _n_letters(forms: list[str]) -> Int64s:
    return np.array([len(letters_of(form)) for form in forms], np.int64)
