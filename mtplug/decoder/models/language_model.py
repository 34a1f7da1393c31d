"""The target language model, as the decoder uses it."""

import math
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from mtplug._errors import InputError
from mtplug.ngram.loading import load_lm
from mtplug.storage.atomic import PathName

LOG_10 = math.log(10)
UNKNOWN = ("<unk>",)


class LanguageModel:
    """A kenlm model, with the file that it came from."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.model = load_lm(path)
        import kenlm

        self.new_state = kenlm.State
        self._empty = kenlm.State()
        self.model.NullContextWrite(self._empty)
        # kenlm gives an unknown word the back-off weights times this probability.
        self.log_unknown = self.alone(UNKNOWN)[0]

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

    def start(self) -> Any:
        """The state before a sentence."""
        state = self.new_state()
        self.model.BeginSentenceWrite(state)
        return state

    def known(self, text: str, written: str) -> tuple[str, ...] | None:
        """The words of a normalised text, or None if the model lacks one.

        A user's model may hold them as they are written instead.
        """
        model, words = self.model, text.encode("utf-8", "replace").decode().split()
        if all(map(model.__contains__, words)):
            return tuple(words)
        if written != text:
            pairs = zip(words, written.split(), strict=False)
            words = [word if word in model else other for word, other in pairs]
            if all(map(model.__contains__, words)):
                return tuple(words)
        return None

    def alone(self, words: Sequence[str]) -> tuple[float, float]:
        """With no context, the natural log probabilities of the first word and of the rest."""
        state, scores = self._empty, []
        for word in words:
            before, state = state, self.new_state()
            scores.append(self.model.BaseScore(before, word, state) * LOG_10)
        return (scores[0], sum(scores[1:])) if scores else (0.0, 0.0)
