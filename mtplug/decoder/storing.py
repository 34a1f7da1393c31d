"""A translator in a model folder."""

from collections.abc import Mapping
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from mtplug._facade import unwrap
from mtplug.decoder.models.language_model import LanguageModel
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.stems import Stems
from mtplug.decoder.search.candidates import Models
from mtplug.decoder.settings import Settings
from mtplug.decoder.text.sentences import Tokenizer
from mtplug.decoder.text.style import Style
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.transliteration.storing import PART as TRANSLITERATOR_PART
from mtplug.transliteration.transliterator import Transliterator

PART, _LM_PART, _IDENTIFIER_PART = "translator", "lm", "identifier"
_CARRIED_PARTS = ("miner",)


class Stored(NamedTuple):
    models: Models
    settings: Settings
    carried: Mapping[str, Part]  # Parts that are kept only for other commands.


def save(path: PathName, stored: Stored) -> None:
    models, scribe = stored.models, stored.models.scribe
    table = models.table.to_part()
    own = Part(
        {**stored.settings.to_json(), "scripts": scribe.scripts, "capitalize": scribe.capitalize},
        table.arrays,
        {
            **table.words,
            "style": scribe.style.rows,
            "stems": models.stems.rows,
            "forms": list(chain.from_iterable(models.forms.items())),
        },
    )
    parts = {PART: own, _LM_PART: Part(files={"model": models.lm.path}), **stored.carried}
    if models.transliterator is not None:
        parts[TRANSLITERATOR_PART] = unwrap(models.transliterator).to_part()
    if models.identifier is not None:
        parts[_IDENTIFIER_PART] = unwrap(models.identifier).to_part()
    save_model(path, PART, parts)


def load(path: PathName) -> Stored:
    folder = ModelFolder(path)
    with folder.reading(PART) as part:
        settings, (style, forms) = Settings.from_json(part.settings), _conventions(part)
        scribe = Tokenizer(style, part.settings["scripts"], capitalize=part.settings["capitalize"])
        table, stems = PhraseTable.from_part(part), Stems(part.words["stems"])
    with folder.reading(_LM_PART) as part:
        lm = LanguageModel(part.files["model"].resolve())
    speller = Transliterator.load(path) if TRANSLITERATOR_PART in folder else None
    carried = {}
    for name in _CARRIED_PARTS:
        if name in folder:
            with folder.reading(name) as part:
                carried[name] = part
    identifier = None
    if _IDENTIFIER_PART in folder:
        from mtplug.ttt.identifier import Identifier  # Few translators have one.

        identifier = Identifier.load(path)
    return Stored(Models(scribe, table, stems, lm, speller, forms, identifier), settings, carried)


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
