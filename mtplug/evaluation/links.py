"""Scoring word links (Och and Ney 2003)."""

import logging
from collections.abc import Sequence, Set
from dataclasses import dataclass
from itertools import islice

from mtplug._checks import check_choice
from mtplug._errors import InputError, UsageError
from mtplug._wording import counted
from mtplug.evaluation.rare_names import SIDES, links_of_rare_names
from mtplug.evaluation.ratios import f_score, percent
from mtplug.text.corpora.links import GoldLinks, Link, LinkReader, Links
from mtplug.text.lines import Text, check_one_stdin, name_of
from mtplug.text.wordlists.reader import Columns

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class LinkScores:
    """Percentages over all links of the first `n_sentences` sentence pairs."""

    precision: float
    recall: float
    f1: float
    aer: float
    n_sentences: int
    n_links: int
    n_sure: int
    n_possible: int

    def __str__(self) -> str:
        return (
            f"precision {self.precision:.2f}  recall {self.recall:.2f}  F1 {self.f1:.2f}  "
            f"AER {self.aer:.2f}  ({counted(self.n_sentences, 'sentence')}, "
            f"{counted(self.n_links, 'link')}; "
            f"gold: {self.n_sure:,} sure, {self.n_possible:,} possible)"
        )


def evaluate_links(
    gold: Links,
    hypothesis: Links,
    *,
    one_based_gold: bool = False,
    rare_names: Text | None = None,
    side: str = "source",
    columns: Columns = None,
) -> LinkScores:
    """Score links against gold ones, which may cover only the first lines of `hypothesis`.

    Both are Pharaoh files, the shared tasks' `.wa` rows, the lines of either, or lists of
    (source, target) positions. Precision counts possible gold links (`i?j` or `ipj`) as right;
    recall asks only for the sure ones. `n_possible` includes the sure links.

    With `rare_names`, only the links of rare names are scored. It is the whole tokenised text of
    the `side` on which they are looked for, "source" or "target", or a text with both sides,
    which `columns` may choose as for `align`.
    """
    check_choice("side", side, SIDES)
    if side != "source" and rare_names is None:
        raise UsageError("the side says where rare names are looked for; give their text as well")
    if columns is not None and rare_names is None:
        raise UsageError("columns are those of the text with rare names; give that as well")
    check_one_stdin(gold, hypothesis, rare_names)
    gold_reader = LinkReader(gold, one_based=one_based_gold)
    answers = gold_reader.all_gold()
    if not any(answer.possible for answer in answers):
        raise InputError(f"there are no gold links in {name_of(gold)}")
    reader = LinkReader(hypothesis)
    lines = reader.links()
    found = [set(links) for links in islice(lines, len(answers))]
    if gold_reader.has_rows and not reader.has_rows and len(found) < len(answers):
        _log.warning(
            "%s has only %s, so the gold's links up to sentence %d count as missed",
            *(name_of(hypothesis), counted(len(found), "line"), len(answers)),
        )
    if reader.has_rows or gold_reader.has_rows:  # Rows name their sentences, so none is mismatched.
        found += [set() for _ in answers[len(found) :]]
    n_lines = len(found) + sum(1 for _ in lines)
    while n_lines != len(answers) and not answers[-1].possible:
        answers.pop()  # A blank line at the end of the gold belongs to no sentence.
    if n_lines < len(answers):
        raise InputError(
            f"the gold ({name_of(gold)}) has {len(answers):,} lines, but the hypothesis "
            f"({name_of(hypothesis)}) has only {n_lines:,}; the gold comes first"
        )
    del found[len(answers) :]
    if n_lines > len(found):
        _log.info("scoring the first %d of %d lines, which the gold covers", len(found), n_lines)
    pairs = list(zip(found, answers, strict=True))
    return link_scores(
        pairs if rare_names is None else links_of_rare_names(pairs, rare_names, side, columns)
    )


def link_scores(pairs: Sequence[tuple[Set[Link], GoldLinks]]) -> LinkScores:
    """The scores of each sentence pair's links against its gold."""
    n_links = sum(len(links) for links, _ in pairs)
    n_sure = sum(len(answer.sure) for _, answer in pairs)
    n_possible = sum(len(answer.possible) for _, answer in pairs)
    n_sure_hits = sum(len(links & answer.sure) for links, answer in pairs)
    n_possible_hits = sum(len(links & answer.possible) for links, answer in pairs)
    precision, recall = percent(n_possible_hits, n_links), percent(n_sure_hits, n_sure)
    aer = 100 - percent(n_sure_hits + n_possible_hits, n_links + n_sure)
    return LinkScores(
        precision=precision,
        recall=recall,
        f1=f_score(precision, recall),
        aer=aer,
        n_sentences=len(pairs),
        n_links=n_links,
        n_sure=n_sure,
        n_possible=n_possible,
    )
