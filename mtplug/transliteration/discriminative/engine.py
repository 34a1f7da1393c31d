"""An engine that reads supplements beside each word, and bins a lexicon's frequencies."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from mtplug.storage.folder import Part
from mtplug.text.lines import as_file, read_lines
from mtplug.text.wordlists.reader import Columns, parse_columns, read_rows
from mtplug.transliteration import pieces
from mtplug.transliteration.discriminative.model import DiscriminativeModel
from mtplug.transliteration.discriminative.reader import SupplementReader
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.generator import CandidatePool
from mtplug.transliteration.inputs.lists import one_column, read_word_lines, read_words
from mtplug.transliteration.ranking import Lexicon

# Over 2, 20, 200 and 2,000 times the rarest word's frequency (Yao 2014, section 4.4).
_LOG_BINS = math.log(2) + math.log(10) * np.arange(4) - 1e-9
_log = logging.getLogger(__name__)


class DiscriminativeEngine(TransliterationEngine):
    """A row holds the word and then, after tabs, a cell for each of `reader.names`."""

    generator: DiscriminativeModel

    def __init__(
        self,
        generator: DiscriminativeModel,
        lexicon: Lexicon | None = None,
        dictionary: Mapping[str, Sequence[str]] | None = None,
        reader: SupplementReader | None = None,
    ) -> None:
        super().__init__(generator, lexicon, dictionary)
        self.reader = reader or SupplementReader(names=(), interlingua=None, converters={})
        self.weights = np.append(self.weights, np.zeros(len(_LOG_BINS)))

    def _rows(self, words: Any, columns: Columns, supplements: Columns) -> Iterator[str]:
        if not self.reader.names:
            return super()._rows(words, columns, supplements)
        if supplements is None:
            if columns is not None:
                _log.info("the model can use other columns too; name them with --supplements")
                return read_words(words, columns)
            return _lines(words)
        chosen, named = one_column(columns or None), parse_columns(supplements)
        places = self.reader.places(named)

        def line(row: Sequence[str]) -> str:
            cells = dict(zip(places, row[1:], strict=True))
            return _line([row[0], *(cells.get(at, "") for at in range(max(places, default=0) + 1))])

        return map(line, read_rows(words, columns=chosen + named, min_width=1))

    def _split_rows(self, rows: list[str]) -> tuple[list[str], list[list[pieces.InputPiece]]]:
        if not self.reader.names:
            return super()._split_rows(rows)
        table = [row.split("\t") for row in rows]
        words, split_words = super()._split_rows([row[0].strip() for row in table])
        supplements = self.reader.convert([row[1:] for row in table], normalize=self.normalize)
        for split, cells in zip(split_words, supplements, strict=True):
            places = [place for place, piece in enumerate(split) if piece.letters]
            for rank, place in enumerate(places):
                own_cells = [_cell_for_piece(cell, rank, len(places)) for cell in cells]
                split[place] = split[place]._replace(
                    letters=query_of(split[place].letters, own_cells)
                )
        return words, split_words

    def _pool(self, words: Sequence[str], n: int) -> CandidatePool:
        pool = super()._pool(words, n)
        if self.lexicon is None:
            return pool
        bins = pool.features[:, -1:] >= _LOG_BINS
        return pool._replace(features=np.hstack([pool.features, bins]))

    def to_part(self) -> Part:
        own, reader = super().to_part(), self.reader.to_part()
        return Part(
            {**own.settings, **reader.settings},
            {**own.arrays, **reader.arrays},
            {**own.words, **reader.words},
            own.files,
        )

    @classmethod
    def from_part(
        cls, part: Part, read_converter: Callable[[Part], TransliterationEngine]
    ) -> "DiscriminativeEngine":
        """All but the lexicon, the dictionary and the ranking's weights."""
        return cls(
            DiscriminativeModel.from_part(part),
            reader=SupplementReader.from_part(part, read_converter),
        )


def query_of(letters: str, cells: Iterable[str]) -> str:
    """What the generator reads. Spaces, as between the sounds of a pronunciation, are dropped."""
    return "\t".join([letters, *(cell.replace(" ", "") for cell in cells)]).rstrip("\t")


def _cell_for_piece(cell: str, rank: int, n_pieces: int) -> str:
    """What goes with one piece of a longer name: a word, if the cell has one for each piece."""
    if n_pieces == 1:
        return cell
    words = cell.replace("-", " ").split()
    return words[rank] if len(words) == n_pieces else ""


def _line(row: Sequence[str]) -> str:
    return "\t".join(cell.replace("\t", " ") for cell in row)


def _lines(words: Any) -> Iterator[str]:
    """The lines of a text, among which there may be rows of cells."""
    if as_file(words) or isinstance(words, bytes) or not isinstance(words, Iterable):
        return read_word_lines(words)

    def as_line(item: Any) -> Any:
        if not isinstance(item, tuple | list):
            return item
        # NaN, which is unequal to itself, is how data frames hold an empty cell.
        return _line(["" if cell is None or cell != cell else str(cell) for cell in item])

    return read_lines(map(as_line, words))
