"""Made-up text for the workloads: random words, in Latin letters and in Cyrillic ones."""

import random

_CONSONANTS, _VOWELS = "bdgklmnprstvz", "aeiou"
_TO_CYRILLIC = str.maketrans(_CONSONANTS + _VOWELS, "бдгклмнпрствз" + "аеиоу")
_N_WORDS = 80  # Enough for the miner to find that they are transliterations.
_N_SENTENCES, _SENTENCE_LENGTH = 20, 4


def word_pairs() -> list[tuple[str, str]]:
    """Words, each with its transliteration."""
    choose = random.Random(0).choice
    words = (
        "".join(choose(_CONSONANTS) + choose(_VOWELS) for _ in range(3)) for _ in range(_N_WORDS)
    )
    return [(word, word.translate(_TO_CYRILLIC)) for word in words]


def parallel_text() -> tuple[list[str], list[str], list[str]]:
    """Sentences, their word-for-word transliterations, and the links between them."""
    words, draw = [word for word, _ in word_pairs()], random.Random(0).sample
    source = [" ".join(draw(words, _SENTENCE_LENGTH)) for _ in range(_N_SENTENCES)]
    links = " ".join(f"{at}-{at}" for at in range(_SENTENCE_LENGTH))
    return source, [line.translate(_TO_CYRILLIC) for line in source], [links] * _N_SENTENCES
