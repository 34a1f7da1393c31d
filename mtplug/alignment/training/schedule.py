"""Running a schedule of EM iterations, with hooks and checkpoints between them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext

from mtplug.alignment.aligner import Aligner
from mtplug.alignment.corpus.language import Language
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.em.executor import Executor, ThreadExecutor
from mtplug.alignment.em.iteration import iterate
from mtplug.alignment.em.model import Model
from mtplug.alignment.evidence.matches import Matches
from mtplug.alignment.evidence.thesis import (
    Interpolation,
    estimate_matches,
)
from mtplug.alignment.evidence.translit import TranslitHook
from mtplug.alignment.evidence.ttable import Hook, run_hooks
from mtplug.alignment.settings import Decoding, Run, Settings
from mtplug.alignment.training.checkpoint import load_checkpoint, save_checkpoint
from mtplug.storage.spool import Spool


def train(
    corpus: Corpus,
    settings: Settings,
    decoding: Decoding,
    hooks: Sequence[Hook],
    run: Run,
    matches: Matches | None = None,
) -> Aligner:
    """Run the schedule, or what a checkpoint has left of it. `matches` saves estimating p_ti."""
    checksum, resumed = 0, None
    if run.checkpoint is not None:
        checksum = corpus.checksum()
        resumed = load_checkpoint(run.checkpoint, settings, corpus, checksum)
    aligner, links = resumed or (Aligner(untrained(corpus, settings), matches, decoding), Spool())
    model, matches = aligner._model, aligner._matches
    del aligner, resumed  # Let go of the first model's table.
    with _workforce(corpus, links, run) as workforce:
        translit: TranslitHook | Interpolation = TranslitHook(workforce, matches, run.threads)
        if settings.recipe == "thesis" and settings.translit_weight:
            translit = Interpolation(
                matches or estimate_matches(model, corpus, workforce, run.threads)
            )
        hooks = [translit, *hooks] if settings.translit_weight else hooks
        while model.n_iterations < run.n_iterations(settings):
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


def untrained(corpus: Corpus, settings: Settings) -> Model:
    """A model of the corpus's words, with no link counted yet."""
    sources = ((shard.source, shard.source_starts) for shard in corpus)
    targets = ((shard.target, shard.target_starts) for shard in corpus)
    return Model.untrained(
        settings,
        Language.counted(corpus.source, sources, backs_off=settings.is_refined),
        Language.counted(corpus.target, targets, backs_off=settings.is_refined),
    )


def _workforce(corpus: Corpus, links: Spool, run: Run) -> AbstractContextManager[Executor]:
    if run.scheduler is not None:
        from mtplug.alignment.em.cluster import ClusterExecutor

        return ClusterExecutor(run.scheduler, corpus, links)
    return nullcontext(ThreadExecutor(corpus, links, run.threads))
