"""Reading what an identifier is trained on."""

import logging
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from mtplug._errors import InputError
from mtplug._wording import counted, listed
from mtplug.text.corpora.conllu import Sentence, read_sentences
from mtplug.text.corpora.numbering import warn_of_numbers
from mtplug.text.corpora.parallel import look_for_corpus, read_parallel
from mtplug.text.lines import Text, name_of, peek
from mtplug.text.normalize import normalize
from mtplug.text.scripts import main_script
from mtplug.text.wordlists.reader import Columns, WordList, read_frequencies, read_pairs

Pair: TypeAlias = tuple[str, str]
_N_JUDGED_LINES = 100
_log = logging.getLogger(__name__)


class TrainingLists(NamedTuple):
    """The user's word pairs and target words, normalised."""

    pairs: list[Pair]
    lexicon: list[str]


def read_sides(
    text: Text, target: Text | None, columns: Columns
) -> tuple[list[Sentence], list[Sentence] | None]:
    """The sentences and their translations, if `target` or a bitext gives any."""
    if target is None:
        is_corpus, text = look_for_corpus(text)
        if not is_corpus and columns is None:
            return _read(text), None
        pairs = list(read_parallel(text, columns=columns))
        return _read([one for one, _ in pairs]), _read([other for _, other in pairs])
    (head, text), (target_head, target) = (peek(one, _N_JUDGED_LINES) for one in (text, target))
    warn_of_numbers([(text, head), (target, target_head)])
    sentences, translations = _read(text), _read(target)
    if len(translations) != len(sentences):
        raise InputError(
            f"{name_of(text)} has {counted(len(sentences), 'sentence')} but "
            f"{name_of(target)} has {len(translations):,}; they must match one by one"
        )
    return sentences, translations


def _read(text: Text) -> list[Sentence]:
    """Only words and tags are kept, to save memory."""
    sentences = (sentence for sentence in read_sentences(text) if not sentence.is_padding)
    return [Sentence(sentence.words, sentence.tags) for sentence in sentences]


def read_lists(
    pairs: WordList | None, columns: Columns, lexicon: WordList | None, scripts: Sequence[str]
) -> TrainingLists:
    """Read the pairs and the lexicon. `scripts` are those of the source text."""
    known = [] if pairs is None else _read_pairs(pairs, columns, scripts)
    words = [] if lexicon is None else [normalize(word) for word, _ in read_frequencies(lexicon)]
    script, wanted = main_script(words), main_script(target for _, target in known)
    if lexicon is not None and (script is None or wanted not in (None, script)):
        _log.warning("%s has few or no words of the target language", name_of(lexicon))
    return TrainingLists(pairs=known, lexicon=words)


def _read_pairs(pairs: WordList, columns: Columns, scripts: Sequence[str]) -> list[Pair]:
    """The pairs, with their sides swapped if only the second is in the text's script."""
    found = [(normalize(a), normalize(b)) for a, b in read_pairs(pairs, columns=columns)]
    if not found:
        raise InputError(f"{name_of(pairs)} has no word pairs to train on")
    first, second = (main_script(side) for side in zip(*found, strict=True))
    if first in scripts:
        return found
    if second not in scripts:
        raise InputError(
            f"the text is in {listed(scripts)} script, but neither column of "
            f"{name_of(pairs)} is; choose others with --columns"
        )
    _log.info("the second column of %s is taken as the source", name_of(pairs))
    return [(source, target) for target, source in found]
