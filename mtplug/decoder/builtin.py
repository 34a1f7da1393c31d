"""The built-in Hindi-to-Urdu translator, put together from readable files at each start."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from mtplug.decoder.models.language_model import LanguageModel
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.stems import Stems
from mtplug.decoder.search.candidates import Models
from mtplug.decoder.settings import RECIPES, Settings
from mtplug.decoder.text.sentences import Tokenizer
from mtplug.decoder.text.style import Style
from mtplug.decoder.training.corpus import TargetText
from mtplug.text.data_files import data_lines
from mtplug.transliteration.rules.builtin import exceptions, urdu_lexicon
from mtplug.transliteration.transliterator import Transliterator

_COUNTS = (30.0, 10.0, 5.0)  # How often a word's first, second and later translations "occurred".
_TEXT_SHARE = 0.2  # Of a word's probability with no context; the lexicon gives the rest.
_BACK_OFF_COUNT = 2.0  # What each distinct follower of a word adds to its back-off.
_WEIGHTS = {
    "lm": 1.0,
    "direct": 4.0,
    "length": 2.0,
    "steps": -2.0,
    "phrase": 4.0,
    "stem": 6.0,
    "dropped": -20.0,
}


def builtin_models() -> tuple[Models, Settings]:
    style = Style(data_lines(__package__, "hi-ur.style.tsv"))
    scribe, reader = (
        Tokenizer(style, style.scripts[:1]),
        TargetText(Tokenizer(style, style.scripts[1:])),
    )
    rows = [line.split("\t") for line in data_lines(__package__, "hi-ur.words.tsv")]
    entries: dict[str, dict[str, tuple[float, float, float]]] = {}
    for source, *targets in [*rows, *exceptions()]:
        entries.setdefault(
            " ".join(unit.key for unit in scribe.read(source)),
            {
                " ".join(reader.read(target)): (_COUNTS[min(rank, 2)], 0.0, 0.0)
                for rank, target in enumerate(targets)
            },
        )
    table = PhraseTable.of(entries)
    text = [["<s>", *reader.read(line), "</s>"] for line in data_lines(__package__, "ur.text.txt")]
    arpa = _bigram_arpa([*text, *map(str.split, table.targets)], urdu_lexicon().frequencies)
    lm = LanguageModel.written_by(lambda path: path.write_bytes(arpa.encode()), ".arpa")
    stems = Stems(data_lines(__package__, "hi-ur.endings.tsv"))
    models = Models(scribe, table, stems, lm, Transliterator.builtin(), reader.forms())
    return models, replace(RECIPES["default"].settings, weights=_WEIGHTS)


def _bigram_arpa(sentences: list[list[str]], frequencies: Mapping[str, float]) -> str:
    """A Witten-Bell bigram model of the sentences, which backs off to the word frequencies."""
    counts = Counter(word for words in sentences for word in words)
    total, listed = counts.total(), sum(frequencies.values())
    alone = {word: (1 - _TEXT_SHARE) * share / listed for word, share in frequencies.items()}
    for word, count in counts.items():
        alone[word] = alone.get(word, 0.0) + _TEXT_SHARE * count / total
    alone["<unk>"] = min(alone.values())
    bigrams = Counter(pair for words in sentences for pair in pairwise(words))
    seen, spare = Counter[str](), dict[str, float]()
    for (first, _), count in bigrams.items():
        seen[first] += count
        spare[first] = spare.get(first, 0.0) + _BACK_OFF_COUNT
    lines = ["\\data\\", f"ngram 1={len(alone)}", f"ngram 2={len(bigrams)}", "", "\\1-grams:"]
    back_offs = {word: math.log10(n / (n + seen[word])) for word, n in spare.items()}
    lines += [
        f"{math.log10(p):.4f}\t{word}\t{back_offs.get(word, 0):.4f}" for word, p in alone.items()
    ]
    lines += ["", "\\2-grams:"]
    for (first, second), count in bigrams.items():
        probability = (count + spare[first] * alone[second]) / (seen[first] + spare[first])
        lines.append(f"{math.log10(probability):.4f}\t{first} {second}")
    return "\n".join([*lines, "", "\\end\\", ""])
