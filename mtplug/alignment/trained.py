"""A trained aligner: saving it, loading it, and aligning text with it."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from mtplug._arrays import Int8s
from mtplug._errors import UsageError
from mtplug._workers import ordered_map, thread_count
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.language import WordFeatures
from mtplug.alignment.corpus.shards import Corpus, Shard, TextBatch, read_batches
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.decoding.decoder import Decoded, LinkDecoder, decode
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.em.saving import model_from_part, model_to_part
from mtplug.alignment.encoder import evidence as encoding
from mtplug.alignment.evidence.dictionary import evidence as dictionaries
from mtplug.alignment.evidence.dictionary.revision import EntryReviser
from mtplug.alignment.evidence.matches import Matches
from mtplug.alignment.names.revision import NameReviser
from mtplug.alignment.results import AlignedShard, Alignment
from mtplug.alignment.supervised import classifier as supervised
from mtplug.alignment.supervised.decoder import ShardInput, SupervisedDecoder
from mtplug.alignment.supervised.gold import Gold
from mtplug.alignment.supervised.learning import GivenOptions, learn_links
from mtplug.alignment.supervised.words import PairStatistics
from mtplug.mining.mixture import model as mining
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.text.corpora.advice import checking_tokens
from mtplug.text.corpora.parallel import read_parallel
from mtplug.text.lines import Text
from mtplug.text.scripts import script_of
from mtplug.text.vocabulary import Vocabulary
from mtplug.text.wordlists.reader import Columns

PART_NAME = "aligner"
# The check for swapped sides looks at the first tokens. Its limits were set by judgement.
_N_CHECKED_TOKENS, _MIN_CHECKED_WORDS, _MIN_KNOWN_SHARE = 2000, 100, 0.05

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class TrainedAligner:
    """All that training learned. It is the object behind the public `Aligner`."""

    model: AlignmentModel
    matches: Matches | None  # None if it was trained without transliteration.
    decoding: Decoding
    dictionary: dictionaries.DictionaryEvidence | None = None
    encoder: encoding.EncoderEvidence | None = None
    classifier: supervised.LinkClassifier | None = None  # What was learned from gold links.

    @classmethod
    def load(cls, path: PathName, *, encoder: str | None = None) -> "TrainedAligner":
        """Read a model folder or a checkpoint. `encoder` says where its encoder is now."""
        folder, mixture, matches = ModelFolder(path), None, None
        with folder.reading(PART_NAME) as part:
            model = model_from_part(part)
            if part.settings["mixture"]:
                with folder.reading(mining.PART_NAME) as miner:
                    mixture = mining.Mixture.from_part(miner)
            if "match_source" in part.arrays:
                pairs = Counts.from_arrays(part.arrays, "match_", *map(len, model.languages))
                matches = Matches(pairs=pairs, mixture=mixture)
            decoding = Decoding(**part.settings["decoding"])
        evidence, classifier = _read_encoder(folder, encoder), None
        if supervised.PART_NAME in folder:
            with folder.reading(supervised.PART_NAME) as part:
                classifier = supervised.LinkClassifier.from_part(part, has_encoder=bool(evidence))
        return cls(
            model=model,
            matches=matches,
            decoding=decoding,
            dictionary=_read_dictionary(folder, model),
            encoder=evidence,
            classifier=classifier,
        )

    def save(self, path: PathName) -> None:
        save_model(path, PART_NAME, self.to_parts())

    def to_parts(self) -> dict[str, Part]:
        """The parts of its model folder: the aligner's, and those of what else it learned."""
        part, matches = model_to_part(self.model), self.matches
        mixture = None if matches is None else matches.mixture
        settings = {
            **part.settings,
            "decoding": asdict(self.decoding),
            "mixture": mixture is not None,
        }
        arrays = dict(part.arrays)
        if matches is not None:
            arrays |= {f"match_{name}": column for name, column in matches.pairs._asdict().items()}
        parts = {PART_NAME: replace(part, settings=settings, arrays=arrays)}
        if self.dictionary is not None:
            parts[dictionaries.PART_NAME] = self.dictionary.to_part()
        if self.encoder is not None:
            parts[encoding.PART_NAME] = self.encoder.to_part()
        if self.classifier is not None:
            parts[supervised.PART_NAME] = self.classifier.to_part()
        if mixture is not None:  # It was mined from the aligner's words.
            parts[mining.PART_NAME] = replace(mixture, normalize=self.model.normalize).to_part()
        return parts

    def corpus_decoder(self) -> LinkDecoder:
        """The decoder for the shards of the training text."""
        return LinkDecoder.of(self.model, self.decoding, self.model.features)

    def decode_corpus(
        self,
        corpus: Corpus,
        threads: int | None,
        similarities: Callable[[int], Similarities] | None = None,
    ) -> Iterator[Decoded]:
        """Align the training text, a shard at a time. `similarities` takes a shard's number."""
        decode_input = self._decoder(self.decoding, self.model.words, self.model.features)
        reviser = self._reviser(self.model.words, self.model.features)

        def decode_shard(numbered: tuple[int, Shard]) -> Decoded:
            number, shard = numbered
            found = similarities(number) if similarities else None
            return decode_input(_shard_input(shard, corpus.cases(number), None, found, reviser))

        return ordered_map(decode_shard, enumerate(corpus), self._n_at_once(threads))

    def with_gold(
        self,
        gold: Gold,
        similarities: Callable[[int], Similarities] | None,
        given: GivenOptions,
    ) -> "TrainedAligner":
        """An aligner that chooses links as the gold does, or this one if that gains nothing."""
        model, text = self.model, gold.text(similarities)
        reviser = self._reviser(model.words, model.features)
        plain = self.corpus_decoder()
        evidence, _ = SupervisedDecoder.of(
            plain, model, self._pair_statistics, model.words, model.features
        ).gather(_shard_input(text.shard, text.cases, None, text.similarities, reviser))
        gold.check_agreement(evidence.plain)
        learned = learn_links(evidence, gold.links, plain, given)
        if learned is None:
            return self
        classifier, decoding = learned
        return replace(self, classifier=classifier, decoding=decoding)

    def align(
        self,
        source: Text,
        target: Text | None,
        *,
        columns: Columns = None,
        one_by_one: bool,
        threads: int | None,
        **decoding_changes: object,
    ) -> Iterator[Alignment]:
        """Align new text as it is read. The changes are fields of `Decoding`, or None."""
        decoding = self.decoding.changed(**decoding_changes)
        n_threads = thread_count(threads)
        pairs = read_parallel(
            source, target, columns=columns, raw=decoding.raw, one_by_one=one_by_one
        )
        batches = read_batches(
            pairs if one_by_one else checking_tokens(pairs, raw=decoding.raw),
            decoding.max_length,
            raw=decoding.raw,
            one_by_one=one_by_one,
        )
        shards = ordered_map(
            lambda batch: self._align_batch(batch, decoding, n_threads),
            self._checking_first(batches, one_by_one),
            1 if one_by_one else self._n_at_once(n_threads),
        )
        return (alignment for shard in shards for alignment in shard)

    def _n_at_once(self, threads: int | None) -> int | None:
        """How many shards to align side by side. An encoder uses all the threads on one."""
        return threads if self.encoder is None else 1

    def _align_batch(self, batch: TextBatch, decoding: Decoding, threads: int) -> AlignedShard:
        """A batch is numbered by its own words, since some of them are new to the model."""
        model = self.model
        source, target = (Vocabulary(normalize=model.normalize) for _ in range(2))
        shard, cases = batch.numbered(source, target)
        features = (
            model.languages[0].features_of(source.words),
            model.languages[1].features_of(target.words),
        )
        left_out = self._new_links(shard, (source.words, target.words), features)
        similarities = self.encoder.similarities(batch, threads) if self.encoder else None
        reviser = self._reviser((source.words, target.words), features)
        decode_input = self._decoder(decoding, (source.words, target.words), features)
        decoded = decode_input(_shard_input(shard, cases, left_out, similarities, reviser))
        return AlignedShard(decoded, lambda: batch.lines, raw=decoding.raw)

    def _new_links(
        self,
        shard: Shard,
        words: tuple[list[str], list[str]],
        features: tuple[WordFeatures, WordFeatures],
    ) -> SoftLinks | None:
        """What spelling and the dictionary say of word pairs that training never saw."""
        settings, languages, parts = self.model.settings, self.model.languages, []
        if self.matches is not None and settings.recipe == "default":
            weight = settings.translit_weight
            parts.append(self.matches.new_links(shard, words, features, languages, weight))
        if self.dictionary is not None and self.dictionary.trust != 0:
            parts.append(self.dictionary.new_links(shard, words, features, languages))
        return SoftLinks.joined(shard, parts)

    def _decoder(
        self,
        decoding: Decoding,
        words: tuple[list[str], list[str]],
        features: tuple[WordFeatures, WordFeatures],
    ) -> Callable[[ShardInput], Decoded]:
        """What aligns the shards that are numbered by these words."""
        decoder = LinkDecoder.of(self.model, decoding, features)
        if self.classifier is None or decoding.method != "posterior":
            return lambda given: decode(
                decoder, given.shard, given.left_out, given.similarities, given.revise
            )
        learned = SupervisedDecoder.of(decoder, self.model, self._pair_statistics, words, features)
        return partial(learned.decode, self.classifier)

    @cached_property
    def _pair_statistics(self) -> PairStatistics:
        return PairStatistics.of(self.model, self.matches.pairs if self.matches else Counts.empty())

    def _reviser(
        self, words: tuple[list[str], list[str]], features: tuple[WordFeatures, WordFeatures]
    ) -> "_Reviser":
        names, entries, languages = None, None, self.model.languages
        if self.matches is not None and self.decoding.revises_names:
            names = NameReviser.of(self.matches.mixture, words, features, languages)
        if self.dictionary is not None and self.dictionary.trust:
            entries = EntryReviser.of(self.dictionary, words, features, languages)
        return _Reviser(names=names, entries=entries)

    def _checking_first(
        self, batches: Iterable[TextBatch], one_by_one: bool
    ) -> Iterator[TextBatch]:
        rest = iter(batches)
        for batch in islice(rest, 1):
            if one_by_one:  # `checking_tokens` has seen any other text.
                batch.warn_if_unsegmented()
            self._warn_if_unknown(batch)
            yield batch
        yield from rest

    def _warn_if_unknown(self, batch: TextBatch) -> None:
        sides = zip(("source", "target"), batch.tokens, self.model.languages, strict=True)
        for side, tokens, language in sides:
            normalize = language.vocabulary.normalize
            words = [normalize(token) for token in tokens[:_N_CHECKED_TOKENS] if script_of(token)]
            n_known = sum(word in language.vocabulary for word in words)
            if len(words) >= _MIN_CHECKED_WORDS and n_known < _MIN_KNOWN_SHARE * len(words):
                _log.warning(
                    "the model knows next to none of the %s words; "
                    "are the sides swapped, or in another language?",
                    side,
                )
                return


