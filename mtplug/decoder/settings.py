"""What a translator is set to, and the two recipes."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from mtplug.decoder.channel import Channel

# The features and their weights before tuning. The language model's weight is always 1.
WEIGHTS = {
    "lm": 1.0,
    "channel": 0.4,
    "direct": 1.2,
    "lexical_direct": 0.2,
    "lexical_inverse": 0.3,
    "rarity": -0.5,
    "length": 2.0,
    "steps": 0.0,
    "phrase": 0.0,
    "transliterated": -1.0,
    "spelling": 0.3,
    "agreed": 0.5,
    "stem": -1.0,
    "unknown": 0.0,
    "dropped": -2.0,
    "term": 0.0,
}
FEATURES = tuple(WEIGHTS)


@dataclass(frozen=True)
class Settings:
    channel: Channel
    weights: Mapping[str, float]  # A feature that is not named has none.
    n_translations: int
    n_spellings: int
    min_spelling_probability: float
    n_options: int  # Of a word's candidates, how many the search may try.
    beam: int

    @property
    def is_log_linear(self) -> bool:
        return "direct" in self.weights

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Settings":
        channel = Channel(
            **{**stored["channel"], "heuristics": tuple(stored["channel"]["heuristics"])}
        )
        weights = {name: float(weight) for name, weight in stored["weights"].items()}
        if not set(weights) <= set(FEATURES):
            raise ValueError("it has features that this mtplug does not know")
        sizes = [int(stored[name]) for name in ("n_translations", "n_spellings")]
        threshold = float(stored["min_spelling_probability"])
        return cls(
            channel,
            weights,
            sizes[0],
            sizes[1],
            threshold,
            int(stored["n_options"]),
            int(stored["beam"]),
        )


@dataclass(frozen=True)
class Recipe:
    settings: Settings
    max_phrase_length: int
    lm_order: int


RECIPES = {
    "default": Recipe(Settings(Channel(), WEIGHTS, 12, 8, 0.002, 12, 8), 4, 4),
    "thesis": Recipe(Settings(Channel(), {"lm": 1.0, "channel": 1.0}, 20, 25, 0.0, 45, 100), 1, 5),
}
