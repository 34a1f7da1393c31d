"""Training a translator from raw parallel text."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain

from mtplug._checks import check_choice, check_count
from mtplug._errors import InputError, UsageError
from mtplug._facade import unwrap
from mtplug._progress import progress
from mtplug._wording import counted
from mtplug._workers import thread_count
from mtplug.alignment.align import align
from mtplug.decoder.models.language_model import LanguageModel
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.stems import Stems
from mtplug.decoder.search.candidates import Models
from mtplug.decoder.settings import RECIPES, Recipe, Settings
from mtplug.decoder.text.sentences import Kind, Tokenizer
from mtplug.decoder.text.style import Style, style_of_marks
from mtplug.decoder.training import mismatches
from mtplug.decoder.training.corpus import TargetText, make_scribes, usual_marks
from mtplug.decoder.training.extraction import Aligned, extract_table
from mtplug.decoder.training.tuning import Tuner
from mtplug.decoder.translator import Translator
from mtplug.mining.mine import mine
from mtplug.mining.mixture.model import PART_NAME as MINER_PART
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import Part
from mtplug.text.corpora.parallel import read_parallel
from mtplug.text.lines import Text, check_one_stdin, name_of, read_lines
from mtplug.transliteration.training import train_transliterator
from mtplug.transliteration.transliterator import Transliterator
from mtplug.ttt.identifier import Identifier

_MAX_PHRASE_LENGTH = 7
_MAX_HELD_OUT, _MIN_HELD_OUT, _HELD_OUT_RUN = 500, 50, 25
_MAX_TUNING_LENGTH = 1000  # Characters in a held-out line.
_METRIC_NAMES = {"bleu": "BLEU", "chrf": "chrF"}
_log = logging.getLogger(__name__)


def train_translator(
    source: Text,
    target: Text | None = None,
    *,
    mono: Text | None = None,
    lm: PathName | None = None,
    dev: tuple[Text, Text] | None = None,
    tune: str = "bleu",
    transliterator: Transliterator | PathName | None = None,
    identifier: Identifier | PathName | None = None,
    style: Text | None = None,
    recipe: str = "default",
    channel: str | None = None,
    heuristics: Collection[int] | None = None,
    max_phrase_length: int | None = None,
    threads: int | None = None,
) -> Translator:
    """Learn to translate between two languages that have the same word order.

    Args:
        source: Raw sentences. Alone, lines of ``source ||| target`` or of two tab columns.
        target: Their translations, line by line.
        mono: More raw text in the target language, for the language model and for spelling.
        lm: An ARPA or kenlm binary file to use instead of estimating a language model.
        dev: The source and the target of a development set. Without one, a part of the training
            text is held out for tuning, and put back afterwards.
        tune: What to tune for: "bleu", "chrf" or "none".
        transliterator: A ready one, or a folder that holds one, instead of mining the text.
        identifier: An identifier of terms to transliterate, or its folder. Its probability becomes
            a feature, if tuning shows a gain from it.
        style: A file of the pair's punctuation and variant spellings. One for Hindi and Urdu is
            built in; otherwise punctuation is learned from the text.
        recipe: "default", or "thesis" for the word-by-word model of Sajjad (2012).
        channel: "conditional" (Model 1, the default) or "joint" (Model 2).
        heuristics: Which of 1, 2 and 3 to use. The default is all that the channel can take.
        max_phrase_length: In source words. The default is 4, or 1 for the thesis's recipe.
        threads: All cores by default. The result is the same at any number.
    """
    chosen = _choose(recipe, channel, heuristics, max_phrase_length)
    check_choice("tune", tune, (*_METRIC_NAMES, "none"))
    if dev is not None and (not isinstance(dev, tuple | list) or len(dev) != 2):
        raise UsageError("dev must be a pair: the source text and the target text")
    thread_count(threads)
    check_one_stdin(source, target, mono, style, *(dev or ()))
    own_style = None if style is None else Style.read(style)
    own_lm = None if lm is None else LanguageModel.from_file(lm)
    if transliterator is not None and not isinstance(transliterator, Transliterator):
        transliterator = Transliterator.load(transliterator)
    if identifier is not None and not isinstance(identifier, Identifier):
        identifier = Identifier.load(identifier)
    tuning_pairs = [] if dev is None else _read_pairs(*dev)
    pairs = _read_pairs(source, target)

    scribes = make_scribes(pairs, own_style)
    for scribe, side in zip(scribes, (source, source if target is None else target), strict=True):
        if not scribe.scripts:
            raise InputError(f"{name_of(side)} has no words to train on")
    if dev is not None:
        mismatches.check_dev(dev, tuning_pairs, scribes)
    if transliterator is not None:
        mismatches.check_transliterator(transliterator, scribes)

    corpus = _prepare(pairs, mono, scribes, threads)
    if own_lm is not None:
        mismatches.check_lm(own_lm, corpus.frequencies)
    parts: dict[str, Part] = {}
    if transliterator is None:
        transliterator, parts = _learn_spelling(corpus, threads)

    def estimate(left_out: Collection[int]) -> Models:
        return _estimate(corpus, chosen, left_out, own_lm, transliterator)

    held_out = _held_out(pairs) if dev is None and tune != "none" else []
    models, settings = estimate(held_out), chosen.settings
    tuning_pairs = tuning_pairs or [pairs[number] for number in held_out]
    if tuning_pairs and tune != "none":
        settings = _tuned(replace(models, identifier=identifier), settings, tuning_pairs, tune)
    elif tune != "none":
        _log.info("too little text to hold any out, so the weights are not tuned")
    if held_out:
        del models
        models = estimate(())
    if settings.weights.get("term"):
        models = replace(models, identifier=identifier)
    elif identifier is not None:
        _log.info("tuning showed no gain from the identifier, so it is left out")
    return Translator(models, settings, parts)


def _tuned(
    models: Models, settings: Settings, pairs: Sequence[tuple[str, str]], metric: str
) -> Settings:
    settings, before, after = Tuner(models, settings, pairs, metric).tune(settings)
    size = counted(len(pairs), "line")
    _log.info("%s on %s: %.1f, tuned %.1f", _METRIC_NAMES[metric], size, before, after)
    return settings


def _choose(
    name: str, channel: str | None, heuristics: Collection[int] | None, length: int | None
) -> Recipe:
    check_choice("recipe", name, RECIPES)
    recipe = RECIPES[name]
    length = recipe.max_phrase_length if length is None else length
    check_count("max_phrase_length", length, _MAX_PHRASE_LENGTH)
    model = channel or recipe.settings.channel.model
    if heuristics is None:
        heuristics = (1, 2, 3) if model == "joint" else (1, 2)
    changed = replace(recipe.settings.channel, model=model, heuristics=tuple(heuristics))
    return Recipe(replace(recipe.settings, channel=changed), length, recipe.lm_order)


def _read_pairs(source: Text, target: Text | None) -> list[tuple[str, str]]:
    pairs = [pair for pair in read_parallel(source, target) if pair[0].strip() and pair[1].strip()]
    if not pairs:
        raise InputError(f"{name_of(source)} has no line with text on both sides")
    return pairs


@dataclass(frozen=True)
class _Corpus:
    scribe: Tokenizer
    target_scribe: Tokenizer
    pairs: list[Aligned]  # Normalised words.
    mono: list[list[str]]
    forms: dict[str, str]
    frequencies: list[tuple[str, int]]


def _prepare(
    pairs: Sequence[tuple[str, str]],
    mono: Text | None,
    scribes: tuple[Tokenizer, Tokenizer],
    threads: int | None,
) -> _Corpus:
    """Tokenise, normalise and align."""
    scribe, target_scribe = scribes
    reader = TargetText(target_scribe)
    more = [] if mono is None else list(map(reader.read, progress(read_lines(mono), "reading")))
    if mono is not None:
        mismatches.check_mono(mono, more, target_scribe)
    sources, targets = [], []
    for source, target in progress(pairs, "tokenising", len(pairs)):
        sources.append([unit.word for unit in scribe.read(source) if unit.kind is not Kind.LAYOUT])
        targets.append(reader.read(target))
    links = _links(sources, targets, scribe, threads)
    aligned = list(map(Aligned, sources, targets, links))
    if not scribe.style.rows:
        learned = style_of_marks(usual_marks(aligned))
        scribe = Tokenizer(learned, scribe.scripts, capitalize=scribe.capitalize)
    return _Corpus(scribe, target_scribe, aligned, more, reader.forms(), reader.frequencies())


def _links(
    sources: list[list[str]], targets: list[list[str]], scribe: Tokenizer, threads: int | None
) -> list[Sequence[tuple[int, int]]]:
    fold = cache(scribe.style.fold)
    source_lines = [" ".join(map(fold, words)) for words in sources]
    target_lines = [" ".join(words) for words in targets]
    alignments = align(source_lines, target_lines, translit=True, threads=threads)
    return [alignment.links for alignment in alignments]


def _learn_spelling(
    corpus: _Corpus, threads: int | None
) -> tuple[Transliterator | None, dict[str, Part]]:
    """Mine the word table, and train a transliterator on what is found. Give the miner too."""
    table = _extract(corpus, corpus.pairs, 1, (Kind.WORD,), set())
    candidates = [
        (word, target)
        for number, word in enumerate(table.sources)
        for target in table.translations(number, 5)
    ]
    mined = mine(candidates, threads=threads) if candidates else None
    if mined is None or mined.miner is None or not len(mined):
        _log.warning("no transliterations were found, so unknown words get no learned spelling")
        return None, {}
    _log.info("mined %s", mined)
    weighted = [(pair.source, pair.target, str(pair.probability)) for pair in mined]
    lexicon = [(word, str(count)) for word, count in corpus.frequencies]
    trained = train_transliterator(weighted, lexicon=lexicon, threads=threads)
    return trained, {MINER_PART: unwrap(mined.miner).to_part()}


def _extract(
    corpus: _Corpus, pairs: Sequence[Aligned], length: int, kinds: Collection[Kind], marks: set[str]
) -> PhraseTable:
    is_source = cache(lambda word: corpus.scribe.kind_of(word) in kinds)
    is_target = cache(lambda word: corpus.target_scribe.kind_of(word) is Kind.WORD)
    return extract_table(pairs, length, is_source, is_target, marks)


def _estimate(
    corpus: _Corpus,
    recipe: Recipe,
    left_out: Collection[int],
    lm: LanguageModel | None,
    transliterator: Transliterator | None,
) -> Models:
    """The table and the language model, from all but the pairs that are left out."""
    style, is_log_linear = corpus.scribe.style, recipe.settings.is_log_linear
    banned = {tuple(corpus.pairs[number].target) for number in left_out}
    if lm is None:
        sentences = chain((pair.target for pair in corpus.pairs), corpus.mono)
        distinct = dict.fromkeys(map(tuple, sentences))
        kept = (list(words) for words in distinct if words and words not in banned)
        lm = LanguageModel.estimate(kept, recipe.lm_order)
    fold = cache(style.fold)
    pairs = [
        pair._replace(source=list(map(fold, pair.source)))
        for pair in corpus.pairs
        if tuple(pair.target) not in banned
    ]
    marks = style.optional if is_log_linear else set()
    table = _extract(corpus, pairs, recipe.max_phrase_length, (Kind.WORD, Kind.FOREIGN), marks)
    _log.info("words and phrases in the table: %s", f"{len(table.sources):,}")
    stems = Stems.learn(table) if is_log_linear else Stems()
    return Models(corpus.scribe, table, stems, lm, transliterator, corpus.forms)


def _held_out(pairs: Sequence[tuple[str, str]]) -> list[int]:
    """Runs of lines from all over the text: a lone line's neighbours would give it away."""
    size = min(_MAX_HELD_OUT, len(pairs) // 10)
    if size < _MIN_HELD_OUT:
        return []
    n_runs = size // _HELD_OUT_RUN
    firsts = ((2 * run + 1) * len(pairs) // (2 * n_runs) for run in range(n_runs))
    numbers = [first + offset for first in firsts for offset in range(_HELD_OUT_RUN)]
    numbers = [number for number in numbers if len(pairs[number][0]) <= _MAX_TUNING_LENGTH]
    targets = {pairs[number][1] for number in numbers}
    n_lost = sum(target in targets for _, target in pairs)  # Their repeats are held out too.
    return numbers if n_lost <= len(pairs) / 2 else []
