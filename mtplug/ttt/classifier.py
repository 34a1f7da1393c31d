"""A calibrated classifier of tokens, on the evidence about their words and on their context.

The evidence is far surer of the words that it was fitted on than it can be of new text. So the text
is cut into folds, and each fold's features come from evidence that was fitted on the others.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int64s
from mtplug._progress import progress
from mtplug.storage.folder import Part
from mtplug.text.vocabulary import Vocabulary
from mtplug.ttt.features.classes import EDGE, N_CLASSES, checked_classes, classes_of, induce_classes
from mtplug.ttt.features.evidence import GUESS, IS_SEEN, N_FEATURES, PairEvidence, WordEvidence
from mtplug.ttt.regression import fit_logistic, sigmoid
from mtplug.ttt.tokens import PROPER, TAGS, UNTAGGED, Tokens

# The sizes, the penalty and the values of categories were set by judgement.
_N_FOLDS = 4
_MAX_EXAMPLES = 200_000
_INVERSE_PENALTY = 0.5
_N_COMMON_WORDS = 300  # As neighbours, these count by themselves as well as by their class.
_N_NUMERIC = N_FEATURES + 2  # The word's own features, and the guesses for its two neighbours.
_N_GROUPS = 4  # Seen or unseen, proper noun or not: each has its own weights for numeric features.


class _Category(NamedTuple):
    """A feature that is encoded one-hot. A smaller value makes the L2 penalty on it stronger."""

    size: int
    value: float


_CATEGORIES = {  # Saved weights are in this order.
    "word before": _Category(size=_N_COMMON_WORDS + 1, value=0.5),
    "word after": _Category(size=_N_COMMON_WORDS + 1, value=0.5),
    "class before": _Category(size=N_CLASSES, value=0.5),
    "class": _Category(size=N_CLASSES, value=0.5),
    "class after": _Category(size=N_CLASSES, value=0.5),
    "tag before": _Category(size=2 * len(TAGS), value=1.0),
    "tag": _Category(size=2 * len(TAGS), value=2.0),
    "tag after": _Category(size=2 * len(TAGS), value=1.0),
}
_CATEGORY_SIZES, _CATEGORY_VALUES = zip(*_CATEGORIES.values(), strict=True)
_N_COLUMNS = _N_GROUPS * _N_NUMERIC + sum(_CATEGORY_SIZES)


class LabelledTokens(NamedTuple):
    """The examples. `pair_evidence` learns from the pairs in a choice of the sentences."""

    tokens: Tokens
    labels: Float64s
    weights: Float64s
    pair_evidence: Callable[[Bools], PairEvidence]


class SparseRows(NamedTuple):
    """A sparse matrix with a row per token and the same number of cells in each."""

    columns: Int64s
    values: Float64s


@dataclass(frozen=True, eq=False)
class TokenContext:
    """Adds what stands around a token to the features of its word."""

    common_words: Vocabulary
    classes: dict[str, int]

    def rows(
        self, tokens: Tokens, word_features: Float64s, wanted: Int64s, tagged: bool
    ) -> SparseRows:
        """Features of the `wanted` tokens. Parts of speech count only if `tagged`."""
        guesses = word_features[tokens.ids, GUESS]
        numeric = np.column_stack(
            [
                word_features[tokens.ids[wanted]],
                tokens.before(guesses, 0)[wanted],
                tokens.after(guesses, 0)[wanted],
            ]
        )
        tags = tokens.tags * tagged
        groups = (numeric[:, IS_SEEN] > 0) + 2 * (tags[wanted] == PROPER)
        common_words = self.common_words.find_all(tokens.words)[tokens.ids] + 1
        classes = classes_of(tokens.words, self.classes)[tokens.ids]
        shift = len(TAGS) * (tags == PROPER)  # A proper noun's neighbours have their own weights.
        categories = {
            "word before": tokens.before(common_words, 0),
            "word after": tokens.after(common_words, 0),
            "class before": tokens.before(classes, EDGE),
            "class": classes,
            "class after": tokens.after(classes, EDGE),
            "tag before": tokens.before(tags, UNTAGGED) + shift,
            "tag": tags,
            "tag after": tokens.after(tags, UNTAGGED) + shift,
        }
        offsets = _N_GROUPS * _N_NUMERIC + np.cumsum([0, *_CATEGORY_SIZES[:-1]])
        columns = [
            groups[:, None] * _N_NUMERIC + np.arange(_N_NUMERIC),
            np.column_stack([categories[name][wanted] for name in _CATEGORIES]) + offsets,
        ]
        strengths = np.tile(_CATEGORY_VALUES, (len(wanted), 1))
        return SparseRows(columns=np.hstack(columns), values=np.hstack([numeric, strengths]))


@dataclass(frozen=True, eq=False)
class TermClassifier:
    """`weights` has a row for plain text and, if training saw parts of speech, one for those."""

    method: ClassVar[str] = "classifier"
    evidence: WordEvidence
    context: TokenContext
    weights: Float64s

    @classmethod
    def fit(
        cls, examples: LabelledTokens, is_eligible: Bools, threads: int | None
    ) -> "TermClassifier":
        tokens, labels = examples.tokens, examples.labels
        weights = examples.weights * is_eligible[tokens.ids]
        commonest = np.argsort(-tokens.counts, kind="stable")[:_N_COMMON_WORDS]
        context = TokenContext(
            common_words=Vocabulary(tokens.words[i] for i in commonest),
            classes=induce_classes(tokens),
        )
        usable = np.flatnonzero(weights)
        usable = usable[:: len(usable) // _MAX_EXAMPLES + 1]
        # Folds are stretches of text, so that a story's names are new to the other folds.
        sentence_folds = tokens.starts[:-1] * _N_FOLDS // len(tokens.ids)
        folds = np.repeat(sentence_folds, np.diff(tokens.starts))
        heads: list[list[SparseRows]] = [[], []] if tokens.is_tagged[usable].any() else [[]]
        for fold in progress(np.unique(folds[usable]).tolist(), "learning from held-out text"):
            pair_evidence = examples.pair_evidence(sentence_folds != fold)
            evidence = WordEvidence.fit(tokens, labels, weights * (folds != fold), pair_evidence)
            wanted = usable[folds[usable] == fold]
            is_needed = np.zeros(len(tokens.words), bool)
            is_needed[tokens.ids[np.clip(wanted[:, None] + [-1, 0, 1], 0, len(folds) - 1)]] = True
            word_features = _word_features(evidence, tokens, is_eligible & is_needed, threads)
            for tagged, rows in enumerate(heads):
                rows.append(context.rows(tokens, word_features, wanted, bool(tagged)))
        fitted = [
            _fit_head(rows, labels[usable], (weights * (tokens.is_tagged | (not tagged)))[usable])
            for tagged, rows in enumerate(heads)
        ]
        pair_evidence = examples.pair_evidence(np.ones(len(sentence_folds), bool))
        return cls(
            evidence=WordEvidence.fit(tokens, labels, weights, pair_evidence),
            context=context,
            weights=np.array(fitted),
        )

    def probabilities(self, tokens: Tokens, is_eligible: Bools) -> Float64s:
        word_features = _word_features(self.evidence, tokens, is_eligible, 1)
        heads = tokens.is_tagged & (len(self.weights) > 1)
        logits = np.zeros(len(tokens.ids))
        for head, weights in enumerate(self.weights):
            wanted = np.flatnonzero(heads == head)
            rows = self.context.rows(tokens, word_features, wanted, bool(head))
            logits[wanted] = (weights[rows.columns] * rows.values).sum(axis=1) + weights[-1]
        return sigmoid(logits)

    def to_part(self) -> Part:
        part, classes = self.evidence.to_part(), self.context.classes
        class_ids = np.array(list(classes.values()), np.int32)
        return Part(
            part.settings,
            {**part.arrays, "weights": self.weights, "classes": class_ids},
            {**part.words, "cues": self.context.common_words.words, "classes": list(classes)},
        )

    @classmethod
    def from_part(cls, part: Part) -> "TermClassifier":
        weights, common_words = part.arrays["weights"], Vocabulary(part.words["cues"])
        if (
            weights.shape not in ((1, _N_COLUMNS + 1), (2, _N_COLUMNS + 1))
            or len(common_words) > _N_COMMON_WORDS
        ):
            raise ValueError("its weights do not fit its features")
        classes = checked_classes(part.words["classes"], part.arrays["classes"])
        return cls(
            evidence=WordEvidence.from_part(part),
            context=TokenContext(common_words=common_words, classes=classes),
            weights=weights,
        )


def _word_features(
    evidence: WordEvidence, tokens: Tokens, wanted: Bools, threads: int | None
) -> Float64s:
    word_features = np.zeros((len(tokens.words), N_FEATURES))
    if wanted.any():
        word_features[wanted] = evidence.features(tokens.chosen(wanted), threads)
    return word_features


def _fit_head(rows: list[SparseRows], labels: Float64s, weights: Float64s) -> Float64s:
    from scipy.sparse import csr_matrix

    columns, values = (np.vstack(parts) for parts in zip(*rows, strict=True))
    starts = np.arange(len(labels) + 1) * columns.shape[1]
    matrix = csr_matrix((values.ravel(), columns.ravel(), starts), (len(labels), _N_COLUMNS))
    return fit_logistic(matrix, labels, weights, inverse_penalty=_INVERSE_PENALTY)
