"""Fitting a network to labelled cells, by stochastic gradient descent on the cross-entropy.

The dense weights follow AdamW (Loshchilov and Hutter 2019). Those of keys take plain steps from 0,
so a word moves only as far as its examples push it, and a rare one stays near the general rule.
"""

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.alignment.supervised.features import Inputs
from mtplug.alignment.supervised.network import (
    N_HIDDEN,
    KeyIndex,
    LinkNetwork,
    NetworkWeights,
    NumberedInputs,
    apply_network,
)

# All were chosen by cross-validation on the `learn.gold` lines of six language pairs.
_BATCH = 256
_STEPS, _TYPICAL_CELLS, _GROWTH = 300, 8000, 0.5  # The steps grow as this power of the cells.
_DENSE_RATE, _EMBEDDING_RATE, _PATTERN_RATE = 0.01, 0.1, 0.05  # Each falls to 0 in a straight line.
_WEIGHT_DECAY = 0.3
_DROPOUT = 0.2
_MIN_SPREAD = 0.05  # A feature that hardly varies in the gold is not blown up.
_FIRST_LOG_ODDS = -2.0


class CellSet:
    """Labelled cells, ready for fitting a network to any part of them."""

    def __init__(self, inputs: Inputs, labels: Float32s) -> None:
        self._labels = labels
        self._words, self._patterns = (
            KeyIndex.of(*inputs.word_keys),
            KeyIndex.of(inputs.pattern_keys),
        )
        self._inputs = numbered = NumberedInputs.of(inputs, self._words, self._patterns)
        self._means = numbered.features.mean(axis=1)
        self._spreads = numbered.features.std(axis=1) + np.float32(_MIN_SPREAD)
        # These three are [cell, column].
        self._features = np.ascontiguousarray((numbered.features.T - self._means) / self._spreads)
        self._word_rows = np.hstack(
            [numbered.source_words[numbered.sources], numbered.target_words[numbered.targets]]
        )
        self._pattern_rows = np.ascontiguousarray(numbered.patterns.T)

    def probabilities(self, network: LinkNetwork) -> Float32s:
        """What a network from `fit` says of every cell."""
        return apply_network(network.weights, self._inputs)

    def fit(self, cells: Int64s, seed: int) -> LinkNetwork:
        random = np.random.default_rng(seed)
        weights = self._first_weights(random)
        n_steps = round(_STEPS * (len(cells) / _TYPICAL_CELLS) ** _GROWTH)
        optimizers = [_AdamW(array) for array in (weights.weights, weights.bias, weights.output)]
        for step in range(n_steps):
            batch, pace = random.choice(cells, _BATCH), 1 - step / n_steps
            is_kept = random.random((_BATCH, N_HIDDEN), np.float32) > _DROPOUT
            dropout = is_kept.astype(np.float32) / np.float32(1 - _DROPOUT)
            gradients = self._descend(weights, batch, dropout, pace)
            for optimizer, gradient in zip(optimizers, gradients, strict=True):
                optimizer.step(gradient, _DENSE_RATE * pace)
        # The saved weights take the features as they come.
        unscaled = weights.weights / self._spreads[:, None]
        weights = weights._replace(weights=unscaled, bias=weights.bias - self._means @ unscaled)
        return LinkNetwork(weights=weights, words=self._words, patterns=self._patterns)

    def _first_weights(self, random: np.random.Generator) -> NetworkWeights:
        n_features = len(self._means)
        weights = random.normal(0, 0.5 / np.sqrt(n_features), (n_features, N_HIDDEN))
        return NetworkWeights(
            weights=weights.astype(np.float32),
            bias=np.zeros(N_HIDDEN, np.float32),
            embeddings=np.zeros((len(self._words), N_HIDDEN), np.float32),
            output=np.append(random.normal(0, 0.1, N_HIDDEN), _FIRST_LOG_ODDS).astype(np.float32),
            pattern_weights=np.zeros(len(self._patterns), np.float32),
        )

    def _descend(
        self, weights: NetworkWeights, batch: Int64s, dropout: Float32s, pace: float
    ) -> tuple[Float32s, Float32s, Float32s]:
        """Move the weights of a batch's keys, and give the gradients of the dense weights."""
        features = self._features[batch]
        words, patterns = self._word_rows[batch], self._pattern_rows[batch]
        hidden = features @ weights.weights + weights.bias + sum_rows(weights.embeddings, words)
        gates = (hidden > 0) * dropout
        hidden *= gates
        log_odds = hidden @ weights.output[:-1] + weights.output[-1]
        log_odds += weights.pattern_weights[patterns].sum(axis=1)
        errors = (1 + np.tanh(log_odds / 2)) / 2 - self._labels[batch]
        hidden_errors = np.outer(errors, weights.output[:-1]) * gates
        add_to_rows(weights.embeddings, words, hidden_errors * np.float32(-_EMBEDDING_RATE * pace))
        steps = errors[:, None] * np.float32(-_PATTERN_RATE * pace)
        add_to_rows(weights.pattern_weights.reshape(-1, 1), patterns, steps)
        output_gradient = np.append(errors @ hidden, errors.sum())
        return features.T @ hidden_errors, hidden_errors.sum(axis=0), output_gradient


class _AdamW:
    """Changes one array in place."""

    def __init__(self, values: Float32s) -> None:
        self._values, self._n_steps = values, 0
        self._mean, self._square = np.zeros_like(values), np.zeros_like(values)

    def step(self, gradient: Float32s, rate: float) -> None:
        self._n_steps += 1
        self._mean += 0.1 * (gradient - self._mean)
        self._square += 0.01 * (gradient * gradient - self._square)
        scale = np.sqrt(self._square / (1 - 0.99**self._n_steps)) + 1e-3
        self._values -= rate * (self._mean / scale + _WEIGHT_DECAY * self._values)


@kernel
def sum_rows(table: Float32s, rows: Int32s) -> Float32s:
    """`table[rows].sum(axis=1)`."""
    sums = np.zeros((len(rows), table.shape[1]), np.float32)
    for cell in range(len(rows)):
        for row in rows[cell]:
            for column in range(table.shape[1]):
                sums[cell, column] += table[row, column]
    return sums


@kernel
def add_to_rows(table: Float32s, rows: Int32s, steps: Float32s) -> None:
    """Add each cell's steps to all of its rows."""
    for cell in range(len(rows)):
        for row in rows[cell]:
            for column in range(table.shape[1]):
                table[row, column] += steps[cell, column]
