"""Raising the posterior of each name's link to its partner, and lowering its stray links."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float32s, Int8s, Int64s
from mtplug.alignment.corpus.language import Language, WordFeatures
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.names.cells import CellPosteriors, Cells, codes_of, distinct, is_among
from mtplug.alignment.names.doubts import Excerpt, find_firm
from mtplug.alignment.names.partners import CLEAR_SPELLING, NOBODY, Partners
from mtplug.alignment.names.pieces import link_pieces
from mtplug.alignment.names.runs import unspaced_sides
from mtplug.alignment.names.spelling import spelling_scores
from mtplug.alignment.names.tokens import ShardTokens, SideWords
from mtplug.mining.mixture.model import Mixture

# These were set like the constants of `partners`.
_MIN_AGREEMENT = 0.3  # A second link with less is the guess of one direction alone.
_MAX_NAME_REACH = 3  # How far apart two capitalised tokens of one name may stand.
# A name with one firm link is not searched for if that link is clearly spelled, or if the name is
# more frequent than this.
_MAX_DOUBTED_FREQUENCY = 3
# A model of more tokens is trusted wherever all of a pair's names have firm links. On 50,000
# English and Russian pairs that skips five tokens in six, and keeps nine changes in ten.
_LARGE_CORPUS = 300_000


class NameReviser(NamedTuple):
    """All that it takes to revise shards that are numbered by one pair of vocabularies."""

    mixture: Mixture | None  # With none, only capitals and copies are evidence.
    words: tuple[SideWords, SideWords]
    trusts_firm_links: bool
    unspaced_sides: list[int]

    @classmethod
    def of(
        cls,
        mixture: Mixture | None,
        forms: tuple[list[str], list[str]],
        features: tuple[WordFeatures, WordFeatures],
        languages: tuple[Language, Language],
    ) -> "NameReviser":
        source, target = map(SideWords.of, forms, features, languages)
        is_large = languages[0].n_tokens > _LARGE_CORPUS
        return cls(
            mixture=mixture,
            words=(source, target),
            trusts_firm_links=is_large,
            unspaced_sides=unspaced_sides(languages),
        )

    def revise(self, cases: Int8s, shard: Shard, soft: SoftLinks) -> SoftLinks:
        """A shard's posteriors after a second look at its names. `cases` is by token."""
        tokens = ShardTokens(shard, self.words, cases)
        soft = self._revise_words(tokens, cases, shard, soft)
        if self.mixture is not None and len(soft.sources):
            for side in self.unspaced_sides:
                soft = link_pieces(self.mixture, side, tokens, shard, soft)
        return soft

    def _revise_words(
        self, tokens: ShardTokens, cases: Int8s, shard: Shard, soft: SoftLinks
    ) -> SoftLinks:
        posteriors = CellPosteriors(shard, soft)
        is_firm = find_firm(posteriors.linked(), len(tokens))
        is_doubted = tokens.pairs_with(tokens.may_be_name & ~(is_firm & self.trusts_firm_links))
        if not is_doubted.any():
            return soft
        excerpt = Excerpt.of(shard, cases, soft, is_doubted)
        raised, lowered = _changes(
            self.mixture,
            ShardTokens(excerpt.shard, self.words, excerpt.cases),
            CellPosteriors(excerpt.shard, excerpt.soft),
        )
        return posteriors.revised(
            raised=codes_of(*excerpt.originals[raised]),
            lowered=codes_of(*excerpt.originals[lowered]),
        )


