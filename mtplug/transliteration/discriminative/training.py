"""Training the discriminative transliterator: align, learn until dev says stop, fit the ranking."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float32s, Int64s
from mtplug._batches import batches
from mtplug._errors import InputError
from mtplug._progress import progress
from mtplug._workers import ordered_map
from mtplug.text.wordlists.reader import Row
from mtplug.transliteration import letters
from mtplug.transliteration.discriminative import beam, transducer
from mtplug.transliteration.discriminative.engine import (
    DiscriminativeEngine,
    query_of,
)
from mtplug.transliteration.discriminative.mira import Learner
from mtplug.transliteration.discriminative.model import DiscriminativeModel
from mtplug.transliteration.discriminative.pair_model import PairModel
from mtplug.transliteration.discriminative.phonetics import PhoneticFeatures
from mtplug.transliteration.discriminative.reader import SupplementReader
from mtplug.transliteration.discriminative.supplements import KindModels, Supplements
from mtplug.transliteration.inputs.lists import key_of
from mtplug.transliteration.joint.model import JointModel, estimate_joint
from mtplug.transliteration.ranking import Lexicon
from mtplug.transliteration.units.inventory import align, report_pairs

# These limits and orders were set by judgement.
_MAX_EPOCHS = 12
_EPOCHS_WITHOUT_DEV = 5
_FEWEST_HELD_OUT, _MOST_HELD_OUT = 100, 4000  # Source words. Fewer would decide by chance.
_FROM_SOURCE_ORDER, _FROM_TARGET_ORDER = 2, 4  # Those of the n-grams in `KindModels`.
_WORDS_PER_TASK = 500
_N_RANKED = 10
_log = logging.getLogger(__name__)


class _ExampleRow(NamedTuple):
    """A row of a word list, as letters."""

    source: str
    target: str
    supplements: Sequence[str]
    weight: float
    written: str


def train_discriminative(
    rows: Sequence[tuple[Row, float]],
    dev: Sequence[Row] | None,
    reader: SupplementReader,
    *,
    lexicon: Lexicon | None,
    dictionary: Mapping[str, Sequence[str]] | None,
    order: int,
    threads: int | None,
) -> DiscriminativeEngine:
    """Train on weighted rows, each of which holds a source, a target and the supplements.

    With no `dev`, some rows are held out in its place, and are learned last.
    """
    sounds = PhoneticFeatures.from_panphon() if reader.interlingua == "features" else None
    examples = _distinct_examples(rows, reader, threads)
    sources, targets, _, weights, written = zip(*examples, strict=True)
    aligned = align(
        sources, targets, np.array(weights), written=written, many_to_many=True, threads=threads
    )
    report_pairs(len(examples), int((~aligned.kept).sum()))
    is_held = _hold_out(sources) if dev is None else np.zeros(len(examples), bool)
    if not (aligned.kept & ~is_held).any():
        is_held[:] = False
    held_out = list(compress(examples, is_held))
    held_out += _distinct_examples([(row, 1.0) for row in dev or ()], reader, threads)
    joint = estimate_joint(aligned.select(~is_held), order, threads)
    kinds = _train_kinds(examples, is_held, reader, threads)
    supplements = Supplements(kinds, is_shared=reader.interlingua is not None, sounds=sounds)

    units = aligned.units
    counts = np.bincount(aligned.paths.symbols).astype(np.float64)
    choices, kept = transducer.make_choices(units, counts), list(compress(examples, aligned.kept))
    words = joint.encode([example.source for example in kept])
    columns = supplements.align(words, units, [example.supplements for example in kept])
    paths = transducer.close_paths(aligned.paths, choices)
    learner = Learner(
        choices, supplements.input_features(words, units, columns), paths, aligned.weights
    )
    references = _references(held_out, joint.letters)
    if dev is not None and 0 < len(references) < _FEWEST_HELD_OUT:
        _log.warning("the dev list has too few words to stop training by; it only fits the ranking")
    validation = _Validation(joint, choices, supplements, references, threads)
    random = np.random.RandomState(0)  # Its stream is the same in every version of numpy.
    best = _run_epochs(learner, np.flatnonzero(~is_held[aligned.kept]), validation, random)

    model = DiscriminativeModel(joint, counts, best, supplements)
    trained = DiscriminativeEngine(model, lexicon, dictionary, reader)
    trained.fit_ranking(references, threads, is_dev=dev is not None)
    if is_held.any():
        learner.learn(random.permutation(np.flatnonzero(is_held[aligned.kept])))
        learner.learn(random.permutation(len(kept)))
        model.joint, model.weights = estimate_joint(aligned, order, threads), learner.averaged()
    return trained


def _distinct_examples(
    rows: Sequence[tuple[Row, float]], reader: SupplementReader, threads: int | None
) -> list[_ExampleRow]:
    """Distinct rows as letters, with the weights of equal ones added up."""
    examples: dict[tuple[str, ...], _ExampleRow] = {}
    converted = reader.convert([row[2:] for row, _ in rows], threads)
    for (row, weight), others in zip(rows, converted, strict=True):
        source, target = map(letters.letters_if_short, row[:2])
        key = (source, target, *(other.replace(" ", "") for other in others))
        if key in examples:
            examples[key] = examples[key]._replace(weight=examples[key].weight + weight)
        elif source and target:
            written = letters.as_written(row[1], target)
            examples[key] = _ExampleRow(
                source=source, target=target, supplements=key[2:], weight=weight, written=written
            )
    return list(examples.values())


def _hold_out(sources: Sequence[str]) -> Bools:
    """Every row of a tenth of the source words, within limits."""
    distinct = sorted(set(sources))
    size = min(len(distinct) // 10, _MOST_HELD_OUT)
    chosen = np.random.RandomState(0).permutation(len(distinct))[:size].tolist()
    held = {distinct[index] for index in chosen} if size >= _FEWEST_HELD_OUT else set()
    return np.array([source in held for source in sources], bool)


def _train_kinds(
    examples: Sequence[_ExampleRow], is_held: Bools, reader: SupplementReader, threads: int | None
) -> list[KindModels]:
    """`from_target` must not see held-out targets, or the ranking would trust it too far."""
    places = range(len(reader.names))
    jobs = []
    for group in [places] if reader.interlingua else [[place] for place in places]:
        filled = [
            (example, example.supplements[place], held)
            for example, held in zip(examples, is_held.tolist(), strict=True)
            for place in group
            if example.supplements[place]
        ]
        if not filled:
            names = ", ".join(reader.names[place] for place in group)
            raise InputError(f"no row has a supplement in column {names}")
        seen = [row for row in filled if not row[2]] or filled
        jobs.append(([(example.source, other) for example, other, _ in filled], _FROM_SOURCE_ORDER))
        jobs.append(([(example.target, other) for example, other, _ in seen], _FROM_TARGET_ORDER))
    models = [PairModel.train(list(dict.fromkeys(pairs)), order, threads) for pairs, order in jobs]
    return [
        KindModels(from_source=first, from_target=second)
        for first, second in zip(models[::2], models[1::2], strict=True)
    ]


def _references(held_out: Iterable[_ExampleRow], known: frozenset[str]) -> dict[str, set[str]]:
    references: dict[str, set[str]] = {}
    for source, target, supplements, _, _ in held_out:
        if known.issuperset(source):
            key = key_of(letters.from_letters(target))
            references.setdefault(query_of(source, supplements), set()).add(key)
    return references


class _Validation:
    """Measures the transducer alone on held-out words."""

    def __init__(
        self,
        joint: JointModel,
        choices: transducer.UnitChoices,
        supplements: Supplements,
        references: Mapping[str, set[str]],
        threads: int | None,
    ) -> None:
        self._joint, self._choices, self._threads = joint, choices, threads
        queries = list(references)[:_MOST_HELD_OUT]
        self.n_words, self._tasks = len(queries), []
        for part in batches(queries, _WORDS_PER_TASK):
            rows = [query.split("\t") for query in part]
            words = joint.encode([row[0] for row in rows])
            columns = supplements.align(words, joint.units, [row[1:] for row in rows])
            inputs = supplements.input_features(words, joint.units, columns)
            self._tasks.append((inputs, [references[query] for query in part]))

    def reciprocal_rank(self, weights: Float32s) -> float:
        """The mean of one over the right spelling's rank, which is steadier than accuracy."""
        sums = ordered_map(
            partial(self._sum_reciprocal_ranks, weights), range(len(self._tasks)), self._threads
        )
        return sum(sums) / self.n_words

    def _sum_reciprocal_ranks(self, weights: Float32s, task: int) -> float:
        inputs, references = self._tasks[task]
        counts, paths = beam.search(weights, self._choices, inputs, _N_RANKED, _N_RANKED)
        pool = self._joint.pool(counts, paths, np.zeros((counts.sum(), 0)))
        total, start = 0.0, 0
        for right, count in zip(references, pool.counts.tolist(), strict=True):
            texts = enumerate(pool.texts[start : start + count], 1)
            total += next((1 / rank for rank, text in texts if key_of(text) in right), 0.0)
            start += count
        return total


def _run_epochs(
    learner: Learner, words: Int64s, validation: _Validation, random: np.random.RandomState
) -> Float32s:
    """The averaged weights of the epoch that did best. Training stops after one that is no gain."""
    if validation.n_words < _FEWEST_HELD_OUT:
        for _ in progress(range(_EPOCHS_WITHOUT_DEV), "training", _EPOCHS_WITHOUT_DEV):
            learner.learn(random.permutation(words))
        return learner.averaged()
    best, best_score, n_epochs = learner.averaged(), -1.0, 0
    for _ in progress(range(_MAX_EPOCHS), "training"):
        learner.learn(random.permutation(words))
        weights = learner.averaged()
        score = validation.reciprocal_rank(weights)
        _log.debug("mean reciprocal rank on held-out words: %.4f", score)
        if score <= best_score:
            break
        best, best_score, n_epochs = weights, score, n_epochs + 1
    _log.info("held-out words were spelled best after pass %d", n_epochs)
    return best
