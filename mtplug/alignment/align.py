"""`align`: check what was asked for, train on a text, and align it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from mtplug._errors import UsageError
from mtplug._progress import progress
from mtplug._wording import counted
from mtplug.alignment.aligner import Aligner
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.decoding.decoder import Decoded, Decoder, decode
from mtplug.alignment.em.executor import ThreadExecutor
from mtplug.alignment.evidence.matches import Matches
from mtplug.alignment.evidence.thesis import (
    Interpolation,
    add_other_spellings,
    with_other_spellings,
)
from mtplug.alignment.evidence.ttable import Hook
from mtplug.alignment.results import Alignment, alignments_of
from mtplug.alignment.settings import RECIPES, Decoding, Run, Settings, defaults, not_none
from mtplug.alignment.toolchains.giza import driver
from mtplug.alignment.toolchains.giza.programs import Programs, find_programs
from mtplug.alignment.training.schedule import train, untrained
from mtplug.alignment.training.tuning import choose_weight, read_gold
from mtplug.storage.atomic import PathName
from mtplug.storage.spool import Spool
from mtplug.text.corpora.links import Links
from mtplug.text.corpora.parallel import read_parallel
from mtplug.text.lines import Text, check_one_stdin


class Alignments:
    """An `Alignment` for each line of the training text, and the `aligner` that was learned.

    Links are worked out while you iterate, so that a large corpus never has to fit in memory.
    """

    def __init__(
        self, _aligner: Aligner, _corpus: Corpus, _decode: Callable[[], Iterator[Decoded]]
    ) -> None:
        """Not for direct use: `align` makes it."""
        self.aligner = _aligner
        self._corpus, self._decode = _corpus, _decode

    @property
    def translit_weight(self) -> float:
        """The lambda that was used, which `tune_on` may have chosen."""
        return self.aligner._model.settings.translit_weight

    def __len__(self) -> int:
        return self._corpus.n_sentences

    def __iter__(self) -> Iterator[Alignment]:
        corpus = self._corpus
        for number, decoded in enumerate(progress(self._decode(), "aligning", len(corpus.shards))):
            yield from alignments_of(decoded, partial(corpus.lines, number))

    def __repr__(self) -> str:
        return f"<Alignments of {counted(len(self), 'sentence pair')}>"


def align(
    source: Text,
    target: Text | None = None,
    *,
    translit: bool = False,
    translit_weight: float | None = None,
    tune_on: Links | None = None,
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
    backend: str = "builtin",
    mgiza_bin: PathName | None = None,
    work_dir: PathName | None = None,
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
        tune_on: Gold links for the first lines. Training runs with several values of lambda,
            and the one with the best F1 is kept.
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
        backend: "builtin", or "mgiza" to train with your own MGIZA++. Its defaults are
            "ibm1:5,hmm:4,ibm4:4", "grow-diag-final-and" and, with `translit`, a lambda of 35.
            It has no posteriors, checkpoints or scheduler, and its aligner only lists tables.
        mgiza_bin: The folder with the programs mgiza and mkcls, if they are not on PATH.
        work_dir: A new folder in which to keep MGIZA++'s files and messages.
        threads: The default is every core. The result does not depend on it.
    """
    settings, decoding = defaults(backend, recipe)
    if callable(hooks):
        raise UsageError("hooks must be a list of functions, not one function")
    if tune_on is not None:
        _refuse("tuning trains several times", checkpoint=checkpoint, work_dir=work_dir)
        _refuse("tuning chooses lambda", **{"lambda": translit_weight})
    elif translit_weight is None and not translit and recipe == "default":
        translit_weight = 0.0
    settings = replace(
        settings, **not_none({"schedule": schedule, "translit_weight": translit_weight})
    ).tidied()
    run, programs = Run(threads, scheduler, checkpoint, stop_after, work_dir), None
    if backend == "mgiza":
        _refuse("MGIZA++ is the backend", checkpoint=checkpoint, scheduler=scheduler)
        if method == "posterior" or threshold is not None or attach:
            raise UsageError("MGIZA++ gives no posteriors, so no threshold and no attaching")
        driver.check_work_dir(run)
        programs = find_programs(mgiza_bin)
    else:
        _refuse("the backend is not mgiza", mgiza_bin=mgiza_bin, work_dir=work_dir)
    decoding = decoding.changed(
        method=method, threshold=threshold, attach=attach, max_length=max_length
    )
    check_one_stdin(source, target, tune_on)
    gold = None if tune_on is None else read_gold(tune_on)
    corpus = Corpus(read_parallel(source, target), decoding.max_length)
    if settings.translit_weight and recipe == "thesis":
        add_other_spellings(corpus)
    job = _Job(corpus, settings, decoding, hooks, run, programs)
    if gold is None:
        return job.align(settings.translit_weight)
    return choose_weight(job.align, gold, corpus.n_sentences)


def _refuse(reason: str, **options: object) -> None:
    for name in not_none(options):
        raise UsageError(f"{name.replace('_', '-')} cannot be given, since {reason}")


@dataclass
class _Job:
    """All that `align` was given. Runs that differ only in lambda share their p_ti."""

    corpus: Corpus
    settings: Settings
    decoding: Decoding
    hooks: Sequence[Hook]
    run: Run
    programs: Programs | None
    matches: Matches | None = None

    def align(self, weight: float) -> Alignments:
        corpus, settings = self.corpus, replace(self.settings, translit_weight=weight)
        if self.programs is None:
            aligner = train(corpus, settings, self.decoding, self.hooks, self.run, self.matches)
            if settings.recipe == "thesis":
                self.matches = aligner._matches or self.matches
            return Alignments(aligner, corpus, partial(_decode, aligner, corpus, self.run.threads))
        matches = self._builtin_matches if weight else None
        hooks = list(self.hooks)
        if matches is not None:
            hooks.insert(0, Interpolation(matches))
        model, links = driver.train_mgiza(
            self.programs,
            corpus,
            untrained(corpus, settings),
            hooks,
            self.decoding.method,
            self.run,
        )
        aligner = driver.GizaAligner(model, matches, self.decoding)
        return Alignments(aligner, corpus, partial(driver.decoded_shards, links))

    @cached_property
    def _builtin_matches(self) -> Matches | None:
        """MGIZA++ takes p_ti from the built-in models, which saves it a first run of its own."""
        settings, decoding = RECIPES[self.settings.recipe]
        run = Run(self.run.threads, stop_after=1 if settings.recipe == "thesis" else None)
        found = train(self.corpus, settings, decoding, (), run)._matches
        if found is None or settings.recipe == "thesis":
            return found
        add_other_spellings(self.corpus)
        return Matches(with_other_spellings(found.pairs, self.corpus), found.mixture)


def _decode(aligner: Aligner, corpus: Corpus, threads: int | None) -> Iterator[Decoded]:
    model = aligner._model
    words = model.languages[0].everything, model.languages[1].everything
    decoder = Decoder.of(model, aligner._decoding, words)
    return ThreadExecutor(corpus, Spool(), threads).map(decode, decoder)
