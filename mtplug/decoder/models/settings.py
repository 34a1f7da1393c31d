"""What a translator is set to, and the two recipes."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from mtplug.decoder.models.channel import ChannelModel

# The features, which docs/translation.md defines, and their weights before tuning. These came from
# tuning Hindi to Urdu on a mix of domains. The language model's weight is always 1. The names are
# printed in n-best lists and saved in models, so they cannot change.
WEIGHTS = {
    "lm": 1.0,
    "channel": 1.0,
    "direct": 2.0,
    "lexical_direct": 0.4,
    "lexical_inverse": 0.7,
    "rarity": -2.0,
    "length": 4.5,  # The number of target words.
    "steps": -0.8,  # The phrase penalty: 1 for every option.
    "phrase": 0.6,
    "transliterated": -0.2,
    "spelling": 0.0,  # The log probability of a transliteration.
    "agreed": 0.7,
    "stem": -1.1,
    "unknown": 0.3,
    "dropped": -2.0,
    "term": 0.0,
}
FEATURES = tuple(WEIGHTS)
# Only a model with a bilingual lexicon has these, after the others.
LEXICON_FEATURES = ("lexicon", "frequency", "context", "agreement")
_COUNTS = ("n_translations", "n_spellings", "n_options", "beam")


@dataclass(frozen=True)
class DecoderSettings:
    """The weights and the limits of the search. TranslatorModels save them under these names."""

    channel: ChannelModel
    weights: Mapping[str, float]  # A feature that is not named has the weight 0.
    n_translations: int  # Taken from the table for a word. A phrase gets half as many.
    n_spellings: int  # Transliterations of a word.
    min_spelling_probability: float
    n_options: int  # Of a word's candidates, how many the search may try.
    beam: int

    @property
    def is_log_linear(self) -> bool:
        """False for the thesis's recipe, which has only the channel and the language model."""
        return "direct" in self.weights

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "DecoderSettings":
        heuristics = tuple(stored["channel"]["heuristics"])
        channel = ChannelModel(**{**stored["channel"], "heuristics": heuristics})
        weights = {name: float(weight) for name, weight in stored["weights"].items()}
        if not set(weights) <= {*FEATURES, *LEXICON_FEATURES}:
            raise ValueError("it has features that this mtplug does not know")
        return cls(
            channel=channel,
            weights=weights,
            min_spelling_probability=float(stored["min_spelling_probability"]),
            **{name: int(stored[name]) for name in _COUNTS},
        )


@dataclass(frozen=True)
class TranslatorRecipe:
    settings: DecoderSettings
    max_phrase_length: int
    lm_order: int


# The thesis's recipe takes its list sizes, beam and order from Sajjad (2012). The other numbers
# were set by judgement, and tuning may replace those of the channel.
RECIPES = {
    "default": TranslatorRecipe(
        settings=DecoderSettings(
            channel=ChannelModel(table_weight=0.7, agreement_weight=1.0),
            weights=WEIGHTS,
            n_translations=12,
            n_spellings=8,
            min_spelling_probability=0.002,
            n_options=12,
            beam=20,
        ),
        max_phrase_length=4,
        lm_order=4,
    ),
    "thesis": TranslatorRecipe(
        settings=DecoderSettings(
            channel=ChannelModel(),
            weights={"lm": 1.0, "channel": 1.0},
            n_translations=20,
            n_spellings=25,
            min_spelling_probability=0.0,
            n_options=45,
            beam=100,
        ),
        max_phrase_length=1,
        lm_order=5,
    ),
}
