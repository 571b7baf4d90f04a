"""The bound by Lovász's theta, beside every stable set of small graphs."""

import math
import random
from itertools import combinations, product

import numpy as np
import pytest

from stripgen.search.branch.theta import stable_bound, stable_bounds
from stripgen.search.effort import Effort


def graph(seed):
    draw, size = random.Random(seed), 2 + seed % 8
    edges = [each for each in combinations(range(size), 2) if draw.random() < 0.4] or [(0, 1)]
    return np.array([draw.randint(1, 10 ** (1 + seed % 12)) for _ in range(size)]), np.array(edges)


def heaviest(weights, edges):
    sets = np.array(list(product((0, 1), repeat=len(weights))))
    return int((sets[~sets[:, edges].all(axis=2).any(axis=1)] @ weights).max())


def least_bound(weights, edges):
    found = []
    for each in stable_bounds(weights, edges, Effort(math.inf)):
        found += [each] * (each is not None)
        if len(found) == 2:
            break
    return min(found)


def test_it_holds_for_any_vectors():
    for seed in range(200):
        (weights, edges), draw = graph(seed), np.random.default_rng(seed)
        # Near these the bound is nearly met, and every slip shows.
        vectors = np.vstack((np.diag(np.sqrt(weights)), -np.sqrt(weights)))
        spoilt = vectors @ draw.normal(size=(len(weights), 1 + seed % 4))
        for own in (vectors, spoilt, draw.normal(size=spoilt.shape), 0 * spoilt, 1e30 * spoilt):
            assert stable_bound(weights, edges, own) >= heaviest(weights, edges)


@pytest.mark.parametrize(
    ("edges", "vectors", "bound"),
    [
        ([(0, 1)], [[1], [1], [-1]], 1_000),
        ([(1, 0)], np.outer([1, 1, -1], np.ones(1 << 14)), 1_000),
        ([(0, 1)], [[1, 0], [1, 0], [0, 1], [-1, -1]], 2_000),
    ],
)
def test_known_vectors(edges, vectors, bound):
    weights = np.full(len(vectors) - 1, 1_000)
    assert stable_bound(weights, np.array(edges), np.array(vectors, float)) == bound


def test_on_small_graphs_it_is_nearly_the_heaviest_stable_set():
    ratios = [least_bound(*own) / heaviest(*own) for own in map(graph, range(24))]
    assert min(ratios) >= 1 and np.median(ratios) < 1.005


def test_of_a_ring_of_five_it_is_the_root_of_five():
    ring = np.array([(at, (at + 1) % 5) for at in range(5)])
    assert 2_236 <= least_bound(np.full(5, 1_000), ring) <= 2_240
