"""Training a translator from raw parallel text."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import replace

from mtplug._checks import check_choice, check_count
from mtplug._errors import InputError, UsageError
from mtplug._wording import counted
from mtplug._workers import thread_count
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.settings import RECIPES, DecoderSettings, TranslatorRecipe
from mtplug.decoder.pipeline import TranslationPipeline
from mtplug.decoder.text.style import Style
from mtplug.decoder.training import mismatches, priors
from mtplug.decoder.training.conventions import make_tokenizers
from mtplug.decoder.training.estimation import estimate_models, learn_transliterator
from mtplug.decoder.training.preparation import prepare_corpus
from mtplug.decoder.training.respelling import with_usual_spellings
from mtplug.decoder.training.tuning import Tuner
from mtplug.decoder.translator import Translator
from mtplug.ngram.kenlm_module import import_kenlm
from mtplug.ngram.language_model import LanguageModel
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import Part
from mtplug.text.corpora.parallel import read_parallel
from mtplug.text.lines import Text, TextFile, as_file, check_one_stdin, name_of
from mtplug.text.wordlists.reader import Columns
from mtplug.transliteration.transliterator import Transliterator
from mtplug.ttt.identifier import Identifier

_MAX_PHRASE_LENGTH = 7  # Moses' default.
# The sizes of the held-out text, in lines, and the next limit were set by judgement.
_MAX_HELD_OUT, _MIN_HELD_OUT, _HELD_OUT_RUN = 500, 50, 25
_MAX_TUNING_LENGTH = 1000  # Characters in a held-out line.
# The built-in weights are good already: tuning them on 100 lines cost 2.5 BLEU in another domain.
_MIN_HELD_OUT_WITH_PRIOR = 500
_METRIC_NAMES = {"bleu": "BLEU", "chrf": "chrF"}
_log = logging.getLogger(__name__)


def train_translator(
    source: Text,
    target: Text | None = None,
    *,
    columns: Columns = None,
    mono: Text | None = None,
    lm: PathName | None = None,
    dev: tuple[Text, Text] | PathName | TextFile | None = None,
    tune: str = "bleu",
    transliterator: Transliterator | PathName | None = None,
    identifier: Identifier | PathName | None = None,
    style: Text | None = None,
    recipe: str = "default",
    channel: str | None = None,
    heuristics: Collection[int] | None = None,
    max_phrase_length: int | None = None,
    builtin: bool = True,
    threads: int | None = None,
) -> Translator:
    """Learn to translate between two languages that have the same word order.

    Args:
        source: Raw sentences. Alone, both sides, in any of the forms that `align` takes.
        target: Their translations, line by line.
        columns: The two sides of `source` and of `dev`, where they are one file.
        mono: More raw text in the target language, for the language model and for spelling.
        lm: An ARPA or kenlm binary file to use instead of estimating a language model.
        dev: The source and the target of a development set, or one file with both. Without one, a
            part of the training text is held out for tuning, and put back afterwards.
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
        builtin: If the text is Hindi and Urdu, add it to what the built-in model knows. With False,
            and in the thesis's recipe, the model learns from the text alone.
        threads: All cores by default. The result is the same at any number.
    """
    chosen = _recipe_with(recipe, channel, heuristics, max_phrase_length)
    check_choice("tune", tune, (*_METRIC_NAMES, "none"))
    dev_sides = None if dev is None else _sides_of_dev(dev)
    thread_count(threads)
    check_one_stdin(source, target, mono, style, *(dev_sides or ()))
    import_kenlm()
    own_style = None if style is None else Style.read(style)
    own_lm = None if lm is None else LanguageModel.from_file(lm)
    if transliterator is not None and not isinstance(transliterator, Transliterator):
        transliterator = Transliterator.load(transliterator)
    if identifier is not None and not isinstance(identifier, Identifier):
        identifier = Identifier.load(identifier)
    is_dev_one_file = as_file(dev) is not None
    tuning_pairs = (
        _read_pairs(*dev_sides, columns if is_dev_one_file else None) if dev_sides else []
    )
    pairs = _read_pairs(source, target, None if target is not None and is_dev_one_file else columns)

    tokenizers = make_tokenizers(pairs, own_style)
    for tokenizer, side in zip(
        tokenizers, (source, source if target is None else target), strict=True
    ):
        if not tokenizer.scripts:
            raise InputError(f"{name_of(side)} has no words to train on")
    if dev_sides is not None:
        mismatches.check_dev((dev_sides[0], dev_sides[1] or dev_sides[0]), tuning_pairs, tokenizers)
    if transliterator is not None:
        mismatches.check_transliterator(transliterator, tokenizers)

    corpus = prepare_corpus(pairs, mono, tokenizers, threads)
    if own_lm is not None:
        mismatches.check_lm(own_lm, corpus.frequencies)
    settings, vetter = chosen.settings, None
    if builtin and settings.is_log_linear and priors.is_hindi_urdu(corpus):
        _log.info("the text is Hindi and Urdu, so it adds to the built-in lexicon and rules")
        corpus = with_usual_spellings(corpus)
        vetter = priors.link_vetter(corpus)
        corpus = priors.with_builtin_text(replace(corpus, pairs=vetter.mended(corpus.pairs)))
        settings = priors.starting_settings(settings, len(pairs))
    parts: dict[str, Part] = {}
    if transliterator is None:
        transliterator, parts = learn_transliterator(corpus, threads, vetter)

    def estimate(left_out: Collection[int]) -> TranslatorModels:
        return estimate_models(corpus, chosen, left_out, own_lm, transliterator, vetter)

    fewest = _MIN_HELD_OUT if vetter is None else _MIN_HELD_OUT_WITH_PRIOR
    held_out = _held_out(pairs, fewest) if dev is None and tune != "none" else []
    models = estimate(held_out)
    tuning_pairs = tuning_pairs or [pairs[number] for number in held_out]
    is_tuned = bool(tuning_pairs) and tune != "none"
    if is_tuned:
        settings = _tuned(replace(models, identifier=identifier), settings, tuning_pairs, tune)
    elif tune != "none":
        _log.info("too little text to hold any out, so the weights are not tuned")
    if held_out:
        del models
        models = estimate(())
    if settings.weights.get("term"):
        models = replace(models, identifier=identifier)
    elif identifier is not None and is_tuned:
        _log.info("tuning showed no gain from the identifier, so it is left out")
    elif identifier is not None:
        _log.info("the identifier is left out, since only tuning can give it a weight")
    return Translator(TranslationPipeline(models=models, settings=settings, other_parts=parts))


def _tuned(
    models: TranslatorModels,
    settings: DecoderSettings,
    pairs: Sequence[tuple[str, str]],
    metric: str,
) -> DecoderSettings:
    settings, before, after = Tuner(models, settings, pairs, metric).tune(settings)
    size = counted(len(pairs), "line")
    _log.info("%s on %s: %.1f, tuned %.1f", _METRIC_NAMES[metric], size, before, after)
    return settings


def _recipe_with(
    name: str, channel: str | None, heuristics: Collection[int] | None, length: int | None
) -> TranslatorRecipe:
    check_choice("recipe", name, RECIPES)
    recipe = RECIPES[name]
    length = recipe.max_phrase_length if length is None else length
    check_count("max_phrase_length", length, _MAX_PHRASE_LENGTH)
    model = channel or recipe.settings.channel.model
    if heuristics is None:
        heuristics = (1, 2, 3) if model == "joint" else (1, 2)
    changed = replace(recipe.settings.channel, model=model, heuristics=tuple(heuristics))
    return replace(
        recipe, settings=replace(recipe.settings, channel=changed), max_phrase_length=length
    )


def _sides_of_dev(dev: object) -> tuple[Text, Text | None]:
    if file := as_file(dev):
        return file, None
    if not isinstance(dev, tuple | list) or len(dev) != 2:
        raise UsageError("dev must be a pair of a source and a target text, or one file with both")
    return dev[0], dev[1]


def _read_pairs(source: Text, target: Text | None, columns: Columns) -> list[tuple[str, str]]:
    lines = read_parallel(source, target, columns=columns)
    pairs = [pair for pair in lines if pair[0].strip() and pair[1].strip()]
    if not pairs:
        raise InputError(f"{name_of(source)} has no line with text on both sides")
    return pairs


def _held_out(pairs: Sequence[tuple[str, str]], fewest: int = _MIN_HELD_OUT) -> list[int]:
    """The numbers of the lines to tune on, in runs from all over the text.

    Single lines would be too easy, since their neighbours would teach the model their words.
    """
    size = min(_MAX_HELD_OUT, len(pairs) // 10)
    if size < fewest:
        return []
    n_runs = size // _HELD_OUT_RUN
    firsts = ((2 * run + 1) * len(pairs) // (2 * n_runs) for run in range(n_runs))
    numbers = [first + offset for first in firsts for offset in range(_HELD_OUT_RUN)]
    numbers = [number for number in numbers if len(pairs[number][0]) <= _MAX_TUNING_LENGTH]
    targets = {pairs[number][1] for number in numbers}
    n_lost = sum(target in targets for _, target in pairs)  # Their repeats are held out too.
    return numbers if n_lost <= len(pairs) / 2 else []
