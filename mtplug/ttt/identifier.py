"""A trained identifier: saving it, loading it, and marking text."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from mtplug._batches import batches_by_size
from mtplug._checks import check_range
from mtplug._errors import ModelError, UsageError
from mtplug._wording import listed
from mtplug._workers import ordered_map
from mtplug.evaluation.tags import MARK
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.text.corpora.conllu import Sentence, read_sentences, with_misc
from mtplug.text.lines import Text, is_live, name_of
from mtplug.text.scripts import script_of
from mtplug.ttt.classifier import TermClassifier
from mtplug.ttt.thesis import RulesAndContexts
from mtplug.ttt.tokens import Tokens

PART = "identifier"
_LOADERS = {model.method: model.from_part for model in (TermClassifier, RulesAndContexts)}
_TOKENS_PER_BATCH = 20_000
_log = logging.getLogger(__name__)


class Identifier:
    """Tells which tokens to transliterate. Get one from `train_identifier` or `load`."""

    def __init__(
        self, _model: TermClassifier | RulesAndContexts, _scripts: Sequence[str] = ()
    ) -> None:
        if not isinstance(_model, TermClassifier | RulesAndContexts):
            raise UsageError("use Identifier.load(path) or train_identifier(text)")
        self._model, self._scripts = _model, list(_scripts)

    @classmethod
    def load(cls, path: PathName) -> "Identifier":
        """Open any model folder that holds an identifier."""
        with ModelFolder(path).reading(PART) as part:
            method = part.settings["method"]
            if method not in _LOADERS:
                raise ModelError(f"this mtplug has no identifier method {method!r}; upgrade it")
            return cls(_LOADERS[method](part), part.settings["scripts"])

    def save(self, path: PathName) -> None:
        """Write a model folder."""
        save_model(path, PART, {PART: identifier_part(self)})

    def probabilities(self, text: Text, *, threads: int | None = None) -> list[list[float]]:
        """For each sentence, each token's probability of being a term to transliterate.

        `text` is CoNLL-U or tokenised text, as a file or a list of lines. A token that is not in
        the script of the training text, such as a number, gets 0.
        """
        scored = self._stream(text, threads)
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

    def _score(self, sentences: Sequence[Sentence]) -> list[list[float]]:
        tokens = Tokens.of(sentences)
        is_eligible = tokens.in_scripts(self._scripts)
        flat = self._model.probabilities(tokens, is_eligible) * is_eligible[tokens.ids]
        return [flat[start:end].tolist() for start, end in pairwise(tokens.starts.tolist())]

    def _stream(self, text: Text, threads: int | None) -> Iterator[tuple[Sentence, list[float]]]:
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
            if found.isdisjoint(self._scripts):
                found.update(filter(None, map(script_of, sentence.words)))
            yield sentence
        if found and found.isdisjoint(self._scripts):
            _log.warning(
                "%s is in %s script, but the identifier is for %s, so no token is marked",
                *(name_of(text), listed(sorted(found)), " and ".join(self._scripts)),
            )

    def _marked(
        self,
        text: Text,
        threshold: float,
        threads: int | None,
        *,
        with_probabilities: bool = False,
    ) -> Iterator[list[str]]:
        """Each sentence's lines of output."""
        check_range("threshold", threshold)
        for sentence, values in self._stream(text, threads):
            marks = [value >= threshold and value > 0 for value in values]
            shown = [f"{value:.4f}" for value in values] if with_probabilities else []
            if not sentence.lines:
                yield [" ".join(shown or ["01"[mark] for mark in marks])]
                continue
            answers = ["Yes" if mark else "No" for mark in marks]
            lines = with_misc(sentence.lines, sentence.rows, MARK, answers)
            yield with_misc(lines, sentence.rows, f"{MARK}Prob", shown) if shown else lines


def term_probabilities(
    identifier: Identifier, sentences: Sequence[Sequence[str]]
) -> list[list[float]]:
    """A probability per token, for a batch of sentences that are already cut into tokens."""
    return identifier._score([Sentence(list(words)) for words in sentences])


def identifier_scripts(identifier: Identifier) -> list[str]:
    """The scripts of the words that it judges."""
    return identifier._scripts


def identifier_part(identifier: Identifier) -> Part:
    """What to store under the name `PART`, in a folder of any kind."""
    part = identifier._model.to_part()
    own = {"method": identifier._model.method, "scripts": identifier._scripts}
    return replace(part, settings={**part.settings, **own})
