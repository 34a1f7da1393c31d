"""The one wrapper of kenlm, through which all word language models are queried."""

import math
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from mtplug._errors import InputError
from mtplug.ngram.kenlm_module import import_kenlm
from mtplug.ngram.loading import load_lm
from mtplug.storage.atomic import PathName

LOG_10 = math.log(10)
_MIN_LOG10 = -99.0  # What ARPA files write for a probability of zero.
UNKNOWN = ("<unk>",)
LmState: TypeAlias = Any  # A `kenlm.State`, which is hashable. kenlm has no type annotations.


class LanguageModel:
    """A kenlm model, with the file that it came from.

    `knows`, `new_state` and `log10_prob` are kenlm's own functions, so that a search's inner loop
    pays for no Python call. `log10_prob(context, word, after)` also writes the state `after`.
    """

    def __init__(self, path: PathName) -> None:
        self.path = Path(path)
        model = load_lm(path)
        kenlm = import_kenlm()
        self.order: int = model.order
        self.knows: Callable[[str], bool] = model.__contains__
        self.new_state: Callable[[], LmState] = kenlm.State
        self.log10_prob: Callable[[LmState, str, LmState], float] = model.BaseScore
        self._model = model
        self._no_context = kenlm.State()
        model.NullContextWrite(self._no_context)
        # kenlm gives an unknown word the back-off weights times this probability.
        self.log_unknown = self.log_probs_alone(UNKNOWN)[0]
        self._unknown_gain = 0.0

    def set_unknown_log10(self, log10_prob: float) -> None:
        """Make `advance` give `<unk>` this unigram probability in place of the model's own."""
        self._unknown_gain = log10_prob - self.log_unknown / LOG_10

    @classmethod
    def estimate(cls, sentences: Iterable[list[str]], order: int) -> "LanguageModel":
        """A Kneser-Ney model of tokenised sentences."""
        from mtplug.ngram.arpa import number_words
        from mtplug.ngram.binary import write_binary
        from mtplug.ngram.estimate import kneser_ney

        words, sequences = number_words(sentences)
        model = kneser_ney(sequences, len(words), order)
        return cls.written_by(lambda path: write_binary(model, words, path), ".bin")

    @classmethod
    def from_file(cls, path: PathName) -> "LanguageModel":
        """A user's ARPA or binary file, which may be a pipe."""

        def copy(destination: Path) -> None:
            try:
                with Path(path).open("rb") as source, destination.open("wb") as sink:
                    shutil.copyfileobj(source, sink)
            except OSError as error:
                raise InputError(f"cannot read {path}: {error.strerror}") from None

        if not Path(path).is_fifo():
            return cls(Path(path).resolve() if Path(path).exists() else Path(path))
        return cls.written_by(copy, ".bin")

    @classmethod
    def written_by(cls, write: Callable[[Path], object], suffix: str) -> "LanguageModel":
        """A model in a temporary file, which lasts as long as the model does."""
        folder = Path(tempfile.mkdtemp(prefix="mtplug-"))
        try:
            write(folder / f"model{suffix}")
            loaded = cls(folder / f"model{suffix}")
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        weakref.finalize(loaded, shutil.rmtree, folder, ignore_errors=True)
        return loaded

    def start(self) -> LmState:
        """The state before a sentence."""
        state = self.new_state()
        self._model.BeginSentenceWrite(state)
        return state

    def known_words(self, text: str, written: str) -> tuple[str, ...] | None:
        """The words of a normalised text, or None if the model lacks one.

        A user's model may hold them as they are written instead.
        """
        knows, words = self.knows, text.encode("utf-8", "replace").decode().split()
        if all(map(knows, words)):
            return tuple(words)
        if written != text:
            pairs = zip(words, written.split(), strict=False)
            words = [word if knows(word) else other for word, other in pairs]
            if all(map(knows, words)):
                return tuple(words)
        return None

    def advance(self, state: LmState, words: Sequence[str]) -> tuple[float, LmState]:
        """The natural log probability of `words` in `state`, and the state after them.

        A word that the model rules out costs much, but not so much that all lines would tie.
        """
        total = 0.0
        for word in words:
            before, state = state, self.new_state()
            gain = self._unknown_gain if word == "<unk>" else 0.0
            total += max(self.log10_prob(before, word, state) + gain, _MIN_LOG10)
        return total * LOG_10, state

    def log_probs_alone(self, words: Sequence[str]) -> tuple[float, float]:
        """With no context, the natural log probabilities of the first word and of the rest."""
        state, scores = self._no_context, []
        for word in words:
            before, state = state, self.new_state()
            scores.append(self.log10_prob(before, word, state) * LOG_10)
        return (scores[0], sum(scores[1:])) if scores else (0.0, 0.0)
