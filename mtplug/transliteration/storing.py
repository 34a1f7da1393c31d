"""Opening a saved transliterator of any method. `TransliterationEngine.to_part` is the inverse."""

import numpy as np

from mtplug._errors import ModelError
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part
from mtplug.text.normalize import saved_normalizer
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.inputs.lists import grouped
from mtplug.transliteration.inputs.notation import Notation
from mtplug.transliteration.prior import SpellingPrior
from mtplug.transliteration.ranking import Lexicon
from mtplug.transliteration.rules.rewriting import RewritingModel
from mtplug.transliteration.rules.vowels import VowelRestoringModel
from mtplug.transliteration.writing import Writing

PART = "transliterator"


def load_engine(path: PathName) -> TransliterationEngine:
    """Open any model folder that holds a transliterator."""
    with ModelFolder(path).reading(PART) as part:
        return engine_from_part(part)


def engine_from_part(part: Part) -> TransliterationEngine:
    """The engine with its lexicon, its dictionary and the weights of its ranking."""
    engine = _bare_engine(part)
    engine.normalize, engine.writing = saved_normalizer(part.settings), Writing.from_part(part)
    engine.notation, engine.prior = Notation.from_part(part), SpellingPrior.from_part(part)
    counts, entries = part.arrays["frequencies"].tolist(), part.words["dictionary"]
    frequencies = dict(zip(part.words["lexicon"], counts, strict=True))
    engine.lexicon = Lexicon(frequencies, engine.normalize) if frequencies else None
    engine.dictionary = grouped(zip(entries[::2], entries[1::2], strict=True))
    weights = np.array(part.settings["weights"], np.float64)
    if weights.shape != engine.weights.shape or not np.isfinite(weights).all():
        raise ValueError("its weights are wrong")
    engine.weights = weights
    return engine


def _bare_engine(part: Part) -> TransliterationEngine:
    """An engine around the saved generator, with no word lists and the default weights."""
    method = part.settings["method"]
    if method == RewritingModel.method:
        return TransliterationEngine(RewritingModel.from_part(part))
    if method == VowelRestoringModel.method:
        return TransliterationEngine(VowelRestoringModel.from_part(part))
    # These two are imported late, so that a model without kernels does not wait for numba.
    if method == "ngram":
        from mtplug.transliteration.joint.model import JointModel

        return TransliterationEngine(JointModel.from_part(part))
    if method == "discriminative":
        from mtplug.transliteration.discriminative.engine import DiscriminativeEngine

        return DiscriminativeEngine.from_part(part, read_converter=engine_from_part)
    raise ModelError(f"this mtplug has no transliteration method {method!r}; upgrade it")
