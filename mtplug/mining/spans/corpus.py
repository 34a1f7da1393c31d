"""Mining a whole corpus by its spans, a block of lines at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from mtplug._progress import progress
from mtplug.mining.causes import why_no_spans
from mtplug.mining.classifier.model import PairClassifier, Posteriors
from mtplug.mining.classifier.training import Seed
from mtplug.mining.mixture.executor import Workers
from mtplug.mining.pairs import WordPairs
from mtplug.mining.spans.edges import written_pairs
from mtplug.mining.spans.mining import BestPairs, best_pairs, train_on_spans
from mtplug.mining.spans.search import Texts
from mtplug.mining.spans.text import Spacing, SpanText, spans_of
from mtplug.text.vocabulary import Vocabulary

# Both were set by judgement. A block is about 6,000 lines of news, and bounds the memory.
_BLOCK_SIZE = 1_000_000  # In characters, on both sides together.
_N_TRIES = 3  # Training gives up after this many blocks that hold nothing to learn from.


@dataclass(frozen=True, eq=False)
class SpanCorpus:
    """Raw sentence pairs, of which one side at least is in a script without spaces."""

    sentences: Sequence[tuple[str, str]]
    spacings: tuple[Spacing, Spacing]

    @property
    def words(self) -> tuple[Sequence[str], Sequence[str]]:
        """The distinct spans on each side of the first block."""
        return self._first[0].vocabulary.words, self._first[1].vocabulary.words

    def train(self, seed: Seed | None, order: int, workers: Workers) -> PairClassifier | None:
        """Train on the first block that has something to learn from, if one has."""
        for texts in self._texts(self._blocks[:_N_TRIES]):
            if classifier := train_on_spans(texts, seed, order, workers):
                return classifier
        return None

    def why_nothing(self) -> str:
        """The cause, if `train` gave nothing."""
        return why_no_spans(self.words, self.spacings, self._blocks[0])

    def classify(self, classifier: PairClassifier | None, workers: Workers) -> BestPairs:
        """The best pairs as they are written, each with its highest scores in any block."""
        if classifier is None:
            nothing = np.zeros(0, np.float32)
            return BestPairs(WordPairs.of([]), Posteriors(exact=nothing, close=nothing))
        sources, targets = Vocabulary(), Vocabulary()
        best: dict[tuple[int, int], list[float]] = {}
        blocks = zip(self._blocks, self._texts(self._blocks), strict=True)
        for block, texts in progress(blocks, "mining", len(self._blocks)):
            found = best_pairs(classifier, texts, workers)
            source, target = written_pairs(found, texts, block, classifier, workers)
            ids = sources.add_tokens(source).tolist(), targets.add_tokens(target).tolist()
            for one, other, *scores in zip(*ids, *found.posteriors, strict=True):
                best[one, other] = max(best.get((one, other), [0.0, 0.0]), scores)
        source_ids, target_ids = np.array(list(best), np.int32).reshape(-1, 2).T
        exact, close = np.array(list(best.values()), np.float32).reshape(-1, 2).T
        written = WordPairs(
            source_words=sources.surface_forms,
            target_words=targets.surface_forms,
            source=source_ids,
            target=target_ids,
        )
        return BestPairs(pairs=written, posteriors=Posteriors(exact=exact, close=close))

    @cached_property
    def _blocks(self) -> list[Sequence[tuple[str, str]]]:
        """Stretches of about the same size, since a short one would have poor priors."""
        ends = np.cumsum([0, *(len(one) + len(other) for one, other in self.sentences)])
        n_blocks = 1 + int(ends[-1]) // _BLOCK_SIZE
        starts = np.unique(np.searchsorted(ends, np.arange(n_blocks) * ends[-1] / n_blocks))
        return [self.sentences[a:b] for a, b in pairwise([*starts.tolist(), len(ends)])]

    @cached_property
    def _first(self) -> Texts:
        return self._spans(self._blocks[0])

    def _texts(self, blocks: Sequence[Sequence[tuple[str, str]]]) -> Iterator[Texts]:
        yield self._first
        yield from map(self._spans, blocks[1:])

    def _spans(self, block: Sequence[tuple[str, str]]) -> Texts:
        source, target = (
            SpanText.of(
                (spans_of(pair[side], spacing) for pair in block), is_unspaced=spacing.is_unspaced
            )
            for side, spacing in enumerate(self.spacings)
        )
        return source, target
