"""The defaults of each backend and recipe."""

from typing import NamedTuple

from mtplug._checks import check_choice
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.settings import AlignerSettings, GizaSettings


class AlignerRecipe(NamedTuple):
    settings: AlignerSettings
    decoding: Decoding


_HEURISTIC = Decoding(method="grow-diag-final-and")
_THESIS = AlignerSettings(
    recipe="thesis",
    schedule="ibm1:5,hmm:4",
    translit_weight=35.0,
    by_agreement=False,
    is_refined=False,
    null_prior=0.2,
)
_RECIPES = {
    "builtin": {
        "default": AlignerRecipe(settings=AlignerSettings(), decoding=Decoding(revises_names=True)),
        "thesis": AlignerRecipe(settings=_THESIS, decoding=_HEURISTIC),
    },
    "mgiza": {
        "default": AlignerRecipe(settings=GizaSettings(), decoding=_HEURISTIC),
        "thesis": AlignerRecipe(settings=GizaSettings(recipe="thesis"), decoding=_HEURISTIC),
    },
}


def find_recipe(backend: str, recipe: str) -> AlignerRecipe:
    """The defaults that these two names stand for."""
    check_choice("backend", backend, _RECIPES)
    check_choice("recipe", recipe, _RECIPES[backend])
    return _RECIPES[backend][recipe]
