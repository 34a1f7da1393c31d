"""Whether the other inputs of training are for the languages of the parallel text."""

import logging
from collections.abc import Sequence
from itertools import chain, islice

from mtplug._facade import unwrap
from mtplug._wording import listed
from mtplug.decoder.text.tokenizer import Tokenizer, TokenKind
from mtplug.decoder.training.conventions import survey
from mtplug.ngram.language_model import LanguageModel
from mtplug.text.lines import Text, name_of
from mtplug.text.normalize import normalize
from mtplug.text.scripts import main_script, scripts_in
from mtplug.transliteration.transliterator import Transliterator

# Both were set by judgement.
_SAMPLE_SIZE = 100_000
_MIN_KNOWN_SHARE = 0.01
_log = logging.getLogger(__name__)


def check_dev(
    dev: tuple[Text, Text], pairs: Sequence[tuple[str, str]], tokenizers: Sequence[Tokenizer]
) -> None:
    for text, lines, tokenizer in zip(dev, zip(*pairs, strict=True), tokenizers, strict=True):
        found, _ = survey(lines)
        if set(found).isdisjoint(tokenizer.scripts):
            _log.warning(
                "%s is not in %s script, as its side of the training text is, so tuning on it may "
                "do harm; dev is the source, then the target",
                *(name_of(text), listed(tokenizer.scripts, "or")),
            )


def check_mono(mono: Text, sentences: Sequence[Sequence[str]], tokenizer: Tokenizer) -> None:
    words = islice(chain.from_iterable(sentences), _SAMPLE_SIZE)
    kinds = list(map(tokenizer.kind_of, words))
    if kinds.count(TokenKind.WORD) <= kinds.count(TokenKind.FOREIGN):
        _log.warning(
            "%s has few or no words in %s script; mono is text in the target language",
            *(name_of(mono), listed(tokenizer.scripts, "or")),
        )


def check_lm(lm: LanguageModel, frequencies: Sequence[tuple[str, int]]) -> None:
    n_known = sum(n for word, n in frequencies if lm.known_words(normalize(word), word) is not None)
    if n_known <= _MIN_KNOWN_SHARE * sum(n for _, n in frequencies):
        _log.warning("the language model knows next to no target word; is it for that language?")


def check_transliterator(transliterator: Transliterator, tokenizers: Sequence[Tokenizer]) -> None:
    tokenizer, letters = tokenizers[0], sorted(unwrap(transliterator).letters)
    found = scripts_in("".join(letters))
    spelled = transliterator.transliterate([c for c in letters if c.isalpha()], threads=1)
    written = main_script(best[0].text for best in spelled if best and best[0].probability)
    if found and found.isdisjoint(tokenizer.scripts):
        _log.warning(
            "the transliterator reads %s script, but the source is in %s; it must spell source "
            "words in the target language",
            *(listed(sorted(found)), listed(tokenizer.scripts)),
        )
    elif written and written not in tokenizers[1].scripts:
        _log.warning(
            "the transliterator writes %s script, but the target is in %s",
            *(written, listed(tokenizers[1].scripts)),
        )
