"""The local search for whole numbers of patterns, beside every choice of them."""

import random
from itertools import product

import numpy as np
import pytest

from stripgen.search.kernel.multicover import Multicover


def walk_of(patterns, costs, demands):
    zeros = np.zeros(len(costs), np.int64)
    return Multicover(patterns, np.array(costs), 0.1 + zeros, zeros, np.array(demands))


def test_it_gives_only_covers_up_to_the_cutoff_and_mostly_the_cheapest():
    met = 0
    for seed in range(30):
        draw = random.Random(seed)
        table = np.array([[draw.choice((0, 1, 2)) for _ in range(4)] for _ in range(4)] + [[1] * 4])
        costs, demands = table.sum(axis=1) + 3, [draw.randint(1, 4) for _ in range(4)]
        every = np.array(list(product(range(5), repeat=5)))
        best = (every[(every @ table >= demands).all(axis=1)] @ costs).min()
        patterns = [[(j, n) for j, n in enumerate(row) if n] for row in table.tolist()]
        uses, _ = walk_of(patterns, costs, demands).run(99, 0.2, 2_000, seed)
        assert uses.min() >= 0 and (uses @ table >= demands).all()
        met += uses @ costs == best
        assert walk_of(patterns, costs, demands).run(int(best) - 1, 0.2, 200, seed)[0] is None
    assert met > 25


@pytest.mark.parametrize(
    ("patterns", "costs"),
    [([[(1, 1)]], [1]), ([[(0, -1)]], [1]), ([[]], [1]), ([[(0, 1)]], [1, 1])],
)
def test_wrong_arrays_are_errors(patterns, costs):
    with pytest.raises(ValueError, match="the kernel needs"):
        walk_of(patterns, costs, [1])
