"""A translator in a model folder."""

from itertools import chain
from pathlib import Path

from mtplug._facade import unwrap
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.inflections import InflectionRules
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.settings import DecoderSettings
from mtplug.decoder.pipeline import TranslationPipeline
from mtplug.decoder.text.detokenizer import Detokenizer
from mtplug.decoder.text.style import Style
from mtplug.decoder.text.tokenizer import Tokenizer
from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.ngram.language_model import LanguageModel
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.text.normalize import normalizer_setting, saved_normalizer
from mtplug.transliteration.storing import PART as TRANSLITERATOR_PART
from mtplug.transliteration.transliterator import Transliterator

PART, _LM_PART, _IDENTIFIER_PART = "translator", "lm", "identifier"
_LEXICON_PART = "lexicon"
_OTHER_PARTS = ("miner",)


def save(path: PathName, pipeline: TranslationPipeline) -> None:
    models, tokenizer = pipeline.models, pipeline.models.tokenizer
    table = models.table.to_part()
    own = Part(
        settings={
            **pipeline.settings.to_json(),
            "scripts": tokenizer.scripts,
            "capitalize": models.detokenizer.capitalize,
            "is_turkish": models.detokenizer.is_turkish,
            "is_source_unspaced": tokenizer.is_unspaced,
            "is_target_unspaced": models.detokenizer.is_unspaced,
            **normalizer_setting(tokenizer.normalize),
        },
        arrays=table.arrays,
        words={
            **table.words,
            "style": tokenizer.style.rows,
            "stems": models.inflections.rows,
            "forms": list(chain.from_iterable(models.forms.items())),
        },
    )
    parts = {PART: own, _LM_PART: Part(files={"model": models.lm.path}), **pipeline.other_parts}
    if models.transliterator is not None:
        parts[TRANSLITERATOR_PART] = unwrap(models.transliterator).to_part()
    if models.identifier is not None:
        parts[_IDENTIFIER_PART] = unwrap(models.identifier).to_part()
    if models.lexicon is not None:
        parts[_LEXICON_PART] = models.lexicon.to_part()
    save_model(path, PART, parts)


def load(path: PathName) -> TranslationPipeline:
    folder = ModelFolder(path)
    with folder.reading(PART) as part:
        settings, (style, forms) = DecoderSettings.from_json(part.settings), _conventions(part)
        tokenizer = Tokenizer(
            style,
            part.settings["scripts"],
            saved_normalizer(part.settings),
            is_unspaced=part.settings.get("is_source_unspaced", False),
        )
        detokenizer = Detokenizer(
            style,
            capitalize=part.settings["capitalize"],
            is_turkish=part.settings.get("is_turkish", False),
            is_unspaced=part.settings.get("is_target_unspaced", False),
        )
        table, inflections = PhraseTable.from_part(part), InflectionRules(part.words["stems"])
    with folder.reading(_LM_PART) as part:
        lm = LanguageModel(part.files["model"].resolve())
    transliterator = Transliterator.load(path) if TRANSLITERATOR_PART in folder else None
    other_parts = {}
    for name in _OTHER_PARTS:
        if name in folder:
            with folder.reading(name) as part:
                other_parts[name] = part
    lexicon = None
    if _LEXICON_PART in folder:
        with folder.reading(_LEXICON_PART) as part:
            lexicon = BilingualLexicon.from_part(part)
    identifier = None
    if _IDENTIFIER_PART in folder:
        from mtplug.ttt.identifier import Identifier  # Few translators have one.

        identifier = Identifier.load(path)
    models = TranslatorModels(
        tokenizer=tokenizer,
        detokenizer=detokenizer,
        table=table,
        inflections=inflections,
        lm=lm,
        transliterator=transliterator,
        forms=forms,
        identifier=identifier,
        lexicon=lexicon,
    )
    return TranslationPipeline(models=models, settings=settings, other_parts=other_parts)


def conventions_in(folder: ModelFolder) -> tuple[Style, dict[str, str]]:
    """The style and the written forms of the folder's translator; empty ones if it has none."""
    if PART not in folder:
        return Style(), {}
    with folder.reading(PART) as part:
        return _conventions(part)


def lm_in(folder: ModelFolder) -> Path | None:
    """The file of the folder's language model, if it has one."""
    if _LM_PART not in folder:
        return None
    with folder.reading(_LM_PART) as part:
        return part.files["model"]


def _conventions(part: Part) -> tuple[Style, dict[str, str]]:
    cells = part.words["forms"]
    return Style(part.words["style"]), dict(zip(cells[::2], cells[1::2], strict=True))
