"""The LP with cuts, beside every level and every plan of small orders with quantities."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from search.enumerated import cuts_for, held_by, levels_of, order, plans_of, stacked
from search.known import optimum, problem_of
from stripgen.problem.counts import LevelCounter
from stripgen.problem.plan import one_roll
from stripgen.search.colgen.cuts import THOROUGH, UNCUT
from stripgen.search.colgen.duals import LevelDuals
from stripgen.search.colgen.height_table import HeightTable
from stripgen.search.colgen.level_lp import LevelLp
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.colgen.pricing import Pricer
from stripgen.search.effort import Effort
from stripgen.search.kernel import table
from stripgen.search.kernel.cutting import ORIENTATION, CutMaster, Origin, Posed, Span

NO_CUTS = THOROUGH._replace(rounds=0, nodes=100)


def plain_lp(problem):
    return LevelLp(Pricer(problem, Effort(math.inf)), LevelCounter(problem))


def everything(problem):
    tiers = len(HeightTable.of(problem).heights)
    return LevelNode(np.zeros(tiers, dtype=np.int64), np.full(tiers, problem.pieces))


def nodes(problem, draw, number=6, spans=0):
    """The whole, and parts of it that go on from each other, as a tree's do."""
    node = whole = everything(problem)
    for _ in range(number):
        yield node
        j, tier = draw.randrange(len(problem.types)), draw.randrange(len(node.most))
        demand = problem.types[j].demand
        by_pieces = node.split_pieces(j, demand, tier, draw.randrange(demand))
        part = draw.choice(
            by_pieces if draw.random() < spans else node.split(tier, draw.randint(0, 4))
        )
        node = whole if part.empty or len(part.spans) > 8 else part


