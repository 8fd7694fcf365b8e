"""Trains the classifier: softmax for the tags, and logistic regression for each boundary.

The steps are AdaGrad's (Duchi, Hazan and Singer, "Adaptive Subgradient Methods for Online Learning
and Stochastic Optimization"). Dropping features at random keeps it from leaning on the word itself,
and an L1 penalty keeps the file small.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from lrgen.nlp.finisher.latent.model import LEAST, MOST, STEPS

EPOCHS = 3
_BATCH, _RATE, _DROPPED, _PENALTY, _LEAST_USES = 64, 0.15, 0.25, 0.01, 3
_SLIGHT = 0.15
"""A smaller weight is dropped."""


def learn_weights(
    cases: Iterable[list[str]], answers: NDArray[np.bool_], tags: int, advance: Callable[[], None]
) -> tuple[list[int], dict[str, list[int]]]:
    """The priors and the features' weights. `answers` has a row a case, with the tags first."""
    numbers = {"": 0}  # which stands for a feature that is rare or dropped
    flat = array("i", (numbers.setdefault(name, len(numbers)) for case in cases for name in case))
    is_common = np.bincount(flat) >= _LEAST_USES
    names = ["", *(name for name, number in numbers.items() if is_common[number])]
    rows = (np.cumsum(is_common) * is_common).astype(np.int32)[flat].reshape(len(answers), -1)
    shares = (answers.sum(axis=0) + 0.5) / (len(answers) + 1)
    priors = np.log(shares).astype(np.float32)
    priors[tags:] -= np.log1p(-shares[tags:])
    weights = np.zeros((len(names), len(priors)), np.float32)
    squares = np.full_like(weights, 0.1)
    random = np.random.RandomState(0)
    for _ in range(EPOCHS):
        for batch in np.array_split(random.permutation(len(rows)), -(-len(rows) // _BATCH)):
            active = rows[batch] * (random.random_sample((len(batch), rows.shape[1])) > _DROPPED)
            scores = weights[active].sum(axis=1) / (1 - _DROPPED) + priors
            used, gradient = _by_feature(active, _probabilities(scores, tags) - answers[batch])
            squares[used] = sums = squares[used] + gradient * gradient
            rates = _RATE / np.sqrt(sums)
            moved = weights[used] - rates * gradient
            weights[used] = moved - np.clip(moved, -_PENALTY * rates, _PENALTY * rates)
            weights[0] = 0
        advance()
    weights[np.abs(weights) < _SLIGHT] = 0
    features = {}
    for name, row in zip(names, _levels(weights), strict=True):
        if len(outputs := np.flatnonzero(row)):
            features[name] = np.stack([outputs, row[outputs]], axis=1).ravel().tolist()
    return _levels(priors).tolist(), features


def _probabilities(scores: NDArray[np.float32], tags: int) -> NDArray[np.float32]:
    odds: NDArray[np.float32] = np.exp(np.clip(scores, -30, 30))
    odds[:, :tags] /= odds[:, :tags].sum(axis=1, keepdims=True)
    odds[:, tags:] /= 1 + odds[:, tags:]
    return odds


def _by_feature(
    active: NDArray[np.int32], errors: NDArray[np.float32]
) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """The features of a batch, and for each the sum of its cases' errors."""
    used, places = np.unique(active, return_inverse=True)
    outputs = errors.shape[1]
    cells = places.reshape(*active.shape, 1) * outputs + np.arange(outputs)
    terms = np.broadcast_to(errors[:, None, :], cells.shape)
    return used, np.bincount(cells.ravel(), terms.ravel()).reshape(-1, outputs).astype(np.float32)


def _levels(weights: NDArray[np.float32]) -> NDArray[np.int16]:
    return np.clip(np.rint(weights * STEPS), LEAST, MOST).astype(np.int16)
