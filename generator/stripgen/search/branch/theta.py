"""Lovász's theta: a bound on the weight of a stable set, which has no two joined vertices.

Floats only propose one vector for each vertex. The bound that they give is worked out exactly.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from stripgen.search.effort import Effort
from stripgen.search.kernel import Floats, Integers

_ROUNDS, _STEPS, _PENALTY, _MOMENTUM, _RISE = 5, 100, 3, 0.8, 0.15


def stable_bounds(weights: Integers, edges: Integers, effort: Effort) -> Iterator[int | None]:
    """Mostly ever lower bounds, and None between them. `edges` has a row for each pair.

    An augmented Lagrangian moves short vectors until those of joined vertices are at right angles.
    """
    size, (a, b) = len(weights), edges.T
    rank, step = 2 + math.isqrt(min(len(edges), 8_000)), 0.4 / math.sqrt(_degree(edges) + 8)
    roots = np.sqrt(2 * weights / weights.max())
    start = np.random.default_rng(0).normal(0, 0.3 / math.sqrt(rank), (size, rank))
    vectors = (start * roots[:, np.newaxis]).astype(np.float32)
    speed, matrix, duals = 0 * vectors, np.eye(size, dtype=np.float32), np.zeros(len(edges))
    for turn in range(1, 1 + (1 << _ROUNDS)):
        with np.errstate(all="ignore"):
            for _ in range(_STEPS):
                products = (vectors @ vectors.T)[a, b]
                duals += _RISE * products
                matrix[a, b] = matrix[b, a] = duals + _PENALTY * products
                slope = matrix @ vectors
                slope[:, 0] -= roots
                vectors += (speed := _MOMENTUM * speed - step * slope)
        effort.spend(_STEPS * (30 + len(edges) / 40 + size * size * rank / 40_000))
        if not (np.isfinite(duals).all() and duals.any()):
            return
        if turn > 1 and turn.bit_count() == 1:
            effort.spend(size**3 / 2_500)
            yield stable_bound(weights, edges, _factor(roots, edges, duals))
        yield None


def stable_bound(weights: Integers, edges: Integers, vectors: Floats) -> int:
    """It holds for any `vectors`: one for each vertex, and a last one for all.

    The square of the last one plus those of a stable set is not negative. Expanded, it has no
    product of joined vertices, and each vertex is charged with its other products above zero.
    """
    # With no vector longer than this, every sum of products is exact.
    longest = math.sqrt(np.square(vectors).sum(axis=1).max())
    whole = np.trunc(vectors * (2**26 / (longest or 1)))
    products = (whole @ whole.T).astype(np.int64)
    others = np.maximum(0, products[:-1, :-1])
    others[edges[:, 0], edges[:, 1]] = others[edges[:, 1], edges[:, 0]] = 0
    savings = (-2 * products[-1, :-1]).astype(object) - others.sum(axis=1, dtype=object)
    pairs = list(zip(weights.tolist(), savings.tolist(), strict=True))
    rate = Fraction(sum(weights.tolist()), max(1, sum(savings.tolist())))
    return int(rate * int(products[-1, -1]) + sum(max(0, w - rate * saved) for w, saved in pairs))


def _degree(edges: Integers) -> int:
    return int(np.bincount(edges.ravel()).max())


def _factor(roots: Floats, edges: Integers, duals: Floats) -> Floats:
    """Vectors with no products but those of joined vertices, which are in the duals' ratio."""
    matrix = np.zeros((len(roots), len(roots)))
    matrix[edges[:, 0], edges[:, 1]] = matrix[edges[:, 1], edges[:, 0]] = duals
    values, axes = np.linalg.eigh(matrix)
    along = roots @ axes
    tried = (1 - (1 - 0.3**power) * values / values[0] for power in range(1, 10))
    lengths = np.sqrt(min(tried, key=lambda each: float((along**2 / each).sum())))
    return np.vstack((roots[:, np.newaxis] * axes * lengths, -along / lengths))
