"""Estimating a translator's models from the aligned corpus."""

import logging
from collections.abc import Collection, Sequence
from functools import cache
from itertools import chain

from mtplug._facade import unwrap
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.inflections import InflectionRules
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.settings import TranslatorRecipe
from mtplug.decoder.text.tokenizer import TokenKind
from mtplug.decoder.training.extraction import AlignedPair, Doubts, extract_table
from mtplug.decoder.training.preparation import TrainingCorpus
from mtplug.decoder.training.vetting import LinkVetter
from mtplug.mining.mine import mine
from mtplug.mining.mixture.model import PART_NAME as MINER_PART
from mtplug.ngram.language_model import LanguageModel
from mtplug.storage.folder import Part
from mtplug.transliteration.training import train_transliterator
from mtplug.transliteration.transliterator import Transliterator

_N_MINED_TRANSLATIONS = 5  # Of each word, the miner sees this many. It was set by judgement.
_log = logging.getLogger(__name__)


def learn_transliterator(
    corpus: TrainingCorpus, threads: int | None, vetter: LinkVetter | None = None
) -> tuple[Transliterator | None, dict[str, Part]]:
    """Mine the word table, and train a transliterator on what is found. Return the miner too.

    With a `vetter`, it adds to the built-in one, which already spells the function words. Mining
    would take their other forms for spellings, as where a change of gender links थी to تھا.
    """
    builtin = vetter is not None
    table = _extract(corpus, corpus.pairs, max_length=1, kinds=(TokenKind.WORD,), marks=set())
    candidates = [
        (word, target)
        for number, word in enumerate(table.sources)
        if vetter is None or not vetter.is_function_word(word)
        for target in table.translations(number, _N_MINED_TRANSLATIONS)
    ]
    mined = mine(candidates, threads=threads) if candidates else None
    if mined is None or mined.miner is None or not len(mined):
        if builtin:
            return Transliterator.builtin(), {}
        _log.warning("no transliterations were found, so unknown words get no learned spelling")
        return None, {}
    _log.info("mined %s", mined)
    weighted = [
        (pair.source, corpus.forms.get(pair.target, pair.target), str(pair.probability))
        for pair in mined
    ]
    lexicon = [(word, str(count)) for word, count in corpus.frequencies]
    trained = train_transliterator(weighted, lexicon=lexicon, builtin=builtin, threads=threads)
    return trained, {MINER_PART: unwrap(mined.miner).to_part()}


def _extract(
    corpus: TrainingCorpus,
    pairs: Sequence[AlignedPair],
    *,
    max_length: int,
    kinds: Collection[TokenKind],
    marks: set[str],
    doubts: Sequence[Doubts] | None = None,
) -> PhraseTable:
    is_source = cache(lambda word: corpus.tokenizer.kind_of(word) in kinds)
    is_target = cache(lambda word: corpus.target_tokenizer.kind_of(word) is TokenKind.WORD)
    return extract_table(pairs, max_length, is_source, is_target, marks, doubts)


def estimate_models(
    corpus: TrainingCorpus,
    recipe: TranslatorRecipe,
    left_out: Collection[int],
    lm: LanguageModel | None,
    transliterator: Transliterator | None,
    vetter: LinkVetter | None = None,
) -> TranslatorModels:
    """The table and the language model, from all but the pairs that are left out."""
    style, is_log_linear = corpus.tokenizer.style, recipe.settings.is_log_linear
    left_out_targets = {tuple(corpus.pairs[number].target) for number in left_out}
    if lm is None:
        sentences = chain((pair.target for pair in corpus.pairs), corpus.mono)
        distinct = dict.fromkeys(map(tuple, sentences))
        kept = (list(words) for words in distinct if words and words not in left_out_targets)
        lm = LanguageModel.estimate(kept, recipe.lm_order)
    fold = cache(style.fold)
    pairs = [pair for pair in corpus.pairs if tuple(pair.target) not in left_out_targets]
    marks = style.optional if is_log_linear else set()
    table = _extract(
        corpus,
        [pair._replace(source=list(map(fold, pair.source))) for pair in pairs],
        max_length=recipe.max_phrase_length,
        kinds=(TokenKind.WORD, TokenKind.FOREIGN),
        marks=marks,
        doubts=None if vetter is None else vetter.doubts(pairs),
    )
    _log.info("words and phrases in the table: %s", f"{len(table.sources):,}")
    # A lexicon inflects its own words. What it lacks is mostly names, which analogy would spoil.
    guesses = is_log_linear and vetter is None
    inflections = InflectionRules.learn(table) if guesses else InflectionRules()
    return TranslatorModels(
        tokenizer=corpus.tokenizer,
        detokenizer=corpus.detokenizer,
        table=table,
        inflections=inflections,
        lm=lm,
        transliterator=transliterator,
        forms=corpus.forms,
        lexicon=None if vetter is None else vetter.lexicon,
    )
