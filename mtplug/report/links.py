"""Word alignments as grids."""

import logging
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from mtplug._errors import InputError, UsageError
from mtplug._wording import counted
from mtplug.alignment.corpus.shards import splitter
from mtplug.alignment.trained import PART_NAME as ALIGNER_PART
from mtplug.alignment.trained import TrainedAligner
from mtplug.evaluation.links import link_scores
from mtplug.mining.mine import mine
from mtplug.mining.miner import Miner
from mtplug.report.page import escape, grid, legend, note, page, shown_rows
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder
from mtplug.text.corpora.links import (
    GoldLinks,
    Link,
    Links,
    read_all_gold,
    read_gold_links,
    read_links,
)
from mtplug.text.corpora.parallel import read_parallel
from mtplug.text.lines import Text, check_one_stdin, line_error, name_of
from mtplug.text.normalize import normalize
from mtplug.text.wordlists.reader import Columns

# Both were set by judgement, to keep a page quick to make and to open.
_N_LINES_TO_MINE = 5000
_MAX_CELLS = 40_000  # A larger grid is not drawn.
_log = logging.getLogger(__name__)


class _LinkedSentence(NamedTuple):
    number: int  # From 1.
    source: list[str]
    target: list[str]
    links: frozenset[Link]


def view_links(
    source: Text,
    target: Text | None = None,
    *,
    links: Links,
    columns: Columns = None,
    raw: bool = False,
    gold: Links | None = None,
    one_based_gold: bool = False,
    compare: Links | None = None,
    model: Miner | PathName | None = None,
    first: int = 1,
    count: int = 100,
) -> str:
    """An HTML page with a grid for each of `count` sentence pairs, from line `first` on.

    Args:
        source: The text, as for `align`.
        target: The translations, line by line.
        links: The links to show, from any aligner.
        columns: The two sides of a lone `source`, as for `align`.
        raw: The text is not tokenised, and the links are those of `align` with `raw`. The
            folder of an aligner that was trained so, as `model`, implies it.
        gold: Mark differences from these gold links, which may cover only the first lines.
        one_based_gold: The gold counts positions from 1.
        compare: Or mark differences from a second run.
        model: A miner or a model folder, to tell which links are transliterations. By default
            they are mined from the links of the first 5,000 lines and of those that are shown.
    """
    if gold is not None and compare is not None:
        raise UsageError("give gold links or a second run, not both")
    check_one_stdin(source, target, links, gold, compare)
    rows, shown, linked = shown_rows(first, count), [], {}
    raw = raw or _is_for_raw_text(model)
    pairs = read_parallel(source, target, columns=columns, raw=raw)
    for sentence in islice(_sentences(pairs, links, raw), max(rows.stop, _N_LINES_TO_MINE)):
        if sentence.number - 1 in rows:
            shown.append(sentence)
        if sentence.number - 1 in rows or sentence.number <= _N_LINES_TO_MINE:
            linked.update(
                dict.fromkeys(
                    (sentence.source[i], sentence.target[j]) for i, j in sorted(sentence.links)
                )
            )
    mined = mine(list(linked), model=model).all() if linked else iter(())
    transliterations = {
        (normalize(one), normalize(other)) for one, other, _, label in mined if label != "other"
    }

    meanings = {"link": "link", "translit": "transliteration"}
    other, references = compare if gold is None else gold, {}
    if other is not None:
        name = "the second run" if gold is None else "the gold"
        meanings |= {"link extra": f"not in {name}", "missing": f"only in {name}"}
        answers = (
            read_gold_links(other)
            if gold is None
            else read_all_gold(gold, one_based=one_based_gold)
        )
        references = dict(islice(enumerate(answers, 1), rows.start, rows.stop))
        if any(answer.possible != answer.sure for answer in references.values()):
            meanings["possible"] = "possible in the gold"
    for sentence in shown:
        if sentence.number in references:
            _check_inside(other, sentence._replace(links=references[sentence.number].possible))
    grids = (
        _grid(sentence, references.get(sentence.number), transliterations) for sentence in shown
    )
    parts = [note(_summary(shown, references)), legend(meanings)]
    return page("Word alignments", [*parts, '<div class="sheet">', *grids, "</div>"])


def _is_for_raw_text(model: Miner | PathName | None) -> bool:
    if model is None or isinstance(model, Miner) or ALIGNER_PART not in ModelFolder(model):
        return False
    return TrainedAligner.load(model).decoding.raw


def _sentences(
    pairs: Iterator[tuple[str, str]], links: Links, raw: bool
) -> Iterator[_LinkedSentence]:
    all_links, split = read_links(links), splitter(raw=raw)
    for number, pair in enumerate(pairs, 1):
        found = next(all_links, None)
        if found is None:
            n_lines = counted(number - 1, "line")
            raise InputError(f"{name_of(links)} has only {n_lines}; the text has more")
        sentence = _LinkedSentence(
            number=number,
            source=split(pair[0]),
            target=split(pair[1]),
            links=frozenset(found),
        )
        _check_inside(links, sentence)
        yield sentence
    if any(all_links):
        _log.warning("%s has more lines than the text; are they its links?", name_of(links))


def _check_inside(links: object, sentence: _LinkedSentence) -> None:
    n, m = len(sentence.source), len(sentence.target)
    for i, j in sorted(sentence.links):
        if i >= n or j >= m:
            problem = (
                f"the link {i}-{j} is outside a pair of {n} and {m} tokens; are the sides swapped, "
                "or is --raw or --one-based-gold missing?"
            )
            raise line_error(links, sentence.number, problem)


def _summary(shown: list[_LinkedSentence], references: dict[int, GoldLinks]) -> str:
    if not shown:
        return "The text has no such lines."
    summary = f"Lines {shown[0].number:,} to {shown[-1].number:,}. Source words are rows."
    pairs = [(one.links, references[one.number]) for one in shown if one.number in references]
    if pairs:
        summary += f" On {counted(len(pairs), 'compared line')}, F1 is {link_scores(pairs).f1:.1f}."
    return summary


def _grid(
    sentence: _LinkedSentence, reference: GoldLinks | None, transliterations: set[tuple[str, str]]
) -> str:
    number, source, target, links = sentence
    if not 0 < len(source) * len(target) <= _MAX_CELLS:
        return note(f"Line {number} is {'too long to draw' if source and target else 'empty'}.")

    def cell(i: int, j: int) -> str:
        if (i, j) in links:
            classes = (
                "translit"
                if (normalize(source[i]), normalize(target[j])) in transliterations
                else "link"
            )
            classes += " extra" * (reference is not None and (i, j) not in reference.possible)
        elif reference is not None and (i, j) in reference.possible:
            classes = "missing" if (i, j) in reference.sure else "possible"
        else:
            return "<td></td>"
        return (
            f'<td class="{classes}" title="{i}-{j}\n{escape(source[i])}\n{escape(target[j])}"></td>'
        )

    rows = ((word, [cell(i, j) for j in range(len(target))]) for i, word in enumerate(source))
    return grid("grid", f"line {number}", target, rows)
