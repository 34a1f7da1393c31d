"""An alignment model as a part of a model folder."""

from dataclasses import asdict

import numpy as np

from mtplug._arrays import Float64s
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.language import Language
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.kernels.jumps import first_jumps
from mtplug.alignment.settings import AlignerSettings
from mtplug.storage.folder import Part
from mtplug.text.normalize import normalizer_setting, saved_normalizer
from mtplug.text.vocabulary import Vocabulary


def model_to_part(model: AlignmentModel) -> Part:
    """The model's settings, counts and words. Its parameters are derived again after loading."""
    arrays = {f"pair_{name}": column for name, column in model.counts._asdict().items()}
    words: dict[str, list[str]] = {}
    sides = zip(("source", "target"), model.languages, model.null_counts, strict=True)
    for name, language, nulls in sides:
        arrays |= {f"{name}_counts": language.counts, f"{name}_nulls": nulls}
        words[name] = language.vocabulary.words
        words[f"{name}_spellings"] = language.vocabulary.surface_forms
    settings = {"training": asdict(model.settings), "n_iterations": model.n_iterations}
    settings |= normalizer_setting(model.normalize)
    return Part(settings=settings, arrays={**arrays, "jumps": model.jumps}, words=words)


def model_from_part(part: Part) -> AlignmentModel:
    """The reverse of `model_to_part`. The kernels check no bounds, so all is checked here."""
    settings, n_iterations = (
        AlignerSettings(**part.settings["training"]),
        part.settings["n_iterations"],
    )
    source, source_nulls = _read_side(part, "source", settings)
    target, target_nulls = _read_side(part, "target", settings)
    counts = Counts.from_arrays(part.arrays, "pair_", len(source), len(target))
    jumps = np.ascontiguousarray(part.arrays["jumps"], np.float32)
    if jumps.shape != (2, *first_jumps().shape) or not ((jumps > 0) & (jumps < 1e3)).all():
        raise ValueError("the jump weights are out of range")
    if not (
        n_iterations in range(1, len(settings.stages) + 1)
        and 0 < settings.null_prior < 1
        and 0 <= settings.tension <= 50
    ):
        raise ValueError("a setting is out of range")
    return AlignmentModel(
        settings=settings,
        languages=(source, target),
        counts=counts,
        null_counts=(source_nulls, target_nulls),
        jumps=jumps,
        n_iterations=n_iterations,
    )


def _read_side(part: Part, name: str, settings: AlignerSettings) -> tuple[Language, Float64s]:
    """One side's language, and how often the empty word emitted each of its words."""
    vocabulary = Vocabulary(part.words[name], normalize=saved_normalizer(part.settings))
    vocabulary.surface_forms = list(part.words[f"{name}_spellings"])
    counts = part.arrays[f"{name}_counts"].astype(np.int64)
    nulls = part.arrays[f"{name}_nulls"].astype(np.float64)
    size = len(vocabulary)
    if (counts.shape, nulls.shape, len(vocabulary.surface_forms)) != ((3, size), (size,), size):
        raise ValueError(f"the {name} counts do not fit the words")
    if not ((counts >= 0).all() and ((nulls >= 0) & (nulls < 1e15)).all()):
        raise ValueError(f"the {name} counts are out of range")
    return Language(vocabulary, counts, backs_off=settings.is_refined), nulls
