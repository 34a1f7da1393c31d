"""The public `Identifier`, which stands in front of a `TermTagger`."""

from itertools import chain

from mtplug._errors import ModelError, UsageError
from mtplug._facade import Facade
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, save_model
from mtplug.text.lines import Text
from mtplug.text.normalize import saved_normalizer
from mtplug.ttt.classifier import TermClassifier
from mtplug.ttt.tagger import TermTagger
from mtplug.ttt.thesis import RulesAndContexts

PART = "identifier"
_LOADERS = {model.method: model.from_part for model in (TermClassifier, RulesAndContexts)}


class Identifier(Facade[TermTagger]):
    """Tells which tokens to transliterate. Get one from `train_identifier` or `load`."""

    def __init__(self, _tagger: TermTagger) -> None:
        if not isinstance(_tagger, TermTagger):
            raise UsageError("use Identifier.load(path) or train_identifier(text)")
        super().__init__(_tagger)

    @classmethod
    def load(cls, path: PathName) -> "Identifier":
        """Open any model folder that holds an identifier."""
        with ModelFolder(path).reading(PART) as part:
            method = part.settings["method"]
            if method not in _LOADERS:
                raise ModelError(f"this mtplug has no identifier method {method!r}; upgrade it")
            model, normalize = _LOADERS[method](part), saved_normalizer(part.settings)
            return cls(TermTagger(model, part.settings["scripts"], normalize))

    def save(self, path: PathName) -> None:
        """Write a model folder."""
        save_model(path, PART, {PART: self._inner.to_part()})

    def probabilities(self, text: Text, *, threads: int | None = None) -> list[list[float]]:
        """For each sentence, each token's probability of being a term to transliterate.

        `text` is CoNLL-U or tokenised text, as a file or a list of lines. A token that is not in
        the script of the training text, such as a number, gets 0.
        """
        scored = self._inner.stream(text, threads)
        return [values for sentence, values in scored if not sentence.is_padding]

    def identify(
        self, text: Text, *, threshold: float = 0.5, threads: int | None = None
    ) -> list[str]:
        """The lines of `text`, with the tokens marked whose probability is at least `threshold`.

        CoNLL-U gets `TTT=Yes` or `TTT=No` in MISC. Tokenised text becomes a 0 or 1 per token.
        """
        return list(chain.from_iterable(self._inner.mark(text, threshold, threads)))

    def __repr__(self) -> str:
        scripts, method = " and ".join(self._inner.scripts), self._inner.model.method
        return f"<Identifier for {scripts}, method {method}>"
