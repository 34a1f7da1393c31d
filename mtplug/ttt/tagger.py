"""Scoring and marking the tokens of a text with a trained model."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from mtplug._batches import batches_by_size
from mtplug._checks import check_range
from mtplug._wording import listed
from mtplug._workers import ordered_map
from mtplug.evaluation.tags import MARK
from mtplug.storage.folder import Part
from mtplug.text.corpora.conllu import Sentence, read_sentences, with_misc
from mtplug.text.lines import Text, is_live, name_of
from mtplug.text.normalize import Normalizer, normalize, normalizer_setting
from mtplug.text.scripts import script_of
from mtplug.ttt.classifier import TermClassifier
from mtplug.ttt.thesis import RulesAndContexts
from mtplug.ttt.tokens import Tokens

_TOKENS_PER_BATCH = 20_000
_log = logging.getLogger(__name__)


class TermTagger:
    """Runs a model of either method over sentences. Only words in `scripts` can be terms."""

    def __init__(
        self,
        model: TermClassifier | RulesAndContexts,
        scripts: Sequence[str],
        normalize: Normalizer = normalize,
    ) -> None:
        self.model, self.scripts, self.normalize = model, list(scripts), normalize

    def term_probabilities(self, sentences: Sequence[Sequence[str]]) -> list[list[float]]:
        """A probability per token, for a batch of sentences that are already cut into tokens."""
        return self._score([Sentence(list(words)) for words in sentences])

    def to_part(self) -> Part:
        """What to store under the name `identifier.PART`, in a folder of any kind."""
        part = self.model.to_part()
        own = {"method": self.model.method, "scripts": self.scripts}
        return replace(
            part, settings={**part.settings, **own, **normalizer_setting(self.normalize)}
        )

    def _score(self, sentences: Sequence[Sentence]) -> list[list[float]]:
        tokens = Tokens.of(sentences, self.normalize)
        is_eligible = tokens.in_scripts(self.scripts)
        flat = self.model.probabilities(tokens, is_eligible) * is_eligible[tokens.ids]
        return [flat[start:end].tolist() for start, end in pairwise(tokens.starts.tolist())]

    def stream(self, text: Text, threads: int | None) -> Iterator[tuple[Sentence, list[float]]]:
        """Each sentence with the probabilities of its tokens."""

        def score(batch: list[Sentence]) -> list[tuple[Sentence, list[float]]]:
            return list(zip(batch, self._score(batch), strict=True))

        one_by_one = is_live(text)
        size = 1 if one_by_one else _TOKENS_PER_BATCH
        batches = batches_by_size(self._read(text), lambda one: len(one.words) + 1, size)
        return chain.from_iterable(ordered_map(score, batches, 1 if one_by_one else threads))

    def _read(self, text: Text) -> Iterator[Sentence]:
        """The sentences, and then a warning if none of their words could be a term."""
        found: set[str] = set()
        for sentence in read_sentences(text):
            if found.isdisjoint(self.scripts):
                found.update(filter(None, map(script_of, sentence.words)))
            yield sentence
        if found and found.isdisjoint(self.scripts):
            _log.warning(
                "%s is in %s script, but the identifier is for %s, so no token is marked",
                *(name_of(text), listed(sorted(found)), " and ".join(self.scripts)),
            )

    def mark(
        self,
        text: Text,
        threshold: float,
        threads: int | None,
        *,
        with_probabilities: bool = False,
    ) -> Iterator[list[str]]:
        """Each sentence's lines of output."""
        check_range("threshold", threshold)
        for sentence, values in self.stream(text, threads):
            marks = [value >= threshold and value > 0 for value in values]
            shown = [f"{value:.4f}" for value in values] if with_probabilities else []
            if not sentence.lines:
                yield [" ".join(shown or ["01"[mark] for mark in marks])]
                continue
            answers = ["Yes" if mark else "No" for mark in marks]
            lines = with_misc(sentence.lines, sentence.rows, MARK, answers)
            yield with_misc(lines, sentence.rows, f"{MARK}Prob", shown) if shown else lines
