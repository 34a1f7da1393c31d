"""Running an encoder: from sentences of words to a vector for each piece of a word."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float16s, Float32s, Int64s
from mtplug._batches import batches_by_size
from mtplug._progress import progress
from mtplug._workers import ordered_map
from mtplug.alignment.encoder.loading import load_encoder
from mtplug.alignment.encoder.similarity import WordVectors
from mtplug.alignment.encoder.windows import Window, cut_windows

_MAX_WINDOW = 512  # In subwords. Attention costs the square of this.
_BATCH_SUBWORDS = {"cpu": 768, "cuda": 16_384, "mps": 4096}  # Set by judgement.
_MIN_BATCHES_SHOWN = 20
# A piece is a subword, but a word's last piece stands for all its subwords from this one on, so
# that a very long token costs no more memory than a long word. Set by judgement.
_MAX_PIECES = 8


class _Subwords(NamedTuple):
    """One sentence as the encoder reads it."""

    ids: list[int]
    pieces: Int64s  # The piece of each subword, counted through all the sentences.
    n_pieces: Int64s  # By word.


class _Input(NamedTuple):
    sentence: _Subwords
    window: Window


class Encoder:
    """A pretrained network with its tokenizer. It runs on a GPU if there is one."""

    def __init__(self, name: str, revision: str | None = None) -> None:
        self.identity, self._tokenizer, network = load_encoder(name, revision)
        import torch

        has_cuda, has_mps = torch.cuda.is_available(), torch.backends.mps.is_available()
        self._device = "cuda" if has_cuda else "mps" if has_mps else "cpu"
        self._network = network.to(self._device)
        self.n_dimensions = int(network.config.hidden_size)
        # The special tokens that stand around every input.
        probe = self._tokenizer(["a"], is_split_into_words=True)
        inside = [at for at, word in enumerate(probe.word_ids()) if word is not None]
        self._opening: list[int] = probe["input_ids"][: inside[0]]
        self._closing: list[int] = probe["input_ids"][inside[-1] + 1 :]
        # RoBERTa and its relatives reserve two of their positions.
        n_positions = getattr(network.config, "max_position_embeddings", _MAX_WINDOW) - 2
        self._window = min(n_positions, _MAX_WINDOW) - len(self._opening) - len(self._closing)

    def encode(self, sentences: Sequence[list[str]], threads: int | None) -> WordVectors:
        """The vectors of the words of all the sentences."""
        cut = list(self._cut([words for words in sentences if words]))
        inputs = [
            _Input(sentence, window)
            for sentence in cut
            for window in cut_windows(len(sentence.ids), self._window)
        ]
        inputs.sort(key=_length)
        batches = list(batches_by_size(inputs, _length, _BATCH_SUBWORDS[self._device]))
        starts = np.cumsum(np.concatenate([[0], *(sentence.n_pieces for sentence in cut)]))
        vectors = np.zeros((starts[-1], self.n_dimensions), np.float16)
        with _one_thread_each():
            outputs = ordered_map(self._run, batches, threads if self._device == "cpu" else 1)
            if len(batches) >= _MIN_BATCHES_SHOWN:
                outputs = iter(progress(outputs, "encoding", len(batches)))
            for batch, states in zip(batches, outputs, strict=True):
                for one, row in zip(batch, states, strict=True):
                    _add_piece_means(vectors, one, row[len(self._opening) :])
        return WordVectors(vectors=vectors, starts=starts)

    def _cut(self, sentences: list[list[str]]) -> Iterator[_Subwords]:
        """A word that gives no subword, such as a lone joiner, is read as an unknown one."""
        if not sentences:
            return
        unknown, first = self._tokenizer.unk_token_id or 0, 0
        encoded = self._tokenizer(
            [[_encodable(word) for word in words] for words in sentences],
            is_split_into_words=True,
            add_special_tokens=False,
            verbose=False,
        )
        for number, words in enumerate(sentences):
            owners = np.array(encoded.word_ids(number), np.int64)
            missing = np.flatnonzero(np.bincount(owners, minlength=len(words)) == 0)
            places = np.searchsorted(owners, missing)
            ids = np.insert(np.array(encoded["input_ids"][number], np.int64), places, unknown)
            owners = np.insert(owners, places, missing)
            is_new_piece = np.arange(len(owners)) - np.searchsorted(owners, owners) < _MAX_PIECES
            yield _Subwords(
                ids=ids.tolist(),
                pieces=first + np.cumsum(is_new_piece) - 1,
                n_pieces=np.bincount(owners[is_new_piece]),
            )
            first += int(is_new_piece.sum())

    def _run(self, batch: list[_Input]) -> Float32s:
        """[input, position, dimension]: the states of the last layer that was loaded."""
        import torch

        rows = [
            [*self._opening, *sentence.ids[window.seen.start : window.seen.stop], *self._closing]
            for sentence, window in batch
        ]
        width, padding = max(map(len, rows)), self._tokenizer.pad_token_id or 0
        ids = torch.tensor([row + [padding] * (width - len(row)) for row in rows])
        mask = torch.arange(width) < torch.tensor([[len(row)] for row in rows])
        with torch.inference_mode():
            output = self._network(
                input_ids=ids.to(self._device), attention_mask=mask.long().to(self._device)
            )
        return np.asarray(output.last_hidden_state.cpu().numpy(), np.float32)


def _length(one: _Input) -> int:
    return len(one.window.seen)


def _encodable(word: str) -> str:
    """Tokenizers refuse a lone surrogate."""
    return word.encode("utf-8", "replace").decode()


def _add_piece_means(vectors: Float16s, one: _Input, states: Float32s) -> None:
    """Add each kept subword's share of its piece's mean. A piece may lie across two windows."""
    all_pieces, (seen, kept) = one.sentence.pieces, one.window
    pieces = all_pieces[kept.start : kept.stop]
    firsts = np.flatnonzero(np.diff(pieces, prepend=-1))
    sums = np.add.reduceat(states[kept.start - seen.start : kept.stop - seen.start], firsts)
    n_subwords = np.bincount(all_pieces - all_pieces[0])[pieces[firsts] - all_pieces[0]]
    vectors[pieces[firsts]] += sums / n_subwords[:, None]


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Batches run side by side on one thread each, so the thread count changes no result."""
    import torch

    n_threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(n_threads)
