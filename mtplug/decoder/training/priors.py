"""Starting a Hindi-to-Urdu translator from the built-in one.

The lexicon then vets the links, and its translations count as if they had been seen a few times.
The weights move from those of the built-in model to those of a trained one as the text grows.
"""

from dataclasses import replace
from functools import partial
from itertools import islice

from mtplug.decoder.models.settings import WEIGHTS
from mtplug.decoder.text.target_text import TargetText
from mtplug.decoder.training.preparation import TrainingCorpus
from mtplug.decoder.training.vetting import LinkVetter
from mtplug.lexicon.builtin import hindi_urdu_lexicon
from mtplug.text.data_files import data_lines
from mtplug.transliteration.prior import spelling_cost
from mtplug.transliteration.rules.builtin import builtin_engine

_SAMPLE_SIZE = 300  # Lines.
_MIN_FOUND_SHARE = 0.4
# With no text, "direct" is the lexicon's own probability, and these are the built-in weights.
_FIRST_WEIGHTS = {
    "lm": 1.0,
    "frequency": -0.95,
    "direct": 2.0,
    "context": 5.0,
    "agreement": -12.0,
    "steps": -3.0,
    "dropped": -20.0,
}
_LAST_WEIGHTS = {**WEIGHTS, "lexicon": 0.3, "frequency": 0.0, "context": 3.0, "agreement": -6.0}
_HALF_WAY = 2000


def is_hindi_urdu(corpus: TrainingCorpus) -> bool:
    """Whether the lexicon explains the text. Other languages are written in these scripts too."""
    scripts = [side.scripts[0] for side in (corpus.tokenizer, corpus.target_tokenizer)]
    if scripts != ["Devanagari", "Arabic"]:
        return False
    lexicon, n_words, n_found = hindi_urdu_lexicon(), 0, 0
    for source, target, _ in islice(corpus.pairs, 0, None, 1 + len(corpus.pairs) // _SAMPLE_SIZE):
        line = f" {' '.join(target)} "
        for renderings in filter(None, map(lexicon.renderings, source)):
            n_words += 1
            n_found += any(f" {text} " in line for text in renderings)
    return n_found > _MIN_FOUND_SHARE * n_words


def link_vetter(corpus: TrainingCorpus) -> LinkVetter:
    cost = partial(spelling_cost, builtin_engine().generator)
    return LinkVetter(hindi_urdu_lexicon(), corpus.tokenizer, cost)


def with_builtin_text(corpus: TrainingCorpus) -> TrainingCorpus:
    """The corpus, with the built-in model's sentences for its language model."""
    text = TargetText(corpus.target_tokenizer)
    sentences = list(map(text.read, data_lines("mtplug.decoder", "ur.text.txt")))
    return replace(corpus, mono=[*corpus.mono, *sentences], forms=text.forms() | corpus.forms)


def starting_weights(corpus: TrainingCorpus) -> dict[str, float]:
    share = len(corpus.pairs) / (len(corpus.pairs) + _HALF_WAY)
    return {
        name: round((1 - share) * _FIRST_WEIGHTS.get(name, 0.0) + share * weight, 4)
        for name, weight in _LAST_WEIGHTS.items()
    }