def _changes(
    mixture: Mixture | None, tokens: ShardTokens, posteriors: CellPosteriors
) -> tuple[Int64s, Int64s]:
    """The cells to raise and the cells to lower, each as [end, cell]."""
    links = _scored(mixture, tokens, posteriors.linked())
    is_firm = find_firm(links, len(tokens))
    doubted, words = tokens.opposite(np.flatnonzero(_is_doubted(tokens, links, is_firm)))
    is_open = tokens.is_rare[words] | tokens.is_capitalized[words] | ~is_firm[words]
    cells = distinct(codes_of(doubted[is_open], words[is_open]))
    others = _scored(mixture, tokens, posteriors.unlinked(cells))

    partners = Partners(tokens, links.followed_by(others))
    is_name = tokens.is_name | (tokens.may_be_name & (partners.spellings >= CLEAR_SPELLING))
    partners.join_by_spelling(mixture, is_firm)
    partners.join_compounds(_by_token(links, links.agreements, len(tokens)))

    is_name = (is_name | partners.is_piece) & (partners.of != NOBODY)
    is_stray = _is_stray(tokens, partners, is_name, links.sources, links.targets, links.agreements)
    is_stray |= _is_stray(tokens, partners, is_name, links.targets, links.sources, links.agreements)
    names = np.flatnonzero(is_name)
    strays = links.select(is_stray)
    return np.stack([names, partners.of[names]]), np.stack([strays.sources, strays.targets])


def _scored(mixture: Mixture | None, tokens: ShardTokens, cells: Cells) -> Cells:
    """The cells with their spellings, where either token may be a name."""
    rows = np.flatnonzero(tokens.may_be_name[cells.sources] | tokens.may_be_name[cells.targets])
    spellings = np.zeros(len(cells.sources))
    pairs = tokens.word_pairs(cells.sources[rows], cells.targets[rows])
    spellings[rows] = spelling_scores(mixture, pairs)
    return cells._replace(spellings=spellings)


def _is_doubted(tokens: ShardTokens, links: Cells, is_firm: Bools) -> Bools:
    """Which names are compared with every word of the other sentence."""
    is_spelled = _by_token(links, links.spellings.astype(np.float32), len(tokens)) >= CLEAR_SPELLING
    is_settled = is_firm & (is_spelled | (tokens.frequencies > _MAX_DOUBTED_FREQUENCY))
    return np.asarray(tokens.is_name & ~is_settled)


def _is_stray(
    tokens: ShardTokens,
    partners: Partners,
    is_name: Bools,
    here: Int64s,
    there: Int64s,
    agreements: Float32s,
) -> Bools:
    """Which links join a name `here` to a token `there` that is no part of its counterpart."""
    rows = np.flatnonzero(is_name[here] & (partners.of[here] != there))
    names, others, mains = here[rows], there[rows], partners.of[here[rows]]

    has_moved = ~is_among(codes_of(names, mains), codes_of(here, there))
    is_spelled_out = partners.spellings[names] >= CLEAR_SPELLING
    # One direction alone will give any unexplained word to a rare one. But a capitalised word with
    # a translation in lower case may be a German noun, which often stands for several words.
    is_guess = (agreements[rows] < _MIN_AGREEMENT) & ~tokens.is_lower_case[mains]
    is_suspect = has_moved | is_spelled_out | is_guess

    # "U.S." is "Egyesült Államok", and "Számvevőszék" is "Court of Auditors".
    is_same_name = tokens.is_capitalized[others] & (abs(others - mains) <= _MAX_NAME_REACH)
    # A text may give a name both in its own script and as it came: "슬랙 ( Slack )".
    has_no_case = tokens.is_word & ~tokens.is_capitalized & ~tokens.is_lower_case
    is_glossed = has_no_case[others] & _are_copies(tokens, names, mains)
    is_excused = is_same_name | is_glossed | partners.are_compounds(names)

    is_free = partners.of[others] == NOBODY
    is_stray = np.zeros(len(here), np.bool_)
    is_stray[rows] = np.where(is_free, is_suspect & ~is_excused, partners.of[others] != names)
    is_stray[rows] |= partners.is_piece[names]
    return is_stray


def _are_copies(tokens: ShardTokens, ones: Int64s, others: Int64s) -> Bools:
    return np.array(list(map(str.__eq__, tokens.forms(ones), tokens.forms(others))), np.bool_)


def _by_token(links: Cells, values: Float32s, n_tokens: int) -> Float32s:
    """The highest value among each token's links, or 0."""
    highest = np.zeros(n_tokens, np.float32)
    np.maximum.at(highest, links.sources, values)
    np.maximum.at(highest, links.targets, values)
    return highest
