"""Logistic regression on soft labels. Only fitting needs scikit-learn."""

import warnings
from typing import Any

import numpy as np

from mtplug._arrays import Float64s


def sigmoid(logits: Float64s) -> Float64s:
    return 0.5 + 0.5 * np.tanh(logits / 2)


def fit_logistic(
    features: Any, labels: Float64s, weights: Float64s, *, inverse_penalty: float
) -> Float64s:
    """A weight for each column of a sparse matrix, and last the intercept.

    A label between 0 and 1 makes its row both a positive and a negative example. `inverse_penalty`
    is scikit-learn's C, the inverse of the L2 penalty.
    """
    from sklearn.linear_model import LogisticRegression

    shares = np.concatenate([weights * labels, weights * (1 - labels)])
    kept = np.flatnonzero(shares > 1e-3)
    is_positive = kept < len(labels)
    if is_positive.all() or not is_positive.any() or not features.shape[1]:
        odds = (weights @ labels + 0.5) / (weights @ (1 - labels) + 0.5)
        return np.append(np.zeros(features.shape[1]), np.log(odds))
    model = LogisticRegression(
        C=inverse_penalty, solver="liblinear", intercept_scaling=5, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Stopping a little short of the optimum does no harm.
        model.fit(features[kept % len(labels)], is_positive, sample_weight=shares[kept])
    return np.append(model.coef_[0], model.intercept_)
