"""A calibrated classifier of tokens, on the evidence about their words and on their context.

Evidence is far surer of the words that it was fitted on than it can be of new text. So the text is
cut into folds, and the classifier learns from each as the evidence of the others describes it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int64s
from mtplug._progress import progress
from mtplug.storage.folder import Part
from mtplug.text.vocabulary import Vocabulary
from mtplug.ttt.classes import EDGE, N_CLASSES, checked_classes, classes_of, induce_classes
from mtplug.ttt.evidence import GUESS, IS_SEEN, N_FEATURES, Evidence, Spellings
from mtplug.ttt.regression import fit_logistic, sigmoid
from mtplug.ttt.tokens import PROPER, TAGS, UNTAGGED, Tokens

_N_FOLDS = 4
_MAX_EXAMPLES = 200_000
_N_CUES = 300  # The commonest words, which count as neighbours by themselves and not by class.
_N_NUMBERS = N_FEATURES + 2  # The word's own evidence, and the guesses for its two neighbours.
_N_GROUPS = 4  # Seen or unseen, proper noun or not: each has its own weights for the numbers.
# The symbols: the cues beside a token, then the classes and the tags before, at and after it.
_SYMBOL_SIZES = (*[_N_CUES + 1] * 2, *[N_CLASSES] * 3, *[2 * len(TAGS)] * 3)
# Smaller values make the penalty hold the many weights of neighbours more firmly.
_SYMBOL_VALUES = (0.5, 0.5, 0.5, 0.5, 0.5, 1.0, 2.0, 1.0)
_N_COLUMNS = _N_GROUPS * _N_NUMBERS + sum(_SYMBOL_SIZES)


class Examples(NamedTuple):
    """Labelled tokens. `spellings` gives what is known of spelling from a choice of sentences."""

    tokens: Tokens
    labels: Float64s
    weights: Float64s
    spellings: Callable[[Bools], Spellings]


class Rows(NamedTuple):
    """A sparse matrix with a row per token and the same number of cells in each."""

    columns: Int64s
    values: Float64s


@dataclass(frozen=True, eq=False)
class TokenContext:
    cues: Vocabulary
    classes: dict[str, int]

    def rows(self, tokens: Tokens, described: Float64s, wanted: Int64s, tagged: bool) -> Rows:
        """Features of the `wanted` tokens. Parts of speech count only if `tagged`."""
        guesses = described[tokens.ids, GUESS]
        numbers = np.column_stack(
            [
                described[tokens.ids[wanted]],
                tokens.before(guesses, 0)[wanted],
                tokens.after(guesses, 0)[wanted],
            ]
        )
        tags = tokens.tags * tagged
        groups = (numbers[:, IS_SEEN] > 0) + 2 * (tags[wanted] == PROPER)
        cues = self.cues.find_all(tokens.words)[tokens.ids] + 1
        classes = classes_of(tokens.words, self.classes)[tokens.ids]
        shift = len(TAGS) * (tags == PROPER)
        symbols = [
            *(tokens.before(cues, 0), tokens.after(cues, 0)),
            *(tokens.before(classes, EDGE), classes, tokens.after(classes, EDGE)),
            *(tokens.before(tags, UNTAGGED) + shift, tags, tokens.after(tags, UNTAGGED) + shift),
        ]
        offsets = _N_GROUPS * _N_NUMBERS + np.cumsum([0, *_SYMBOL_SIZES[:-1]])
        columns = [
            groups[:, None] * _N_NUMBERS + np.arange(_N_NUMBERS),
            np.column_stack([symbol[wanted] for symbol in symbols]) + offsets,
        ]
        strengths = np.tile(_SYMBOL_VALUES, (len(wanted), 1))
        return Rows(np.hstack(columns), np.hstack([numbers, strengths]))


@dataclass(frozen=True, eq=False)
class TermClassifier:
    """`weights` has a row for plain text and, if training saw parts of speech, one for those."""

    method: ClassVar[str] = "classifier"
    evidence: Evidence
    context: TokenContext
    weights: Float64s

    @classmethod
    def fit(cls, examples: Examples, is_eligible: Bools, threads: int | None) -> "TermClassifier":
        tokens, labels = examples.tokens, examples.labels
        weights = examples.weights * is_eligible[tokens.ids]
        commonest = np.argsort(-tokens.counts, kind="stable")[:_N_CUES]
        context = TokenContext(
            Vocabulary(tokens.words[i] for i in commonest), induce_classes(tokens)
        )
        usable = np.flatnonzero(weights)
        usable = usable[:: len(usable) // _MAX_EXAMPLES + 1]
        # Folds are stretches of text, so that a story's names are new to the other folds.
        sentence_folds = tokens.starts[:-1] * _N_FOLDS // len(tokens.ids)
        folds = np.repeat(sentence_folds, np.diff(tokens.starts))
        heads: list[list[Rows]] = [[], []] if tokens.is_tagged[usable].any() else [[]]
        for fold in progress(np.unique(folds[usable]).tolist(), "learning from held-out text"):
            spellings = examples.spellings(sentence_folds != fold)
            evidence = Evidence.fit(tokens, labels, weights * (folds != fold), spellings)
            wanted = usable[folds[usable] == fold]
            is_needed = np.zeros(len(tokens.words), bool)
            is_needed[tokens.ids[np.clip(wanted[:, None] + [-1, 0, 1], 0, len(folds) - 1)]] = True
            described = _describe(evidence, tokens, is_eligible & is_needed, threads)
            for tagged, rows in enumerate(heads):
                rows.append(context.rows(tokens, described, wanted, bool(tagged)))
        fitted = [
            _fit_head(rows, labels[usable], (weights * (tokens.is_tagged | (not tagged)))[usable])
            for tagged, rows in enumerate(heads)
        ]
        spellings = examples.spellings(np.ones(len(sentence_folds), bool))
        return cls(Evidence.fit(tokens, labels, weights, spellings), context, np.array(fitted))

    def probabilities(self, tokens: Tokens, is_eligible: Bools) -> Float64s:
        described = _describe(self.evidence, tokens, is_eligible, 1)
        heads = tokens.is_tagged & (len(self.weights) > 1)
        logits = np.zeros(len(tokens.ids))
        for head, weights in enumerate(self.weights):
            wanted = np.flatnonzero(heads == head)
            rows = self.context.rows(tokens, described, wanted, bool(head))
            logits[wanted] = (weights[rows.columns] * rows.values).sum(axis=1) + weights[-1]
        return sigmoid(logits)

    def to_part(self) -> Part:
        part, classes = self.evidence.to_part(), self.context.classes
        numbers = np.array(list(classes.values()), np.int32)
        return Part(
            part.settings,
            {**part.arrays, "weights": self.weights, "classes": numbers},
            {**part.words, "cues": self.context.cues.words, "classes": list(classes)},
        )

    @classmethod
    def from_part(cls, part: Part) -> "TermClassifier":
        weights, cues = part.arrays["weights"], Vocabulary(part.words["cues"])
        if weights.shape not in ((1, _N_COLUMNS + 1), (2, _N_COLUMNS + 1)) or len(cues) > _N_CUES:
            raise ValueError("its weights do not fit its features")
        classes = checked_classes(part.words["classes"], part.arrays["classes"])
        return cls(Evidence.from_part(part), TokenContext(cues, classes), weights)


def _describe(evidence: Evidence, tokens: Tokens, wanted: Bools, threads: int | None) -> Float64s:
    described = np.zeros((len(tokens.words), N_FEATURES))
    if wanted.any():
        described[wanted] = evidence.describe(tokens.chosen(wanted), threads)
    return described


def _fit_head(rows: list[Rows], labels: Float64s, weights: Float64s) -> Float64s:
    from scipy.sparse import csr_matrix

    columns, values = (np.vstack(parts) for parts in zip(*rows, strict=True))
    starts = np.arange(len(labels) + 1) * columns.shape[1]
    matrix = csr_matrix((values.ravel(), columns.ravel(), starts), (len(labels), _N_COLUMNS))
    return fit_logistic(matrix, labels, weights, freedom=0.5)
