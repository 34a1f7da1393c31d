"""What `align` was asked to do, and a trainer for each backend that does it.

Tuning calls a trainer once for each value of lambda, so a trainer keeps what those runs share.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from mtplug._progress import progress
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.decoding.decoder import Decoded
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.encoder.calibration import CorpusSimilarities
from mtplug.alignment.encoder.network import Encoder
from mtplug.alignment.evidence.dictionary.evidence import DictionaryEvidence
from mtplug.alignment.evidence.matches import Matches
from mtplug.alignment.evidence.thesis import (
    Interpolation,
    add_other_transliterations,
    with_other_transliterations,
)
from mtplug.alignment.evidence.translit import note_if_nothing_mined
from mtplug.alignment.evidence.ttable import Hook
from mtplug.alignment.recipes import find_recipe
from mtplug.alignment.results import AlignedShard, Alignment
from mtplug.alignment.settings import AlignerSettings, Run
from mtplug.alignment.supervised.gold import Gold
from mtplug.alignment.supervised.learning import GivenOptions
from mtplug.alignment.toolchains.giza.driver import GizaAligner, decoded_shards, train_mgiza
from mtplug.alignment.toolchains.giza.programs import Programs
from mtplug.alignment.trained import TrainedAligner
from mtplug.alignment.training.schedule import train, untrained


@dataclass(frozen=True)
class AlignmentJob:
    """The training text, and the options after they were checked."""

    corpus: Corpus
    settings: AlignerSettings
    decoding: Decoding
    hooks: Sequence[Hook]
    run: Run
    encoder: Encoder | None = None
    dictionary: DictionaryEvidence | None = None


@dataclass(frozen=True)
class AlignedCorpus:
    """The result of a job. It is the object behind the public `Alignments`."""

    aligner: TrainedAligner
    corpus: Corpus
    decode: Callable[[], Iterator[Decoded]]  # Gives the links of each shard, anew on every call.

    def __iter__(self) -> Iterator[Alignment]:
        shards = progress(self.decode(), "aligning", len(self.corpus.shards))
        for number, decoded in enumerate(shards):
            yield from AlignedShard(
                decoded, partial(self.corpus.lines, number), raw=self.corpus.raw
            )


class BuiltinTrainer:
    """Trains mtplug's own models."""

    def __init__(self, job: AlignmentJob) -> None:
        self._job = job
        self._matches: Matches | None = None
        self._similarities: CorpusSimilarities | None = None

    def train(self, translit_weight: float) -> AlignedCorpus:
        job = self._job
        settings = replace(job.settings, translit_weight=translit_weight)
        aligner = train(
            job.corpus,
            settings,
            job.decoding,
            hooks=job.hooks,
            run=job.run,
            matches=self._matches,
            dictionary=job.dictionary,
        )
        if settings.recipe == "thesis":  # Its p_ti does not depend on lambda.
            self._matches = aligner.matches or self._matches
        similarities = self._calibrated_encoder(aligner)
        if similarities is not None:
            aligner = self._with_encoder(aligner, similarities)
        return self._aligned_by(aligner)

    def learn(self, aligner: TrainedAligner, gold: Gold, given: GivenOptions) -> AlignedCorpus:
        """Go on from an aligner that `train` gave, and choose links as the gold does."""
        similarities = self._calibrated_encoder(aligner)
        of_shard = partial(similarities.of, keep=True) if similarities else None
        return self._aligned_by(aligner.with_gold(gold, of_shard, given))

    def _aligned_by(self, aligner: TrainedAligner) -> AlignedCorpus:
        job, similarities = self._job, self._calibrated_encoder(aligner)
        of_shard = similarities.of if similarities else None
        decode = partial(aligner.decode_corpus, job.corpus, job.run.threads, of_shard)
        return AlignedCorpus(aligner=aligner, corpus=job.corpus, decode=decode)

    def _calibrated_encoder(self, aligner: TrainedAligner) -> CorpusSimilarities | None:
        """The job's encoder, fitted to the first run's links. None if it deserves no trust."""
        job = self._job
        if job.encoder is not None and self._similarities is None:
            self._similarities = CorpusSimilarities(
                job.encoder, job.corpus, aligner.model, job.run.threads
            )
        is_trusted = self._similarities is not None and self._similarities.evidence.trust > 0
        return self._similarities if is_trusted else None

    def _with_encoder(
        self, aligner: TrainedAligner, similarities: CorpusSimilarities
    ) -> TrainedAligner:
        """A small corpus is trained on again, with the encoder in every E-step.

        A large one has better counts of its own, and its similarities would not fit in memory.
        """
        job = self._job
        if similarities.is_complete:
            aligner = train(
                job.corpus,
                aligner.model.settings,
                job.decoding,
                hooks=job.hooks,
                run=Run(threads=job.run.threads, stop_after=job.run.stop_after),
                dictionary=aligner.dictionary,
                similarities=[similarities.of(number) for number in range(len(job.corpus.shards))],
            )
        return replace(aligner, encoder=similarities.evidence)


class GizaTrainer:
    """Trains with MGIZA++."""

    def __init__(self, job: AlignmentJob, programs: Programs) -> None:
        self._job, self._programs = job, programs

    def train(self, translit_weight: float) -> AlignedCorpus:
        job = self._job
        matches = self._matches if translit_weight else None
        hooks = list(job.hooks)
        if matches is not None:
            hooks.insert(0, Interpolation(matches))
        model = untrained(job.corpus, replace(job.settings, translit_weight=translit_weight))
        model, links = train_mgiza(
            self._programs, job.corpus, model, hooks, job.decoding.method, job.run
        )
        aligner = GizaAligner(model=model, matches=matches, decoding=job.decoding)
        return AlignedCorpus(
            aligner=aligner, corpus=job.corpus, decode=partial(decoded_shards, links)
        )

    @cached_property
    def _matches(self) -> Matches | None:
        """MGIZA++ takes p_ti from the built-in models, which saves it a first run of its own."""
        corpus, recipe = self._job.corpus, self._job.settings.recipe
        settings, decoding = find_recipe("builtin", recipe)
        run = Run(threads=self._job.run.threads, stop_after=1 if recipe == "thesis" else None)
        aligner = train(corpus, settings, decoding, hooks=(), run=run)
        found = aligner.matches
        note_if_nothing_mined(aligner.model, found)
        if found is None or recipe == "thesis":
            return found
        add_other_transliterations(corpus)
        return replace(found, pairs=with_other_transliterations(found.pairs, corpus))
