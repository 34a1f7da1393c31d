"""`align`: train on a text, and align it."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial

from mtplug._errors import UsageError
from mtplug._progress import progress
from mtplug._workers import thread_count
from mtplug.alignment.aligner import Aligner
from mtplug.alignment.checkpoint import load_checkpoint, save_checkpoint
from mtplug.alignment.corpus import Corpus
from mtplug.alignment.decoding import Decoder, decode
from mtplug.alignment.em import iterate
from mtplug.alignment.language import Language
from mtplug.alignment.model import Model
from mtplug.alignment.results import Alignment, alignments_of
from mtplug.alignment.settings import RECIPES, Decoding, Settings, not_none
from mtplug.alignment.translit import TranslitHook
from mtplug.alignment.ttable import Hook, run_hooks
from mtplug.alignment.workforce import Threads, Workforce
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import check_destination
from mtplug.storage.spool import Spool
from mtplug.text.lines import Text
from mtplug.text.parallel import read_parallel

_log = logging.getLogger(__name__)


class Alignments:
    """An `Alignment` for each line of the training text, and the `aligner` that was learned.

    Links are worked out while you iterate, so that a large corpus never has to fit in memory.
    """

    def __init__(self, _aligner: Aligner, _corpus: Corpus, _threads: int | None) -> None:
        """Not for direct use: `align` makes it."""
        self.aligner = _aligner
        self._corpus, self._threads = _corpus, _threads

    def __len__(self) -> int:
        return self._corpus.n_sentences

    def __iter__(self) -> Iterator[Alignment]:
        model, corpus = self.aligner._model, self._corpus
        words = model.languages[0].everything, model.languages[1].everything
        decoder = Decoder.of(model, self.aligner._decoding, words)
        shards = Threads(corpus, Spool(), self._threads).map(decode, decoder)
        for number, decoded in enumerate(progress(shards, "aligning", len(corpus.shards))):
            yield from alignments_of(decoded, partial(corpus.lines, number))

    def __repr__(self) -> str:
        return f"<Alignments of {len(self):,} sentence pairs>"


@dataclass(frozen=True)
class Run:
    """Where and how far training runs. None of it changes what an iteration learns."""

    threads: int | None = None
    scheduler: str | None = None
    checkpoint: PathName | None = None
    stop_after: int | None = None

    def __post_init__(self) -> None:
        thread_count(self.threads)
        if self.stop_after is not None and self.stop_after < 1:
            raise UsageError(
                f"training can stop after iteration 1 at the earliest, not {self.stop_after}"
            )
        if self.checkpoint is not None:
            check_destination(self.checkpoint)


def align(
    source: Text,
    target: Text | None = None,
    *,
    translit: bool = False,
    translit_weight: float | None = None,
    recipe: str = "default",
    schedule: str | None = None,
    hooks: Sequence[Hook] = (),
    method: str | None = None,
    threshold: float | None = None,
    attach: bool | None = None,
    max_length: int | None = None,
    checkpoint: PathName | None = None,
    stop_after: int | None = None,
    scheduler: str | None = None,
    threads: int | None = None,
) -> Alignments:
    """Learn word alignment from tokenised parallel text, with no labels, and align that text.

    Args:
        source: A file or a list of lines. Alone, its lines are `source ||| target`, or two
            tab columns.
        target: The translations, line by line.
        translit: Mine transliterations, and count them and identical tokens as links.
        translit_weight: Lambda: the counts that a word's matches share. Giving it turns `translit`
            on, unless it is 0. The default is 2.
        recipe: "default", or "thesis" for chapter 6 of Sajjad (2012), with its own defaults.
        schedule: Iterations of each model. The default is "ibm1:1,ibm2:1,hmm:4".
        hooks: Functions that get the `TTable` after every iteration, and may change it.
        method: "posterior" (the default), "forward", "reverse", or a method of `symmetrize`.
        threshold: The least mean posterior of a link, for "posterior". The default is 0.45.
        attach: For "posterior", link an untranslated function word along with the word that it
            leans on. The default is True.
        max_length: A pair with more tokens than this on a side gets no links. The default is 1024.
        checkpoint: A folder that is written after every iteration. If it holds a checkpoint
            already, training goes on from there, to the same result.
        stop_after: End training after this iteration of the schedule.
        scheduler: The address of a Dask scheduler whose workers are to do the training.
        threads: The default is every core. The result does not depend on it.
    """
    if recipe not in RECIPES:
        raise UsageError(f"the recipe must be one of {', '.join(RECIPES)}, not {recipe!r}")
    settings, decoding = RECIPES[recipe]
    if translit_weight is None and not translit and recipe == "default":
        translit_weight = 0.0
    settings = replace(
        settings, **not_none({"schedule": schedule, "translit_weight": translit_weight})
    ).tidied()
    decoding = decoding.changed(
        method=method, threshold=threshold, attach=attach, max_length=max_length
    )
    run = Run(threads, scheduler, checkpoint, stop_after)
    corpus = Corpus(read_parallel(source, target), decoding.max_length)
    return Alignments(train(corpus, settings, decoding, hooks, run), corpus, threads)


def train(
    corpus: Corpus, settings: Settings, decoding: Decoding, hooks: Sequence[Hook], run: Run
) -> Aligner:
    """Run the schedule, or what a checkpoint has left of it."""
    checksum, resumed = 0, None
    if run.checkpoint is not None:
        checksum = corpus.checksum()
        resumed = load_checkpoint(run.checkpoint, settings, corpus, checksum)
    aligner, links = resumed or (Aligner(_untrained(corpus, settings), None, decoding), Spool())
    model, matches = aligner._model, aligner._matches
    del aligner, resumed  # Let go of the first model's table.
    n_iterations = min(len(settings.stages), run.stop_after or len(settings.stages))
    with _workforce(corpus, links, run) as workforce:
        translit = TranslitHook(workforce, matches, run.threads)
        hooks = [translit, *hooks] if settings.translit_weight else hooks
        while model.n_iterations < n_iterations:
            model = iterate(model, corpus, workforce)
            model = run_hooks(model, hooks)
            if run.checkpoint is not None:
                save_checkpoint(
                    run.checkpoint,
                    Aligner(model, translit.matches, decoding),
                    checksum,
                    workforce.links(),
                )
    return Aligner(model, translit.matches, decoding)


def _untrained(corpus: Corpus, settings: Settings) -> Model:
    sources = ((shard.source, shard.source_starts) for shard in corpus)
    targets = ((shard.target, shard.target_starts) for shard in corpus)
    return Model.untrained(
        settings,
        Language.counted(corpus.source, sources, backs_off=settings.is_refined),
        Language.counted(corpus.target, targets, backs_off=settings.is_refined),
    )


def _workforce(corpus: Corpus, links: Spool, run: Run) -> AbstractContextManager[Workforce]:
    if run.scheduler is not None:
        from mtplug.alignment.cluster import Cluster

        return Cluster(run.scheduler, corpus, links)
    return nullcontext(Threads(corpus, links, run.threads))