def bound_of(solved):
    return -(-solved.total // solved.scale)


def charged(cuts, row):
    return sum(charge * (sum(u * row[m] for m, u in terms) // q) for charge, q, terms in cuts)


@pytest.mark.parametrize("draw_order", [order, stacked])
def test_the_proof_holds_for_every_level(draw_order):
    kinds = set()
    for seed in range(120):
        problem, draw = draw_order(seed), random.Random(seed)
        lp, types = cuts_for(problem), len(problem.types)
        for turn, node in enumerate(nodes(problem, draw)):
            demands = np.array([draw.randint(0, d) if turn % 2 else d for _, d in problem.types])
            hurried = THOROUGH._replace(nodes=1 if turn == 4 else THOROUGH.nodes)
            solved = lp.solve(node, math.inf, hurried, demands)
            cuts, limits = lp.proof(solved).cuts, [*demands, *node.most, *-node.least]
            assert solved.earned == solved.values @ demands - charged(cuts, limits)
            assert all(charge > 0 and min(u for _, u in terms) > 0 for charge, _, terms in cuts)
            for tier, pieces in levels_of(problem):
                reached = (tier <= np.arange(len(node.most))).astype(int)
                worth = solved.values @ pieces - charged(cuts, [*pieces, *reached, *-reached])
                assert solved.best[tier] >= worth or (pieces > demands).any(), seed
            for _, _, terms in cuts:
                rows = {(m >= types) + (m >= types + len(node.most)) for m, _ in terms}
                kinds |= rows | {"one" if len(terms) == 1 else "several"}
    assert kinds == {0, 1, 2, "one", "several"}


def test_the_kernel_bounds_and_narrows_a_node_as_the_plain_lp_s_duals_do():
    raised = lowered = 0
    for seed in range(60):
        problem, draw = order(seed), random.Random(seed)
        lp = cuts_for(problem)
        for node in nodes(problem, draw, 12):
            cutoff = optimum(problem) + draw.randint(0, 6)
            solved = lp.solve(node, cutoff)
            losses = np.minimum(lp.table.heights * solved.scale - solved.best, 1 << 44).tolist()
            duals = LevelDuals.of(solved.scale, solved.values, solved.earned, losses, node)
            own = duals.narrow(node, cutoff) if duals.bound <= cutoff else node
            assert duals.total == solved.total
            assert np.array_equal([own.least, own.most], [solved.least, solved.most])
            raised += (own.least > node.least).any()
            lowered += (own.most < node.most).any()
    assert min(raised, lowered) > 5


@pytest.mark.parametrize("draw_order", [order, stacked])
def test_no_plan_in_a_node_is_below_its_bound_and_most_bounds_are_met(draw_order):
    met = every = raised = 0
    for seed in range(60):
        problem = draw_order(seed)
        lp, (heights, _, _) = cuts_for(problem), plans_of(problem)
        for node in nodes(problem, random.Random(seed), 12, spans=0.7):
            if (held := held_by(node, problem)).any():
                lowest = heights[held].min()
                solved = lp.solve(node, lowest, THOROUGH)
                assert solved.objective - 0.1 < bound_of(solved) <= lowest, seed
                narrow = LevelNode(solved.least, solved.most, node.spans)
                assert held_by(narrow, problem)[held & (heights == lowest)].all()
                met, every = met + (bound_of(solved) == lowest), every + 1
                counts_alone = LevelNode(node.least, node.most)
                raised += bound_of(solved) > heights[held_by(counts_alone, problem)].min()
    assert met > 0.6 * every > 120 and raised > 30


def test_a_span_of_the_first_type_is_charged_only_in_the_first_tier():
    tried = 0
    for problem in [*map(order, range(60)), *map(stacked, range(60))]:
        heights, demand = plans_of(problem)[0], problem.types[0].demand
        for count in range(demand):
            node = everything(problem).split_pieces(0, demand, 0, count)[0]
            if (held := held_by(node, problem)).any() and heights[held].min() > heights.min():
                solved, tried = cuts_for(problem).solve(node, math.inf, THOROUGH), tried + 1
                assert bound_of(solved) <= heights[held].min()
    assert tried > 3


def test_a_basis_brings_its_cuts_to_another_lp_and_any_basis_gives_a_true_bound():
    raised = 0
    for seed in range(60):
        problem = order(seed)
        lp, other, (heights, _, _) = cuts_for(problem), cuts_for(problem), plans_of(problem)
        plain = cuts_for(problem).solve(root := everything(problem), math.inf, UNCUT)
        cut, basis = lp.solve(root, math.inf, THOROUGH), lp.basis()
        carried = other.solve(replace(root, basis=basis), math.inf, UNCUT)
        assert carried.objective == pytest.approx(cut.objective, abs=0.05)
        raised += carried.objective > plain.objective + 0.1
        for node in nodes(problem, random.Random(seed), 8, spans=0.7):
            if (held := held_by(node, problem)).any():
                solved = other.solve(replace(node, basis=basis), heights[held].min(), THOROUGH)
                assert bound_of(solved) <= heights[held].min()
                basis = other.basis()
    assert raised > 10


def test_without_cuts_it_is_the_plain_lp_and_with_them_mostly_the_optimum():
    plain_gap = cut_gap = 0
    for seed in range(60):
        problem = order(seed)
        lp, node = cuts_for(problem), everything(problem)
        plain = plain_lp(problem).relax(lp.demands, node, math.inf).objective
        without = lp.solve(node, math.inf, NO_CUTS)
        assert plain - 1e-4 < without.objective < plain + 0.05 and not lp.proof(without).cuts
        plain_gap += optimum(problem) - plain
        cut_gap += optimum(problem) - bound_of(lp.solve(node, math.inf, THOROUGH))
    assert 0 <= cut_gap < 0.2 * plain_gap


@pytest.mark.parametrize("draw_order", [order, stacked])
def test_a_beam_gives_ever_lower_plans_of_its_node_and_mostly_the_lowest(draw_order):
    lowest = every = 0
    for seed in range(40):
        problem = draw_order(seed)
        lp, (heights, _, _) = cuts_for(problem), plans_of(problem)
        for node in nodes(problem, random.Random(seed), 4, spans=0.5):
            cutoff, held = 10**6, held_by(node, problem)
            lp.start_beam(node, lp.demands, cutoff, (seed % 3, seed % 2))
            while (levels := lp.advance_beam(cutoff)) is not None:
                if levels:
                    assert problem.admits(one_roll(levels))
                    assert problem.height(levels) <= cutoff
                    cutoff = problem.height(levels) - 1
            every += held.any()
            lowest += held.any() and cutoff < heights[held].min()
    assert lowest > 0.85 * every > 60


def test_stacked_pieces_that_turn_lie_the_denser_way_and_prove_nothing():
    height_table = HeightTable.of(problem_of(20, (3, 7, 3), stack=True, rotate=True))
    assert not height_table.complete
    assert height_table.heights.tolist() == [21, 14, 9, 7, 6, 3]
    assert height_table.orientations[["width", "depth"]].tolist() == [
        (3, 3),
        (3, 2),
        (7, 3),
        (3, 1),
        (7, 2),
        (7, 1),
    ]
    assert HeightTable.of(problem_of(20, (3, 7, 3), rotate=True)).complete


def test_it_stops_with_a_proof_once_the_cutoff_is_passed():
    problem = problem_of(12, (3, 10, 7), (5, 4))
    lp = cuts_for(problem)
    assert bound_of(lp.solve(everything(problem), 5, NO_CUTS)) > 5
    assert bound_of(lp.solve(everything(problem).split(0, 1)[0], 100)) > 100
    assert bound_of(lp.solve(everything(problem), 100, THOROUGH)) == optimum(problem)
    assert lp.solve(everything(problem), 100, THOROUGH._replace(work=0)) is None


def test_a_search_that_runs_out_of_nodes_still_bounds_the_levels():
    """Many narrow pieces fill a level in more ways than the depth-first search may try."""
    draw = random.Random(0).randint
    problem = problem_of(4_000_001, *((draw(10**5, 3 * 10**5), 7) for _ in range(60)))
    lp, node, plain = cuts_for(problem), everything(problem), plain_lp(problem).pricer
    plain.shift, plain.scale = 0, 1
    for _ in range(3):
        solved = lp.solve(node, 99, NO_CUTS._replace(nodes=5))
        duals, _ = plain.price(solved.values, np.zeros(1), plain.demands, node, 1)
        assert solved.best[0] >= 7 - duals.reduced_costs[0]


def test_thousands_of_solves_leave_the_tableau_true():
    draw = random.Random(1).randint
    items = [(draw(20, 160), draw(20, 160), draw(1, 9)) for _ in range(15)]
    problem = problem_of(400, *items, rotate=True)
    used, fresh = cuts_for(problem), cuts_for(problem)
    for node in nodes(problem, random.Random(0), 1_500, spans=0.3):
        used.solve(node, 10**4)
    old, new = (each.solve(everything(problem), math.inf, THOROUGH) for each in (used, fresh))
    assert abs(old.objective - old.total / old.scale) < 0.5
    assert abs(old.objective - new.objective) < 0.005 * new.objective


@pytest.mark.parametrize(
    "problem",
    [
        problem_of(10, (3, 4, 5), (4, 3), trim=False),
        problem_of(10, (3, 4, 5), (2, 3), max_lanes=2),
        problem_of(10, (3, 4, 5), trim=False, stack=True),
        problem_of(10, (3, 4, 5_000), stack=True),
        problem_of(10, (3, 4, 10**6)),
        problem_of(10, (3, 10**8), (4, 1)),
        problem_of(10**6, (3, 4), (4, 1)),
        problem_of(4_000, *((1, k, 4_000) for k in range(1, 4))),
    ],
    ids=[
        "no trim",
        "a rule",
        "rigid",
        "deep",
        "many pieces",
        "a high piece",
        "a narrow piece",
        "many across",
    ],
)
def test_what_the_kernel_cannot_price_is_left_to_the_plain_lp(problem):
    assert HeightTable.of(problem) is None


def test_wrong_arrays_are_errors():
    one = np.array([1])

    def master(functions=((3, 10),), shift=0, **changes):
        way = {"width": [3], "depth": 1, "type": 0, "top": 0, "tier": 0} | changes
        ways = table(ORIENTATION, **way)
        return CutMaster(ways, 2 * one, 5 * one, np.array(functions), 10, shift, 0)

    def solve(demands=2 * one, least=one, spans=(), tier=-1):
        return master().solve(Posed(demands, least, one, spans), 9, THOROUGH, Origin(tier))

    assert solve(spans=[Span(0, 0, True, 0)]).objective == pytest.approx(5)
    wrong = [
        *(lambda: master(width=[11]), lambda: master(type=1), lambda: master(tier=1)),
        *(lambda: master(shift=1), lambda: master([[3, 2]]), lambda: master([[3]])),
        *(lambda: solve(3 * one), lambda: solve(-one), lambda: solve(np.array([1, 1]))),
        *(lambda: solve(least=2 * one), lambda: solve(least=-one), lambda: solve(tier=1)),
        lambda: solve(spans=[Span(1, 0, False, 1)]),
        lambda: solve(spans=[Span(0, 1, False, 1)]),
        lambda: solve(spans=[Span(0, 0, False, -1)]),
        lambda: solve(spans=[Span(0, 0, False, 1)] * 101),
        lambda: master().start_beam(Posed(3 * one, one, one), 9, THOROUGH, (1, 1)),
        lambda: master().offer(np.array([[1]]), one),
        lambda: master().offer(np.array([[3]]), 0 * one),
    ]
    for call in wrong:
        with pytest.raises(ValueError, match="the kernel needs"):
            call()