class _Reviser(NamedTuple):
    """What changes the posteriors before links are chosen. The user's entries come last."""

    names: NameReviser | None
    entries: EntryReviser | None

    def revise(self, cases: Int8s, shard: Shard, soft: SoftLinks) -> SoftLinks:
        soft = soft if self.names is None else self.names.revise(cases, shard, soft)
        return soft if self.entries is None else self.entries.revise(shard, soft)


def _shard_input(
    shard: Shard,
    cases: Int8s,
    left_out: SoftLinks | None,
    similarities: Similarities | None,
    reviser: _Reviser,
) -> ShardInput:
    revise = partial(reviser.revise, cases)
    return ShardInput(
        shard=shard, cases=cases, left_out=left_out, similarities=similarities, revise=revise
    )


def _read_dictionary(
    folder: ModelFolder, model: AlignmentModel
) -> dictionaries.DictionaryEvidence | None:
    if dictionaries.PART_NAME not in folder:
        return None
    with folder.reading(dictionaries.PART_NAME) as part:
        return dictionaries.DictionaryEvidence.from_part(part, model.languages)


def _read_encoder(folder: ModelFolder, location: str | None) -> encoding.EncoderEvidence | None:
    if encoding.PART_NAME in folder:
        with folder.reading(encoding.PART_NAME) as part:
            return encoding.EncoderEvidence.from_part(part, location)
    if location is not None:
        raise UsageError(
            f"the model {folder.path} uses no encoder, and one has to be fitted to the training "
            "text; train again with --encoder and --save"
        )
    return None
