"""Starting a Hindi-to-Urdu translator from the built-in one.

The lexicon then vets the links, and its translations count as if they had been seen a few times.
The weights move from those of the built-in model to those of a trained one as the text grows.
"""

from dataclasses import replace
from functools import partial
from itertools import islice

from mtplug.decoder.models.settings import WEIGHTS, DecoderSettings
from mtplug.decoder.text.target_text import TargetText
from mtplug.decoder.training.preparation import TrainingCorpus
from mtplug.decoder.training.vetting import LinkVetter
from mtplug.lexicon.builtin import hindi_urdu_lexicon
from mtplug.text.data_files import data_lines
from mtplug.transliteration.prior import spelling_cost
from mtplug.transliteration.rules.builtin import builtin_engine

# In a sample of so many lines, the targets must hold this share of the lexicon's translations of
# the sources' words. Both were set by judgement.
_SAMPLE_SIZE, _MIN_FOUND_SHARE = 300, 0.4
# With no text, "direct" is the lexicon's own probability, so the two share the lexicon's weight
# in the built-in model. The other weights are that model's.
_FIRST_WEIGHTS = {
    "lm": 1.0,
    "frequency": -0.95,
    "direct": 1.4,
    "lexicon": 0.8,
    "context": 5.0,
    "agreement": -12.0,
    "steps": -3.0,
    "dropped": -20.0,
}
# These are the rounded mean of two tunings: one on development text, and one on that together with
# held-out lines of Mann Ki Baat and FLORES-200. More weight on "channel" and "agreed" gains on the
# former by leaving Hindi words untranslated, as its references do, and loses on news.
_LAST_WEIGHTS = {
    **WEIGHTS,
    "channel": 1.0,
    "direct": 2.05,
    "lexical_direct": 0.85,
    "lexical_inverse": 1.3,
    "rarity": -1.7,
    "length": 3.2,
    "steps": -1.15,
    "phrase": 0.95,
    "spelling": 0.65,
    "agreed": 1.1,
    "dropped": -4.7,
    "lexicon": 0.15,
    "frequency": -0.5,
    "context": 4.0,
    "agreement": -6.0,
}
_N_OPTIONS = 5  # More gained nothing on the same text, and each costs time.
# The weights reach their last values at so many lines. When they moved sooner, a model of 1,000
# lines preferred whatever words its language model had seen, and fell behind the built-in one.
_FULL_SIZE = 20_000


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


def starting_settings(settings: DecoderSettings, n_lines: int) -> DecoderSettings:
    """`settings`, with the weights from which tuning starts on a text of this size."""
    share = min(n_lines / _FULL_SIZE, 1.0)
    weights = {
        name: round((1 - share) * _FIRST_WEIGHTS.get(name, 0.0) + share * weight, 4)
        for name, weight in _LAST_WEIGHTS.items()
    }
    return replace(settings, weights=weights, n_options=_N_OPTIONS)
