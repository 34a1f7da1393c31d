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
from mtplug.transliteration.discriminative.cells import Cells
from mtplug.transliteration.discriminative.channel import PairModel
from mtplug.transliteration.discriminative.engine import (
    DiscriminativeEngine,
    query_of,
)
from mtplug.transliteration.discriminative.mira import Learner
from mtplug.transliteration.discriminative.model import DiscriminativeModel
from mtplug.transliteration.discriminative.sounds import Sounds
from mtplug.transliteration.discriminative.supplements import Kind, Supplements
from mtplug.transliteration.inputs.lists import key_of
from mtplug.transliteration.joint.model import JointModel, estimate_joint
from mtplug.transliteration.ranking import Lexicon
from mtplug.transliteration.units.inventory import align, report_pairs

_MAX_EPOCHS = 12
_EPOCHS_WITHOUT_DEV = 5
_FEWEST_HELD_OUT, _MOST_HELD_OUT = 100, 4000  # Source words. Fewer would decide by chance.
_PIVOT_ORDER, _JUDGE_ORDER = 2, 4
_WORDS_PER_TASK = 500
_N_RANKED = 10
_log = logging.getLogger(__name__)


class Example(NamedTuple):
    """A row of a word list, as letters."""

    source: str
    target: str
    supplements: Sequence[str]
    weight: float
    written: str


def train_discriminative(
    rows: Sequence[tuple[Row, float]],
    dev: Sequence[Row] | None,
    cells: Cells,
    *,
    lexicon: Lexicon | None,
    dictionary: Mapping[str, Sequence[str]] | None,
    order: int,
    threads: int | None,
) -> DiscriminativeEngine:
    """A row is a source, a target and the supplements, and `rows` have weights.

    With no `dev`, some rows are held out in its place, and are learned last.
    """
    sounds = Sounds.from_panphon() if cells.interlingua == "features" else None
    examples = _prepared(rows, cells, threads)
    sources, targets, _, weights, written = zip(*examples, strict=True)
    aligned = align(
        sources, targets, np.array(weights), written=written, many_to_many=True, threads=threads
    )
    report_pairs(len(examples), int((~aligned.kept).sum()))
    is_held = _hold_out(sources) if dev is None else np.zeros(len(examples), bool)
    if not (aligned.kept & ~is_held).any():
        is_held[:] = False
    held_out = list(compress(examples, is_held))
    held_out += _prepared([(row, 1.0) for row in dev or ()], cells, threads)
    joint = estimate_joint(aligned.select(~is_held), order, threads)
    kinds = _train_kinds(examples, is_held, cells, threads)
    supplements = Supplements(kinds, cells.interlingua is not None, sounds)

    units = aligned.units
    counts = np.bincount(aligned.paths.symbols).astype(np.float64)
    choices, kept = transducer.make_choices(units, counts), list(compress(examples, aligned.kept))
    words = joint.encode([example.source for example in kept])
    columns = supplements.align(words, units, [example.supplements for example in kept])
    paths = transducer.close_paths(aligned.paths, choices)
    learner = Learner(choices, supplements.context(words, units, columns), paths, aligned.weights)
    answers = _answers(held_out, joint.letters)
    if dev is not None and 0 < len(answers) < _FEWEST_HELD_OUT:
        _log.warning("the dev list has too few words to stop training by; it only fits the ranking")
    trial = _Trial(joint, choices, supplements, answers, threads)
    random = np.random.RandomState(0)  # Its stream is the same in every version of numpy.
    best = _run_epochs(learner, np.flatnonzero(~is_held[aligned.kept]), trial, random)

    model = DiscriminativeModel(joint, counts, best, supplements)
    trained = DiscriminativeEngine(model, lexicon, dictionary, cells)
    trained.fit_ranking(answers, threads, is_dev=dev is not None)
    if is_held.any():
        learner.learn(random.permutation(np.flatnonzero(is_held[aligned.kept])))
        learner.learn(random.permutation(len(kept)))
        model.joint, model.weights = estimate_joint(aligned, order, threads), learner.averaged()
    return trained


def _prepared(
    rows: Sequence[tuple[Row, float]], cells: Cells, threads: int | None
) -> list[Example]:
    """Distinct rows as letters, with the weights of equal ones added up."""
    examples: dict[tuple[str, ...], Example] = {}
    converted = cells.convert([row[2:] for row, _ in rows], threads)
    for (row, weight), others in zip(rows, converted, strict=True):
        source, target = map(letters.letters_if_short, row[:2])
        key = (source, target, *(other.replace(" ", "") for other in others))
        if key in examples:
            examples[key] = examples[key]._replace(weight=examples[key].weight + weight)
        elif source and target:
            written = letters.as_written(row[1], target)
            examples[key] = Example(source, target, key[2:], weight, written)
    return list(examples.values())


