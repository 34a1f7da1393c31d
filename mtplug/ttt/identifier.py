"""A trained identifier: saving it, loading it, and marking text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from mtplug._arrays import Float64s
from mtplug._errors import ModelError, UsageError
from mtplug._workers import ordered_map
from mtplug.evaluation.tags import MARK
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.text.conllu import Sentence, read_sentences, with_misc
from mtplug.text.lines import Text
from mtplug.ttt.classifier import Classifier
from mtplug.ttt.thesis import RulesAndContexts
from mtplug.ttt.tokens import Tokens

PART = "identifier"
_LOADERS = {model.method: model.from_part for model in (Classifier, RulesAndContexts)}
_TOKENS_PER_BATCH = 20_000


class Identifier:
    """Tells which tokens to transliterate. Get one from `train_identifier` or `load`."""

    def __init__(self, _model: Classifier | RulesAndContexts, _scripts: Sequence[str] = ()) -> None:
        if not isinstance(_model, Classifier | RulesAndContexts):
            raise UsageError("use Identifier.load(path) or train_identifier(text)")
        self._model, self._scripts = _model, list(_scripts)

    @classmethod
    def load(cls, path: PathName) -> "Identifier":
        """Open any model folder that holds an identifier."""
        with ModelFolder(path).reading(PART) as part:
            return cls._from_part(part)

    def save(self, path: PathName) -> None:
        """Write a model folder."""
        save_model(path, PART, {PART: self._to_part()})

    def probabilities(self, text: Text, *, threads: int | None = None) -> list[list[float]]:
        """For each sentence, each token's probability of being a term to transliterate.

        `text` is CoNLL-U or tokenised text, as a file or a list of lines. A token that is not in
        the script of the training text, such as a number, gets 0.
        """
        scored = self._stream(read_sentences(text), threads)
        return [values for sentence, values in scored if not sentence.is_padding]

    def identify(
        self, text: Text, *, threshold: float = 0.5, threads: int | None = None
    ) -> list[str]:
        """The lines of `text`, with the tokens marked whose probability is at least `threshold`.

        CoNLL-U gets `TTT=Yes` or `TTT=No` in MISC. Tokenised text becomes a 0 or 1 per token.
        """
        return list(chain.from_iterable(self._marked(text, threshold, threads)))

    def __repr__(self) -> str:
        return f"<Identifier for {' and '.join(self._scripts)}, method {self._model.method}>"

    def _score(self, sentences: Sequence[Sequence[str]]) -> list[Float64s]:
        """A probability per token, for a batch of sentences that are already cut into tokens."""
        return self._score_batch([Sentence(list(words)) for words in sentences])

    def _score_batch(self, sentences: Sequence[Sentence]) -> list[Float64s]:
        tokens = Tokens.of(sentences)
        is_eligible = tokens.in_scripts(self._scripts)
        flat = self._model.probabilities(tokens, is_eligible) * is_eligible[tokens.ids]
        return [flat[start:end] for start, end in pairwise(tokens.starts.tolist())]

    def _stream(
        self, sentences: Iterable[Sentence], threads: int | None, one_by_one: bool = False
    ) -> Iterator[tuple[Sentence, list[float]]]:
        def score(batch: list[Sentence]) -> list[tuple[Sentence, list[float]]]:
            return list(zip(batch, (row.tolist() for row in self._score_batch(batch)), strict=True))

        batches = _batches(sentences, 1 if one_by_one else _TOKENS_PER_BATCH)
        return chain.from_iterable(ordered_map(score, batches, 1 if one_by_one else threads))

    def _marked(
        self,
        text: Text,
        threshold: float,
        threads: int | None,
        *,
        with_probabilities: bool = False,
        one_by_one: bool = False,
    ) -> Iterator[list[str]]:
        """Each sentence's lines of output."""
        if not 0 <= threshold <= 1:
            raise UsageError(f"the threshold must be from 0 to 1, not {threshold}")
        for sentence, values in self._stream(read_sentences(text), threads, one_by_one):
            marks = [value >= threshold and value > 0 for value in values]
            shown = [f"{value:.4f}" for value in values] if with_probabilities else []
            if not sentence.lines:
                yield [" ".join(shown or ["01"[mark] for mark in marks])]
                continue
            answers = ["Yes" if mark else "No" for mark in marks]
            lines = with_misc(sentence.lines, sentence.rows, MARK, answers)
            yield with_misc(lines, sentence.rows, f"{MARK}Prob", shown) if shown else lines

    def _to_part(self) -> Part:
        """What to store under the name `PART`, in a folder of any kind."""
        part = self._model.to_part()
        own = {"method": self._model.method, "scripts": self._scripts}
        return replace(part, settings={**part.settings, **own})

    @classmethod
    def _from_part(cls, part: Part) -> "Identifier":
        method = part.settings["method"]
        if method not in _LOADERS:
            raise ModelError(f"this mtplug has no identifier method {method!r}; upgrade it")
        return cls(_LOADERS[method](part), part.settings["scripts"])


def _batches(sentences: Iterable[Sentence], n_tokens: int) -> Iterator[list[Sentence]]:
    batch, size = [], 0
    for sentence in sentences:
        batch.append(sentence)
        size += len(sentence.words) + 1
        if size >= n_tokens:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
