"""`align`: check what was asked for, train on a text, and align it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mtplug._errors import UsageError
from mtplug._facade import Facade
from mtplug._wording import counted
from mtplug.alignment.aligner import Aligner
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.decoding.attachment import suits_attaching
from mtplug.alignment.encoder.network import Encoder
from mtplug.alignment.evidence.dictionary.entries import read_entries
from mtplug.alignment.evidence.dictionary.evidence import DictionaryEvidence
from mtplug.alignment.evidence.thesis import add_other_transliterations
from mtplug.alignment.evidence.translit import note_if_nothing_mined
from mtplug.alignment.evidence.ttable import Hook
from mtplug.alignment.job import AlignedCorpus, AlignmentJob, BuiltinTrainer, GizaTrainer
from mtplug.alignment.recipes import find_recipe
from mtplug.alignment.results import Alignment
from mtplug.alignment.settings import Run, not_none
from mtplug.alignment.supervised.gold import Gold
from mtplug.alignment.supervised.learning import GivenOptions
from mtplug.alignment.toolchains.giza.driver import check_work_dir
from mtplug.alignment.toolchains.giza.programs import Programs, find_programs
from mtplug.alignment.training.checkpoint import normalizer_to_resume
from mtplug.alignment.training.tuning import choose_weight, read_gold
from mtplug.storage.atomic import PathName
from mtplug.text.corpora.advice import checking_tokens, warn_if_few
from mtplug.text.corpora.links import Links
from mtplug.text.corpora.parallel import read_parallel
from mtplug.text.lines import Text, check_one_stdin, name_of
from mtplug.text.wordlists.reader import Columns, WordList


class Alignments(Facade[AlignedCorpus]):
    """An `Alignment` for each line of the training text, and the `aligner` that was learned.

    Links are worked out while you iterate, so that a large corpus never has to fit in memory.
    """

    def __init__(self, _inner: AlignedCorpus) -> None:
        """Not for direct use: `align` makes it."""
        super().__init__(_inner)
        self.aligner = Aligner(_inner.aligner)

    @property
    def translit_weight(self) -> float:
        """The lambda that was used, which `tune_on` may have chosen."""
        return self._inner.aligner.model.settings.translit_weight

    def __len__(self) -> int:
        return self._inner.corpus.n_sentences

    def __iter__(self) -> Iterator[Alignment]:
        return iter(self._inner)

    def __repr__(self) -> str:
        return f"<Alignments of {counted(len(self), 'sentence pair')}>"


def align(
    source: Text,
    target: Text | None = None,
    *,
    columns: Columns = None,
    raw: bool = False,
    translit: bool = False,
    translit_weight: float | None = None,
    dictionary: WordList | None = None,
    dictionary_columns: Columns = None,
    encoder: PathName | None = None,
    gold: Links | None = None,
    tune_on: Links | None = None,
    one_based_gold: bool = False,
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
    """Learn word alignment from parallel text, with no labels, and align that text.

    Args:
        source: A file or a list of lines. Alone, it has both sides: as `source ||| target`,
            TSV, CSV, JSON lines or TMX.
        target: The translations, line by line.
        columns: The two sides of a lone `source`, as header names, JSON keys, TMX languages or
            numbers from 1: "en,hi", (2, 1).
        raw: The text is not tokenised yet. It is cut into tokens, in any script, and the aligner
            does the same with new text.
        translit: Mine transliterations, and count them and identical tokens as links.
        translit_weight: Lambda: the counts that a word's matches share. Giving it turns `translit`
            on, unless it is 0. The default is 2.
        dictionary: A file or a list of (source, target) or (source, target, weight). Each side is
            a word or a phrase. It is weighed as far as it agrees with the text, and kept with the
            aligner.
        dictionary_columns: Its two or three columns, as header names or numbers from 1.
        encoder: A pretrained multilingual encoder, by its name on Hugging Face or its folder. Its
            similarities are weighed as far as they agree with the text. It needs the extra
            `[encoder]`.
        gold: Gold links, sure and possible, for the first lines. The aligner learns from them how
            to choose links, unless cross-validation shows no gain. 50 lines are a good start.
        tune_on: Gold links for the first lines. Training runs with several values of lambda,
            and the one with the best F1 is kept.
        one_based_gold: The gold counts positions from 1.
        recipe: "default", or "thesis" for chapter 6 of Sajjad (2012), with its own defaults.
        schedule: Iterations of each model. The default is "ibm1:1,ibm2:1,hmm:4".
        hooks: Functions that get the `TTable` after every iteration, and may change it.
        method: "posterior" (the default), "forward", "reverse", or a method of `symmetrize`.
        threshold: The least mean posterior of a link, for "posterior". The default is 0.45.
            With `gold` it is the least learned probability, and the default is learned too.
        attach: For "posterior", link an untranslated function word along with the word that it
            leans on. The default is True, unless a side is Chinese or Japanese.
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
    # Every option is checked before any text is read.
    settings, decoding = find_recipe(backend, recipe)
    if callable(hooks):
        raise UsageError("hooks must be a list of functions, not one function")
    if recipe == "thesis" or backend == "mgiza":
        _refuse(
            "only the default recipe and backend can weigh one",
            encoder=encoder,
            dictionary=dictionary,
        )
        _refuse("only the default recipe and backend can learn from it", gold=gold)
    if dictionary is None:
        _refuse("there is no dictionary", dictionary_columns=dictionary_columns)
    if method not in (None, "posterior"):
        _refuse(f"the method {method} leaves nothing to learn", gold=gold)
    if tune_on is not None:
        _refuse("tuning trains several times", checkpoint=checkpoint, work_dir=work_dir)
        _refuse("tuning chooses lambda", **{"lambda": translit_weight})
    elif translit_weight is None and not translit and recipe == "default":
        translit_weight = 0.0
    changes = not_none({"schedule": schedule, "translit_weight": translit_weight})
    settings = replace(settings, **changes).normalized()
    run = Run(
        threads=threads,
        scheduler=scheduler,
        checkpoint=checkpoint,
        stop_after=stop_after,
        work_dir=work_dir,
    )
    needs_posteriors = method == "posterior" or threshold is not None or bool(attach)
    programs = _check_backend(backend, run, mgiza_bin, needs_posteriors=needs_posteriors)
    decoding = decoding.changed(
        method=method, threshold=threshold, attach=attach, max_length=max_length, raw=raw
    )
    check_one_stdin(source, target, tune_on, gold, dictionary)

    tuning_links, gold_links = (
        None if links is None else read_gold(links, one_based=one_based_gold)
        for links in (tune_on, gold)
    )
    normalize, entries = normalizer_to_resume(checkpoint), None
    if dictionary is not None:
        entries = read_entries(dictionary, dictionary_columns, raw=raw, normalize=normalize)
    network = None if encoder is None else Encoder(str(encoder))
    corpus = Corpus(
        checking_tokens(read_parallel(source, target, columns=columns, raw=raw), raw=raw),
        decoding.max_length,
        raw=raw,
        normalize=normalize,
    )
    if network is None:  # An encoder needs no training text.
        warn_if_few(corpus.n_sentences)
    if attach is None and not all(map(suits_attaching, (corpus.source.words, corpus.target.words))):
        decoding = replace(decoding, attach=False)
    checked_gold = None if gold_links is None else Gold(gold_links, name_of(gold), corpus)
    if settings.translit_weight and recipe == "thesis":
        add_other_transliterations(corpus)

    job = AlignmentJob(
        corpus=corpus,
        settings=settings,
        decoding=decoding,
        hooks=hooks,
        run=run,
        encoder=network,
        dictionary=None if entries is None else DictionaryEvidence.of(entries, corpus),
    )
    trainer = BuiltinTrainer(job) if programs is None else GizaTrainer(job, programs)
    if tuning_links is None:
        result = trainer.train(settings.translit_weight)
    else:
        result = choose_weight(trainer.train, tuning_links, corpus.n_sentences)
    if isinstance(trainer, BuiltinTrainer):
        note_if_nothing_mined(result.aligner.model, result.aligner.matches)
        if checked_gold is not None:
            result = trainer.learn(result.aligner, checked_gold, GivenOptions(threshold, attach))
    return Alignments(result)


def _check_backend(
    backend: str, run: Run, mgiza_bin: PathName | None, *, needs_posteriors: bool
) -> Programs | None:
    """Refuse what the backend cannot do. Give the programs of MGIZA++ if it is the backend."""
    if backend != "mgiza":
        _refuse("the backend is not mgiza", mgiza_bin=mgiza_bin, work_dir=run.work_dir)
        return None
    _refuse("MGIZA++ is the backend", checkpoint=run.checkpoint, scheduler=run.scheduler)
    if needs_posteriors:
        raise UsageError("MGIZA++ gives no posteriors, so no threshold and no attaching")
    check_work_dir(run)
    return find_programs(mgiza_bin)


def _refuse(reason: str, **options: object) -> None:
    """Raise if any of these options was given."""
    for name in not_none(options):
        raise UsageError(f"{name.replace('_', '-')} cannot be given, since {reason}")
