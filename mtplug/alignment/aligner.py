"""The public `Aligner`. The work is done by `trained` and `listings`."""

from collections.abc import Iterator

from mtplug._errors import UsageError
from mtplug._facade import Facade
from mtplug.alignment.listings import LexicalEntry, list_lexical_table, list_transliterations
from mtplug.alignment.results import Alignment
from mtplug.alignment.trained import TrainedAligner
from mtplug.storage.atomic import PathName
from mtplug.text.lines import Text
from mtplug.text.wordlists.reader import Columns


class Aligner(Facade[TrainedAligner]):
    """What `align` learned. It gives its training text the very links that `align` gave.

    Take the `aligner` of `align`'s result, or call `Aligner.load`.
    """

    @classmethod
    def load(cls, path: PathName, *, encoder: PathName | None = None) -> "Aligner":
        """Read a model folder or a checkpoint.

        A model that was trained with an encoder loads it when it first aligns. If the encoder has
        moved, give its new name or folder as `encoder`.
        """
        return cls(TrainedAligner.load(path, encoder=None if encoder is None else str(encoder)))

    def save(self, path: PathName) -> None:
        """Write a model folder. If transliterations were mined, it serves `mine` as well."""
        self._inner.save(path)

    def align(
        self,
        source: Text,
        target: Text | None = None,
        *,
        columns: Columns = None,
        raw: bool | None = None,
        method: str | None = None,
        threshold: float | None = None,
        attach: bool | None = None,
        max_length: int | None = None,
        one_by_one: bool = False,
        threads: int | None = None,
    ) -> Iterator[Alignment]:
        """Align new text as it is read, learning nothing from it.

        The arguments are those of `mtplug.align`, and default to the values given there.
        With `one_by_one`, each pair is answered before the next is read.
        """
        return self._inner.align(
            source,
            target,
            columns=columns,
            one_by_one=one_by_one,
            threads=threads,
            raw=raw,
            method=method,
            threshold=threshold,
            attach=attach,
            max_length=max_length,
        )

    def align_pair(self, source: str, target: str) -> Alignment:
        """Align one pair of sentences: tokenised, or raw if the training text was."""
        if not (isinstance(source, str) and isinstance(target, str)):
            raise UsageError("give each sentence as one string, with spaces between its tokens")
        return next(self.align([source], [target], one_by_one=True))

    def lexical_table(self, *, min_probability: float = 0.001) -> Iterator[LexicalEntry]:
        """Relative frequencies, added counts included, by source word and then best first.

        A pair is left out if it has under `min_probability` in both directions.
        """
        return list_lexical_table(self._inner.model, min_probability)

    def transliterations(self) -> list[tuple[str, str, float]]:
        """The linked pairs that are spelled alike, exactly or but for an ending, best first.

        Each has the probability of that. Identical tokens are left out.
        """
        return list_transliterations(self._inner.model, self._inner.matches)

    def __repr__(self) -> str:
        source, target = map(len, self._inner.model.languages)
        return f"<Aligner of {source:,} source and {target:,} target words>"
