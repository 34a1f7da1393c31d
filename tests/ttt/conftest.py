"""An invented language. Its names are longer than its own words, and of other letters."""

import random

import pytest

from mtplug.ttt.training import train_identifier

LATIN = str.maketrans("абвгдзиклмнопрстуфэ", "abvgdziklmnoprstufe")


def make_word(rng, consonants, n_syllables):
    return "".join(rng.choice(consonants) + rng.choice("аиоуэ") for _ in range(n_syllables))


class Language:
    def __init__(self):
        self.rng = random.Random(0)
        self.nouns = sorted({make_word(self.rng, "бвгдклмн", 2) for _ in range(150)})
        self.glosses = {
            noun: make_word(self.rng, "бвгдзпрст", 3).translate(LATIN) for noun in self.nouns
        }

    def name(self):
        return make_word(self.rng, "зпрстфклм", 4)

    def sentence(self):
        """(word, tag, translation) for each token."""
        name, nouns = self.name(), self.rng.choices(self.nouns, k=4)
        words = [(noun, "NOUN", self.glosses[noun]) for noun in nouns]
        place = self.rng.randrange(5)
        words[place:place] = [("на", "ADP", "with"), (name, "PROPN", name.translate(LATIN))]
        return [*words, (".", "PUNCT", ".")]


class Corpus:
    def __init__(self, language, size):
        sentences = [language.sentence() for _ in range(size)]
        self.plain, self.target = (
            [" ".join(token[side] for token in sentence) for sentence in sentences]
            for side in (0, 2)
        )
        self.marks = [" ".join("01"[tag == "PROPN"] for _, tag, _ in s) for s in sentences]
        self.conllu = []
        for sentence in sentences:
            for number, (word, tag, _) in enumerate(sentence, 1):
                self.conllu.append("\t".join([str(number), word, "_", tag, *"______"]))
            self.conllu.append("")
        self.pairs = [(w, t) for sentence in sentences for w, tag, t in sentence if tag == "PROPN"]


@pytest.fixture(scope="session")
def corpora():
    language = Language()
    return Corpus(language, 400), Corpus(language, 150)


@pytest.fixture(scope="session")
def train(corpora):
    return corpora[0]


@pytest.fixture(scope="session")
def held_out(corpora):
    return corpora[1]


@pytest.fixture(scope="session")
def identifier(train):
    return train_identifier(train.plain, train.target, threads=1)
