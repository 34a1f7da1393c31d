"""Training with MGIZA++, with hooks between its iterations (Sajjad 2012, Algorithm 4).

The two directions go in step, so that a hook sees both in one `TTable`, as it does in the built-in
aligner. A count there is MGIZA++'s probability times the given word's corpus frequency.
"""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from mtplug._arrays import Float64s
from mtplug._errors import InputError, MtplugError, UsageError
from mtplug._progress import progress
from mtplug._workers import thread_count
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.decoding.decoder import Decoded
from mtplug.alignment.decoding.symmetrization import symmetrize_flat
from mtplug.alignment.decoding.unigram import unigram_log_probs
from mtplug.alignment.em.model import SIDES, AlignmentModel
from mtplug.alignment.evidence.ttable import Hook, run_hooks
from mtplug.alignment.settings import Run
from mtplug.alignment.toolchains.giza.a3 import A3Record, read_records
from mtplug.alignment.toolchains.giza.inputs import fitting_pairs, write_inputs
from mtplug.alignment.toolchains.giza.programs import ProgramCall, Programs, failure, run_calls
from mtplug.alignment.toolchains.giza.steps import SIDE_NAMES, GizaStep
from mtplug.alignment.toolchains.giza.tables import (
    FIRST_ID,
    NULL,
    GizaTable,
    read_table,
    table_lines,
)
from mtplug.alignment.trained import TrainedAligner
from mtplug.storage.atomic import write_text
from mtplug.storage.spool import Spool

_MKCLS_FLAGS = ("-c50", "-n2")  # As Moses has them.
_FLOOR = 1e-7  # MGIZA++ reads any lower probability as this.


class GizaAligner(TrainedAligner):
    """The tables of a run of MGIZA++. They can be listed, but align nothing."""

    def save(self, *_: Any, **__: Any) -> NoReturn:
        raise UsageError("what MGIZA++ learned is no mtplug model; a work folder keeps its files")

    def align(self, *_: Any, **__: Any) -> NoReturn:
        raise UsageError("MGIZA++ aligns only the text that it is trained on")


def train_mgiza(
    programs: Programs,
    corpus: Corpus,
    model: AlignmentModel,
    hooks: Sequence[Hook],
    method: str,
    run: Run,
) -> tuple[AlignmentModel, Spool]:
    """Run an untrained model's schedule. Give its last counts, and each shard's links."""
    stages, n_at_once = model.settings.stages, thread_count(run.threads)
    n_iterations = run.n_iterations(model.settings)
    with ExitStack() as stack:
        if run.work_dir is None:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="mtplug-")))
        else:
            folder = Path(run.work_dir)
            folder.mkdir(parents=True, exist_ok=True)
        if list(stages[:n_iterations]).count("ibm4") > 1:
            _check_case_matters(folder)
        if not write_inputs(corpus, folder):
            return model, _read_links(corpus, model, [iter(()) for _ in SIDES], method)
        _make_classes(programs, folder, n_at_once)
        for number in progress(range(1, n_iterations + 1), "MGIZA++", n_iterations):
            steps = [
                GizaStep(folder=folder, direction=side, stages=stages, number=number)
                for side in SIDES
            ]
            calls = [step.prepare(programs.mgiza) for step in steps]
            run_calls(calls, folder, n_at_once)
            for step, call in zip(steps, calls, strict=True):
                step.check(call)
                if number > 1 and run.work_dir is None:
                    step.earlier(number - 1).remove_large_files()
            if hooks or number == n_iterations:
                model = replace(model, n_iterations=number)
                model = _apply_hooks(model, steps, hooks, is_last=number == n_iterations)
        records = [read_records(step.alignment_parts()) for step in steps]
        return model, _read_links(corpus, model, records, method)


def check_work_dir(run: Run) -> None:
    """Files of an earlier run could pass for those that a failed step should have written."""
    folder = None if run.work_dir is None else Path(run.work_dir)
    if folder is not None and folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"the work folder {folder} must be new or empty")


def decoded_shards(spool: Spool) -> Iterator[Decoded]:
    """What `train_mgiza` stored."""
    for starts, sources, targets, probabilities, scores in spool:
        links = FlatLinks(starts=starts, sources=sources, targets=targets)
        yield Decoded(links=links, probabilities=probabilities, scores=scores)


def _check_case_matters(folder: Path) -> None:
    """Where `.D4.final` overwrites `.d4.final`, Model 4 would resume from a wrong table."""
    with tempfile.NamedTemporaryFile(dir=folder, suffix=".d4") as probe:
        if Path(probe.name).with_suffix(".D4").exists():
            raise InputError(
                f"the disk of {folder} ignores case, so MGIZA++ would write its tables .d4.final "
                "and .D4.final to one file; name a folder on a case-sensitive disk with "
                "--work-dir, or end the --schedule with ibm4:1"
            )


