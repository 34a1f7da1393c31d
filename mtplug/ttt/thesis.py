"""The identifier of Kirschenbaum (2009, chapter 4): surface rules, then a one-class SVM."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s
from mtplug.storage.folder import Part
from mtplug.ttt.features.classes import EDGE, N_CLASSES, checked_classes, classes_of, induce_classes
from mtplug.ttt.rules import picked_by
from mtplug.ttt.tokens import TAGS, UNTAGGED, Tokens


@dataclass(frozen=True, eq=False)
class RulesAndContexts:
    """A token is a term if the rules pick its word, or if the SVM accepts its context.

    The SVM sees only the class of a token and of the one before it, so its answers fit in a table
    indexed by [previous, own]. There is one for parts of speech and one for induced classes.
    """

    method: ClassVar[str] = "thesis"
    rules: dict[str, float]
    classes: dict[str, int]
    by_class: Bools
    by_tag: Bools | None

    @classmethod
    def fit(cls, tokens: Tokens, rules: dict[str, float], is_sure: Bools) -> "RulesAndContexts":
        """Learn the contexts of the tokens that the rules picked."""
        classes = induce_classes(tokens)
        own = classes_of(tokens.words, classes)[tokens.ids]
        by_class = _accepted(tokens.before(own, EDGE)[is_sure], own[is_sure], N_CLASSES)
        by_tag, tagged = None, is_sure & tokens.is_tagged
        if tagged.any():
            previous = tokens.before(tokens.tags, UNTAGGED)
            by_tag = _accepted(previous[tagged], tokens.tags[tagged], len(TAGS))
        return cls(rules=rules, classes=classes, by_class=by_class, by_tag=by_tag)

    def probabilities(self, tokens: Tokens, is_eligible: Bools) -> Float64s:
        """This method only says yes or no."""
        own = classes_of(tokens.words, self.classes)[tokens.ids]
        accepted = self.by_class[tokens.before(own, EDGE), own]
        if self.by_tag is not None:
            by_tag = self.by_tag[tokens.before(tokens.tags, UNTAGGED), tokens.tags]
            accepted = np.where(tokens.is_tagged, by_tag, accepted)
        is_sure = picked_by(self.rules, tokens, is_eligible)
        return np.where(is_sure[tokens.ids], 1.0, accepted)

    def to_part(self) -> Part:
        arrays = {
            "scores": np.array(list(self.rules.values())),
            "classes": np.array(list(self.classes.values()), np.int32),
            "by_class": self.by_class,
        }
        if self.by_tag is not None:
            arrays["by_tag"] = self.by_tag
        return Part({}, arrays, {"rules": list(self.rules), "classes": list(self.classes)})

    @classmethod
    def from_part(cls, part: Part) -> "RulesAndContexts":
        by_tag = part.arrays.get("by_tag")
        return cls(
            rules=dict(zip(part.words["rules"], part.arrays["scores"].tolist(), strict=True)),
            classes=checked_classes(part.words["classes"], part.arrays["classes"]),
            by_class=part.arrays["by_class"].reshape(N_CLASSES, N_CLASSES),
            by_tag=None if by_tag is None else by_tag.reshape(len(TAGS), len(TAGS)),
        )


def _accepted(previous: Int32s, own: Int32s, size: int) -> Bools:
    """The thesis's best setting: a sigmoid kernel, otherwise LIBSVM's defaults."""
    from sklearn.svm import OneClassSVM

    one_hot = np.eye(size)
    contexts = np.hstack([np.repeat(one_hot, size, axis=0), np.tile(one_hot, (size, 1))])
    counts = np.bincount(previous * size + own, minlength=size * size)
    svm = OneClassSVM(kernel="sigmoid", gamma="auto", tol=1e-6)
    svm.fit(contexts[counts > 0], sample_weight=counts[counts > 0])
    # Many examples lie on the boundary itself, and rounding must not decide about them.
    accepted: Bools = svm.decision_function(contexts).reshape(size, size) > -1e-4
    return accepted