def _hold_out(sources: Sequence[str]) -> Bools:
    """Every row of a tenth of the source words, within limits."""
    distinct = sorted(set(sources))
    size = min(len(distinct) // 10, _MOST_HELD_OUT)
    chosen = np.random.RandomState(0).permutation(len(distinct))[:size].tolist()
    held = {distinct[index] for index in chosen} if size >= _FEWEST_HELD_OUT else set()
    return np.array([source in held for source in sources], bool)


def _train_kinds(
    examples: Sequence[Example], is_held: Bools, cells: Cells, threads: int | None
) -> list[Kind]:
    """The judges must not see the held-out targets, or the ranking would trust them too far."""
    places = range(len(cells.names))
    jobs = []
    for group in [places] if cells.interlingua else [[place] for place in places]:
        filled = [
            (example, example.supplements[place], held)
            for example, held in zip(examples, is_held.tolist(), strict=True)
            for place in group
            if example.supplements[place]
        ]
        if not filled:
            names = ", ".join(cells.names[place] for place in group)
            raise InputError(f"no row has a supplement in column {names}")
        seen = [row for row in filled if not row[2]] or filled
        jobs.append(([(example.source, other) for example, other, _ in filled], _PIVOT_ORDER))
        jobs.append(([(example.target, other) for example, other, _ in seen], _JUDGE_ORDER))
    channels = [
        PairModel.train(list(dict.fromkeys(pairs)), order, threads) for pairs, order in jobs
    ]
    return [Kind(*pair) for pair in zip(channels[::2], channels[1::2], strict=True)]


def _answers(held_out: Iterable[Example], known: frozenset[str]) -> dict[str, set[str]]:
    answers: dict[str, set[str]] = {}
    for source, target, supplements, _, _ in held_out:
        if known.issuperset(source):
            key = key_of(letters.from_letters(target))
            answers.setdefault(query_of(source, supplements), set()).add(key)
    return answers


class _Trial:
    """Measures the transducer alone on held-out words."""

    def __init__(
        self,
        joint: JointModel,
        choices: transducer.Choices,
        supplements: Supplements,
        answers: Mapping[str, set[str]],
        threads: int | None,
    ) -> None:
        self._joint, self._choices, self._threads = joint, choices, threads
        queries = list(answers)[:_MOST_HELD_OUT]
        self.n_words, self._tasks = len(queries), []
        for part in batches(queries, _WORDS_PER_TASK):
            rows = [query.split("\t") for query in part]
            words = joint.encode([row[0] for row in rows])
            columns = supplements.align(words, joint.units, [row[1:] for row in rows])
            context = supplements.context(words, joint.units, columns)
            self._tasks.append((context, [answers[query] for query in part]))

    def reciprocal_rank(self, weights: Float32s) -> float:
        """The mean of one over the right spelling's rank, which is steadier than accuracy."""
        sums = ordered_map(partial(self._sum, weights), range(len(self._tasks)), self._threads)
        return sum(sums) / self.n_words

    def _sum(self, weights: Float32s, task: int) -> float:
        context, answers = self._tasks[task]
        counts, paths = beam.search(weights, self._choices, context, _N_RANKED, _N_RANKED)
        pool = self._joint.pool(counts, paths, np.zeros((counts.sum(), 0)))
        total, start = 0.0, 0
        for right, count in zip(answers, pool.counts.tolist(), strict=True):
            texts = enumerate(pool.texts[start : start + count], 1)
            total += next((1 / rank for rank, text in texts if key_of(text) in right), 0.0)
            start += count
        return total


def _run_epochs(
    learner: Learner, words: Int64s, trial: _Trial, random: np.random.RandomState
) -> Float32s:
    """The averaged weights of the epoch that did best. Training stops after one that is no gain."""
    if trial.n_words < _FEWEST_HELD_OUT:
        for _ in progress(range(_EPOCHS_WITHOUT_DEV), "training", _EPOCHS_WITHOUT_DEV):
            learner.learn(random.permutation(words))
        return learner.averaged()
    best, best_score, n_epochs = learner.averaged(), -1.0, 0
    for _ in progress(range(_MAX_EPOCHS), "training"):
        learner.learn(random.permutation(words))
        weights = learner.averaged()
        score = trial.reciprocal_rank(weights)
        _log.debug("mean reciprocal rank on held-out words: %.4f", score)
        if score <= best_score:
            break
        best, best_score, n_epochs = weights, score, n_epochs + 1
    _log.info("held-out words were spelled best after pass %d", n_epochs)
    return best