def _make_classes(programs: Programs, folder: Path, n_at_once: int) -> None:
    """Run mkcls. If its files were missing, MGIZA++ would silently give other links."""
    calls = [
        ProgramCall(
            [programs.mkcls, *_MKCLS_FLAGS, f"-p{name}.txt", f"-V{name}.vcb.classes", "opt"],
            f"{name}.mkcls.log",
        )
        for name in SIDE_NAMES
    ]
    run_calls(calls, folder, n_at_once)
    for name, call in zip(SIDE_NAMES, calls, strict=True):
        classes = folder / f"{name}.vcb.classes"
        if not (classes.is_file() and classes.stat().st_size):
            raise failure(call, folder, "wrote no word classes")


def _apply_hooks(
    model: AlignmentModel, steps: list[GizaStep], hooks: Sequence[Hook], *, is_last: bool
) -> AlignmentModel:
    """Read both t-tables as counts, and write back what the hooks make of them."""
    sizes = [len(language) + FIRST_ID for language in model.languages]
    null_rows, parts = [], []
    for side, step in enumerate(steps):
        table = read_table(step.table, sizes[side], sizes[1 - side])
        null_rows.append(table.select(np.flatnonzero(table.given == NULL)))
        table = table.select(np.flatnonzero(table.given != NULL))
        given, observed = table.given - FIRST_ID, table.observed - FIRST_ID
        counts = (table.probabilities * model.languages[side].frequencies[given]).astype(np.float32)
        zeros = np.zeros_like(counts)
        parts.append(
            Counts(source=observed, target=given, forward=zeros, reverse=counts)
            if side
            else Counts(source=given, target=observed, forward=counts, reverse=zeros)
        )
    model = run_hooks(model.with_counts(Counts.joined(parts).summed()), hooks, is_last=is_last)
    if hooks:
        for side, step in enumerate(steps):
            with write_text(step.table) as stream:
                stream.writelines(table_lines(null_rows[side]))
                stream.writelines(table_lines(_relative_frequencies(model, side)))
    return model


def _relative_frequencies(model: AlignmentModel, side: int) -> GizaTable:
    counts = model.counts
    given, observed = (counts.target, counts.source) if side else (counts.source, counts.target)
    weights = counts.reverse if side else counts.forward
    probabilities = weights / np.maximum(model.totals[side][given], 1e-30)
    table = GizaTable(given + FIRST_ID, observed + FIRST_ID, probabilities)
    is_real = (model.languages[0].frequencies[counts.source] > 0) & (
        model.languages[1].frequencies[counts.target] > 0
    )
    return table.select(np.flatnonzero(is_real & (probabilities > _FLOOR)))


def _read_links(
    corpus: Corpus, model: AlignmentModel, records: Sequence[Iterator[A3Record]], method: str
) -> Spool:
    spool = Spool()
    for shard in corpus:
        forward, forward_scores = _direction(shard, records[0], 0)
        reverse, reverse_scores = _direction(shard, records[1], 1)
        links = {"forward": forward, "reverse": reverse}.get(method)
        if links is None:
            links = symmetrize_flat(forward, reverse, method)
        chosen, *directions = (
            sources << 32 | targets
            for sources, targets in map(shard.tokens, (links, forward, reverse))
        )
        votes = np.array([np.isin(chosen, codes) for codes in directions], np.float32).mean(axis=0)
        baseline = unigram_log_probs(model, shard).sum(axis=1)
        scores = (forward_scores + reverse_scores - baseline) / np.maximum(sum(shard.lengths()), 1)
        spool.append([*links, votes, scores])
    return spool


def _direction(shard: Shard, records: Iterator[A3Record], side: int) -> tuple[FlatLinks, Float64s]:
    """The next records as a shard's source-target links, with their log probabilities."""
    fitting, lengths = np.flatnonzero(fitting_pairs(shard)), shard.lengths()
    found = list(islice(records, len(fitting)))
    expected = zip(
        lengths[side][fitting].tolist(), lengths[1 - side][fitting].tolist(), strict=True
    )
    if [(record.n_given, record.n_observed) for record in found] != list(expected):
        raise MtplugError("mgiza dropped or shortened sentences in its alignment file")
    links: list[list[tuple[int, int]]] = [[]] * shard.n_sentences
    probabilities = np.zeros(shard.n_sentences)
    for index, record in zip(fitting.tolist(), found, strict=True):
        links[index] = sorted((j, i) if side else (i, j) for i, j in record.links)
        probabilities[index] = record.score
    if not np.isfinite(probabilities).all():
        raise MtplugError("mgiza gave a sentence pair an infinite or NaN score")
    with np.errstate(divide="ignore"):
        return FlatLinks.from_lists(links), np.log(probabilities)
