"""Running a schedule of EM iterations, with hooks and checkpoints between them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext

from mtplug.alignment.corpus.language import Language
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.em.executor import Executor, ThreadExecutor
from mtplug.alignment.em.iteration import iterate
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.evidence.dictionary.evidence import DictionaryEvidence
from mtplug.alignment.evidence.dictionary.hook import DictionaryHook
from mtplug.alignment.evidence.matches import Matches
from mtplug.alignment.evidence.thesis import Interpolation, estimate_matches
from mtplug.alignment.evidence.translit import TranslitHook
from mtplug.alignment.evidence.ttable import Hook, run_hooks
from mtplug.alignment.settings import AlignerSettings, Run
from mtplug.alignment.trained import TrainedAligner
from mtplug.alignment.training.checkpoint import load_checkpoint, save_checkpoint
from mtplug.storage.spool import Spool


def train(
    corpus: Corpus,
    settings: AlignerSettings,
    decoding: Decoding,
    *,
    hooks: Sequence[Hook],
    run: Run,
    matches: Matches | None = None,
    dictionary: DictionaryEvidence | None = None,
    similarities: Sequence[Similarities] = (),
) -> TrainedAligner:
    """Run the schedule, or what a checkpoint has left of it. `matches` saves estimating p_ti."""
    checksum, resumed = 0, None
    if run.checkpoint is not None:
        checksum = corpus.checksum()
        resumed = load_checkpoint(run.checkpoint, settings, corpus, checksum, dictionary)
    if resumed is None:
        model, links = untrained(corpus, settings), Spool()
    else:
        model, matches, links = resumed.aligner.model, resumed.aligner.matches, resumed.links
        dictionary = resumed.aligner.dictionary
    del resumed  # Otherwise the first model's counts would stay in memory.
    last_iteration = run.n_iterations(settings)
    with _executor(corpus, links, run) as executor:
        translit: TranslitHook | Interpolation = TranslitHook(
            corpus, executor, matches, run.threads
        )
        if settings.recipe == "thesis" and settings.translit_weight:
            translit = Interpolation(
                matches or estimate_matches(model, corpus, executor, run.threads)
            )
        hooks = [translit, *hooks] if settings.translit_weight else hooks
        dictionary_hook = None if dictionary is None else DictionaryHook(dictionary)
        # It goes first, since it judges the dictionary by counts that no hook has added to.
        hooks = hooks if dictionary_hook is None else [dictionary_hook, *hooks]

        def aligner_of(model: AlignmentModel) -> TrainedAligner:
            return TrainedAligner(
                model=model,
                matches=translit.matches,
                decoding=decoding,
                dictionary=None if dictionary_hook is None else dictionary_hook.dictionary,
            )

        while model.n_iterations < last_iteration:
            model = iterate(model, corpus, executor, similarities)
            model = run_hooks(model, hooks, is_last=model.n_iterations == last_iteration)
            if run.checkpoint is not None:
                save_checkpoint(run.checkpoint, aligner_of(model), checksum, executor.links())
    return aligner_of(model)


def untrained(corpus: Corpus, settings: AlignerSettings) -> AlignmentModel:
    """A model of the corpus's words, with no link counted yet."""
    sources = ((shard.source, shard.source_starts) for shard in corpus)
    targets = ((shard.target, shard.target_starts) for shard in corpus)
    return AlignmentModel.untrained(
        settings,
        Language.counted(corpus.source, sources, backs_off=settings.is_refined),
        Language.counted(corpus.target, targets, backs_off=settings.is_refined),
    )


def _executor(corpus: Corpus, links: Spool, run: Run) -> AbstractContextManager[Executor]:
    if run.scheduler is not None:
        from mtplug.alignment.em.cluster import ClusterExecutor

        return ClusterExecutor(run.scheduler, corpus, links)
    return nullcontext(ThreadExecutor(corpus, links, run.threads))
