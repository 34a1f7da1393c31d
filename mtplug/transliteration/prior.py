"""Written rules as the prior of a trained transliterator.

The rules and the trained model each propose spellings, and a log-linear mix ranks them all. That
mix is then the mean of a Dirichlet prior, to which the word's own training pairs are added.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mtplug._arrays import Float64s
from mtplug.storage.folder import Part
from mtplug.text.normalize import normalize
from mtplug.transliteration import ranking
from mtplug.transliteration.generator import CandidatePool, Generator
from mtplug.transliteration.ranking import Candidate, Lexicon
from mtplug.transliteration.rules.rewriting import RewritingModel

# The weights of the pool's columns. The first three are the built-in model's. The others were
# chosen on the lexicon's spellings, with the lexicon taken away, and on held-out words.
WEIGHTS = {
    "rules": 1.0,
    "common": 3.0,  # This and the next are `Lexicon.features` of the rules' own words.
    "log_frequency": 0.75,
    "trained": 0.35,
    "listed": 1.5,  # The same two, for the lexicon of the trained model.
    "log_listed_frequency": 0.1,
}
_FREQUENCY_COLUMNS = [1, 2, 4, 5]
_HALF_TRUST = 4000  # With this many distinct words, the trained model has half of its weight.
MIN_PROBABILITY = 1e-3  # That of a spelling which the trained model does not propose.
_MAX_COST = 11.0  # That of a spelling which the rules cannot make.
# How many training pairs the prior is worth, and how many if the built-in lexicon has the word.
# They were set so that one pair overrules neither a sure spelling nor a row of the lexicon.
_RULES_COUNT, _LEXICON_COUNT = 1.5, 2.5
_POOL_SIZE = 50
_PREFIX = "prior-"  # Of its names in the engine's part.


@dataclass(frozen=True, kw_only=True)
class SpellingPrior:
    """Rules, the word frequencies that go with them, and the training pairs' counts."""

    rules: RewritingModel
    words: Lexicon
    counts: Mapping[str, Mapping[str, float]]  # By a word's letters, and then by its spelling.
    weights: Float64s

    @classmethod
    def of(
        cls, rules: RewritingModel, words: Lexicon, counts: Mapping[str, Mapping[str, float]]
    ) -> "SpellingPrior":
        """The prior with the default weights, which trust the trained model as far as is due."""
        weights = {**WEIGHTS, "trained": WEIGHTS["trained"] * _trust(len(counts))}
        return cls(rules=rules, words=words, counts=counts, weights=np.array([*weights.values()]))

    def pool(
        self, words: Sequence[str], trained: Sequence[Sequence[Candidate]], lexicon: Lexicon | None
    ) -> CandidatePool:
        """The spellings of both models and of the training pairs, with the columns of `WEIGHTS`."""
        texts, rows, counts = list[str](), list[tuple[float, float]](), []
        for word, candidates in zip(words, trained, strict=True):
            scores = self._rule_scores(word)
            known = {normalize(text): text for text in scores}
            probabilities = dict.fromkeys(scores, 0.0)
            seen = (Candidate(text, 0.0) for text in self.counts.get(word, ()))
            for text, probability in (*candidates, *seen):
                text = known.setdefault(normalize(text), text)
                probabilities[text] = probabilities.get(text, 0.0) + probability
            texts += probabilities
            counts.append(len(probabilities))
            for text, probability in probabilities.items():
                score = scores.get(text)
                if score is None:
                    is_likely = probability > MIN_PROBABILITY
                    score = -spelling_cost(self.rules, word, text) if is_likely else -_MAX_COST
                rows.append((max(score, -_MAX_COST), math.log(probability + MIN_PROBABILITY)))
        by_rules, by_training = np.array(rows).reshape(-1, 2).T
        listed = np.zeros((len(texts), 2)) if lexicon is None else lexicon.features(texts)
        features = np.column_stack([by_rules, self.words.features(texts), by_training, listed])
        # Where the rules cannot make a spelling, being a common word counts only as far as the
        # trained model vouches for it. A name that is cut in two gains nothing from its halves.
        is_whole = np.array([" " not in text for text in texts], bool)
        vouched = is_whole * np.exp(by_training) * _trust(len(self.counts))
        features[:, _FREQUENCY_COLUMNS] *= np.where(by_rules > -_MAX_COST, 1, vouched)[:, None]
        return CandidatePool(counts=np.array(counts, np.int64), texts=texts, features=features)

    def likeliest(self, word: str) -> list[Candidate]:
        """A quick answer: the spellings of the training pairs, or else the rules' cheapest."""
        if counts := self.counts.get(word):
            total = sum(counts.values())
            return [Candidate(text, count / total) for text, count in counts.items()]
        if not self.rules.letters.issuperset(word):
            return []
        return [Candidate(text, 1.0) for text in self.rules.generate([word], 1).texts]

    def _rule_scores(self, word: str) -> dict[str, float]:
        if not self.rules.letters.issuperset(word):
            return {}
        pool = self.rules.generate([word], _POOL_SIZE)
        return dict(zip(pool.texts, pool.features[:, 0].tolist(), strict=True))

    def rank(self, words: Sequence[str], pool: CandidatePool) -> list[list[Candidate]]:
        """All the spellings of each word, best first."""
        lists = ranking.rank(pool, self.weights, int(pool.counts.max(initial=0)))
        # Only a spelling from the lexicon has a score above that of the cheapest rule.
        in_lexicon = np.bincount(pool.word_ids, pool.features[:, 0] > 0, len(words)) > 0
        return [
            _with_counts(found, self.counts[word], _LEXICON_COUNT if is_listed else _RULES_COUNT)
            if word in self.counts
            else found
            for word, found, is_listed in zip(words, lists, in_lexicon.tolist(), strict=True)
        ]

    def fitted(self, pool: CandidatePool, references: Sequence[set[str]]) -> "SpellingPrior":
        """The prior with weights that make each word's normalised references likely."""
        is_right = ranking.right_spellings(pool, references)
        return replace(self, weights=ranking.fit_weights(pool, is_right, self.weights))

    def added_to(self, part: Part) -> Part:
        """An engine's part, with all of the prior in it."""
        rules, frequencies = self.rules.to_part(), self.words.frequencies
        pairs = [(word, text) for word, found in self.counts.items() for text in found]
        arrays = {
            "frequencies": np.array(list(frequencies.values()), np.float64),
            "counts": np.array([self.counts[word][text] for word, text in pairs], np.float64),
        }
        words = {
            **rules.words,
            "common": list(frequencies),
            "pairs": [cell for pair in pairs for cell in pair],
        }
        return Part(
            settings={**part.settings, _PREFIX + "weights": self.weights.tolist()},
            arrays={**part.arrays, **{_PREFIX + name: one for name, one in arrays.items()}},
            words={**part.words, **{_PREFIX + name: one for name, one in words.items()}},
            files={**part.files, **rules.files},
        )

    @classmethod
    def from_part(cls, part: Part) -> "SpellingPrior | None":
        """The prior in an engine's part, if there is one."""
        if _PREFIX + "weights" not in part.settings:
            return None
        weights = np.array(part.settings[_PREFIX + "weights"], np.float64)
        if weights.shape != (len(WEIGHTS),) or not np.isfinite(weights).all():
            raise ValueError("the weights of its prior are wrong")
        names = [name for name in part.words if name.startswith(_PREFIX)]
        words = {name.removeprefix(_PREFIX): part.words[name] for name in names}
        cells, counts = words["pairs"], dict[str, dict[str, float]]()
        numbers = part.arrays[_PREFIX + "counts"].tolist()
        for word, text, count in zip(cells[::2], cells[1::2], numbers, strict=True):
            counts.setdefault(word, {})[text] = count
        frequencies = part.arrays[_PREFIX + "frequencies"].tolist()
        return cls(
            rules=RewritingModel.from_part(Part(words=words)),
            words=Lexicon(dict(zip(words["common"], frequencies, strict=True))),
            counts=counts,
            weights=weights,
        )


def _trust(n_words: int) -> float:
    return n_words / (n_words + _HALF_TRUST)


def spelling_cost(rules: Generator, word: str, text: str) -> float:
    """What the rules charge for a spelling, from 0 up. It is high if they cannot make it."""
    return float(rules.log_priors([word])[0] - rules.log_joints([word], [text])[0])


def _with_counts(
    candidates: Sequence[Candidate], counts: Mapping[str, float], prior_count: float
) -> list[Candidate]:
    """The mean of the posterior, best first."""
    seen = {normalize(text): count for text, count in counts.items()}
    total = sum(seen.values()) + prior_count
    posterior = [
        Candidate(text, (seen.pop(normalize(text), 0.0) + prior_count * probability) / total)
        for text, probability in candidates
    ]
    return sorted(posterior, key=lambda candidate: -candidate.probability)
