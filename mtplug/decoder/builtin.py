"""The built-in Hindi-Urdu translators, put together from readable files at each start."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from mtplug._facade import unwrap
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.inflections import InflectionRules
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.settings import RECIPES
from mtplug.decoder.pipeline import TranslationPipeline
from mtplug.decoder.text.detokenizer import Detokenizer
from mtplug.decoder.text.style import Style
from mtplug.decoder.text.target_text import TargetText
from mtplug.decoder.text.tokenizer import Tokenizer
from mtplug.lexicon.builtin import hindi_urdu_lexicon, urdu_hindi_lexicon
from mtplug.ngram.arpa import number_words, write_arpa
from mtplug.ngram.estimate import witten_bell_on_unigrams
from mtplug.ngram.language_model import LanguageModel
from mtplug.text.data_files import data_lines
from mtplug.transliteration.rules.builtin import hindi_lexicon, urdu_lexicon
from mtplug.transliteration.transliterator import Transliterator

# All of these numbers were set by judgement.
_TEXT_SHARE = 0.2  # The sample text's share in a unigram probability. The lexicon has the rest.
_FOLLOWER_COUNT = 2.0  # What each distinct follower of a word adds to its back-off.
# The lexicon says how likely a translation is, so the language model's own idea of that is taken
# out by "frequency". "direct" has no weight, since the phrase table is empty.
_WEIGHTS = {
    "lm": 1.0,
    "frequency": -0.95,
    "lexicon": 2.0,
    "context": 5.0,
    "agreement": -12.0,
    "direct": 0.0,
    "steps": -3.0,
    "dropped": -20.0,
}
# A lexicon that was turned round lacks the words that both languages share, and knows less of which
# translation is usual. So frequency and spelling count for more. Chosen on development text.
_HINDI_WEIGHTS = _WEIGHTS | {
    "frequency": -0.4,
    "lexicon": 1.5,
    "length": 3.0,
    "steps": -4.0,
    "spelling": 1.0,
}


def builtin_pipeline(to: str = "ur") -> TranslationPipeline:
    """The translator from Hindi to Urdu, or the other way."""
    transliterator, is_urdu = Transliterator.builtin(to=to), to == "ur"
    style = Style(data_lines(__package__, f"{'hi' if is_urdu else 'ur'}-{to}.style.tsv"))
    tokenizer = Tokenizer(style, style.scripts[:1], unwrap(transliterator).normalize)
    target_text = TargetText(Tokenizer(style, style.scripts[1:]))
    sentences = [target_text.read(line) for line in data_lines(__package__, f"{to}.text.txt")]
    models = TranslatorModels(
        tokenizer=tokenizer,
        detokenizer=Detokenizer(style),
        table=PhraseTable.of({}),
        inflections=InflectionRules(),
        lm=_language_model(
            sentences, [], (urdu_lexicon if is_urdu else hindi_lexicon)().frequencies
        ),
        transliterator=transliterator,
        forms=target_text.forms(),
        lexicon=hindi_urdu_lexicon() if is_urdu else urdu_hindi_lexicon(),
    )
    weights = _WEIGHTS if is_urdu else _HINDI_WEIGHTS
    return TranslationPipeline(models, replace(RECIPES["default"].settings, weights=weights))


def _language_model(
    sentences: list[list[str]], phrases: list[list[str]], frequencies: Mapping[str, float]
) -> LanguageModel:
    """A bigram model of the sentences and the phrases, which backs off to the word frequencies."""
    seen, sequences = number_words([*sentences, *phrases])
    words = list(dict.fromkeys([*seen, *frequencies]))
    counts = np.append(np.bincount(sequences.symbols, minlength=len(words)), [len(sentences)] * 2)
    listed = np.array([frequencies.get(word, 0.0) for word in (*words, "</s>", "<s>")])
    unigrams = (1 - _TEXT_SHARE) * listed / listed.sum() + _TEXT_SHARE * counts / counts.sum()
    unigrams[0] = unigrams[1:].min()  # <unk> is as likely as the rarest word.
    is_phrase = np.arange(len(sentences) + len(phrases)) >= len(sentences)
    model = witten_bell_on_unigrams(
        sequences, unigrams, order=2, is_fragment=is_phrase, follower_count=_FOLLOWER_COUNT
    )

    def write(path: Path) -> None:
        with path.open("w", encoding="utf-8", newline="\n") as stream:
            write_arpa(model, words, stream, number_format="%.4f", shows_progress=False)

    return LanguageModel.written_by(write, ".arpa")
