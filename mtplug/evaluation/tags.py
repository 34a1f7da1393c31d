"""Scoring marks on the terms to transliterate."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from mtplug._errors import InputError
from mtplug.evaluation.ratios import f_score, percent
from mtplug.text.corpora.conllu import Sentence, read_sentences
from mtplug.text.lines import Text, check_one_stdin, line_error, name_of
from mtplug.text.normalize import normalize

MARK = "TTT"
_VALUES = {"yes": True, "1": True, "no": False, "0": False}


@dataclass(frozen=True)
class TagScores:
    """Percentages over tokens. `error_reduction` is the share of the baseline's errors removed."""

    precision: float
    recall: float
    f1: float
    accuracy: float
    baseline_accuracy: float
    error_reduction: float
    n_tokens: int
    n_gold: int
    n_marked: int

    def __str__(self) -> str:
        return (
            f"precision {self.precision:.2f}  recall {self.recall:.2f}  F1 {self.f1:.2f}\n"
            f"accuracy {self.accuracy:.2f}  baseline {self.baseline_accuracy:.2f}  "
            f"error reduction {self.error_reduction:.2f}\n"
            f"({self.n_tokens:,} tokens; {self.n_gold:,} true terms, {self.n_marked:,} marked)"
        )


class _MarkedSentence(NamedTuple):
    sentence: Sentence
    marks: list[bool]


def evaluate_tags(gold: Text, hypothesis: Text, *, baseline: Text | None = None) -> TagScores:
    """Score the marks that `identify` writes.

    Each text is CoNLL-U with `TTT=Yes` on the terms, or has a 0 or 1 per token. Errors are
    compared with those of `baseline`, or by default with those of marking nothing.
    """
    check_one_stdin(gold, hypothesis, baseline)
    sentences = _read(gold)
    truth = [mark for _, marks in sentences for mark in marks]
    if not truth:
        raise InputError(f"there are no tokens in the gold, {name_of(gold)}")
    given = list(_matched(sentences, hypothesis))
    baseline_marks = (
        [False] * len(truth) if baseline is None else list(_matched(sentences, baseline))
    )
    n_right = sum(a and b for a, b in zip(truth, given, strict=True))
    n_errors, n_baseline_errors = (
        sum(a != b for a, b in zip(truth, marks, strict=True)) for marks in (given, baseline_marks)
    )
    precision, recall = percent(n_right, sum(given)), percent(n_right, sum(truth))
    return TagScores(
        precision=precision,
        recall=recall,
        f1=f_score(precision, recall),
        accuracy=percent(len(truth) - n_errors, len(truth)),
        baseline_accuracy=percent(len(truth) - n_baseline_errors, len(truth)),
        error_reduction=percent(n_baseline_errors - n_errors, n_baseline_errors),
        n_tokens=len(truth),
        n_gold=sum(truth),
        n_marked=sum(given),
    )


def _read(text: Text) -> list[_MarkedSentence]:
    found, has_marks = [], False
    for sentence in read_sentences(text):
        values = sentence.misc(MARK) if sentence.lines else list(sentence.words)
        for index, value in enumerate(values):
            if value is not None and value.lower() not in _VALUES:
                number = sentence.line_number + (sentence.rows[index] if sentence.lines else 0)
                raise line_error(text, number, f"expected 0, 1, No or Yes, not {value[:50]!r}")
        if values:
            has_marks |= any(values)
            found.append(_MarkedSentence(sentence, [_VALUES[(v or "no").lower()] for v in values]))
    if found and not has_marks:
        raise InputError(f"{name_of(text)} has no {MARK}= marks in its MISC column")
    return found


def _matched(gold: list[_MarkedSentence], text: Text) -> Iterator[bool]:
    """The marks of `text`, which must have the gold's tokens."""
    other = _read(text)
    if len(other) != len(gold):
        raise InputError(
            f"{name_of(text)} has {len(other):,} sentences but the gold has {len(gold):,}"
        )
    for (expected, truth), (sentence, marks) in zip(gold, other, strict=True):
        if len(marks) != len(truth):
            problem = f"this sentence has {len(marks)} tokens, but {len(truth)} in the gold"
            raise line_error(text, sentence.line_number, problem)
        if expected.lines and sentence.lines:
            for row, word, wanted in zip(
                sentence.rows, sentence.words, expected.words, strict=True
            ):
                if normalize(word) != normalize(wanted):
                    problem = f"the word is {word[:50]!r}, but {wanted[:50]!r} in the gold"
                    raise line_error(text, sentence.line_number + row, problem)
        yield from marks
