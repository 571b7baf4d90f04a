"""The tree with cuts, beside every plan of small orders, on one thread and on several."""

import math
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np
import pytest

from formulations import direct
from search.enumerated import cuts_for, held_by, order, plans_of, stacked
from search.known import KNOT, KNOT_OPTIMUM, planted_knot, problem_of
from stripgen.problem.preprocess import prepare
from stripgen.search.branch import cut_tree
from stripgen.search.branch.cut_tree import CountsAndSpans, CutTree
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel.cutting import CutMaster
from stripgen.search.level_search import LevelSearch
from stripgen.search.primal.level_beam import LevelBeam


def tree_of(problem, cost=math.inf):
    incumbent, lp = Incumbent(problem, direct.poor_plan(problem)), cuts_for(problem)
    incumbent.cost, tiers = min(cost, incumbent.cost), len(lp.table.heights)
    root = LevelNode(np.zeros(tiers, np.int64), np.full(tiers, problem.pieces))
    shared = CutTree(rule := CountsAndSpans(lp, incumbent, 0), root)
    return shared, shared.steps(rule)


@pytest.fixture
def no_beams(monkeypatch):
    monkeypatch.setattr(LevelBeam, "complete", lambda *_, **__: iter(()))


def change_answers(monkeypatch, change):
    """Without cuts, so that far more is left to the splits."""
    solve = CutMaster.solve

    def changed(master, posed, cutoff, care, origin):
        return change(solve(master, posed, cutoff, care._replace(rounds=0), origin), posed)

    monkeypatch.setattr(CutMaster, "solve", changed)


def assert_no_plan_is_lost(shared):
    tree, incumbent = shared.tree, shared.incumbent
    heights = plans_of(incumbent.problem)[0]
    wanted, times = heights <= incumbent.cutoff, 0 * heights
    for branch in (*tree.best_open(10**6), *tree.working, *tree.leaves):
        times += (held := held_by(branch.node, incumbent.problem))
        assert (heights[held & wanted] >= branch.bound).all()
    assert (times[wanted] == 1).all() and incumbent.bound <= heights.min()


@pytest.mark.parametrize("draw_order", [order, stacked])
def test_every_better_plan_stays_in_just_one_node(no_beams, monkeypatch, draw_order):
    change_answers(monkeypatch, lambda solved, _: solved)
    spans = 0
    for seed in range(50):
        problem = draw_order(seed)
        shared, steps = tree_of(problem, plans_of(problem)[0].min() + problem.step * (1 + seed % 9))
        for _ in islice(steps, 30):
            assert_no_plan_is_lost(shared)
        spans += any(leaf.node.spans for leaf in shared.tree.leaves)
    assert spans >= 2


def test_no_plan_is_lost_where_the_lp_fails_or_its_duals_prove_nothing(no_beams, monkeypatch):
    draw = random.Random(0)

    def idle(solved, posed):
        counts = posed.least + draw.choice((0, 1, 1)) * (posed.most - posed.least)
        limits = {"least": posed.least, "most": posed.most, "counts": counts}
        return solved._replace(total=0, tier=-1, **limits) if draw.random() < 0.7 else None

    change_answers(monkeypatch, idle)
    for problem in map(order, range(12)):
        shared, steps = tree_of(problem, plans_of(problem)[0].min() + 3 * problem.step)
        for _ in islice(steps, 40):
            assert_no_plan_is_lost(shared)


@pytest.mark.parametrize("draw_order", [order, stacked])
def test_by_itself_it_finds_and_proves_the_optimum(draw_order):
    for problem in map(draw_order, range(60)):
        shared, steps = tree_of(problem)
        list(steps)
        incumbent, best = shared.incumbent, plans_of(problem)[0].min()
        assert problem.admits(incumbent.plan) and not shared.promising(random.Random(0))
        assert problem.cost(incumbent.plan) == incumbent.exact_bound == best


def test_spans_close_the_gap_that_whole_counts_leave(monkeypatch):
    change_answers(monkeypatch, lambda solved, _: solved)
    shared, steps = tree_of(prepare(KNOT).problem, KNOT_OPTIMUM)
    list(steps)
    assert shared.incumbent.exact_bound == KNOT_OPTIMUM and shared._whole


def test_a_beam_starts_once_from_whole_counts(no_beams, monkeypatch):
    change_answers(monkeypatch, lambda solved, _: solved)
    shared, steps = tree_of(prepare(KNOT).problem)
    while len(shared._whole) < 2:
        next(steps)
    lowest = min(each.bound for each in shared._whole)
    nodes = [each.node for each in shared._whole if each.bound == lowest]
    started = shared.promising(random.Random(0))
    assert any(started is each for each in nodes) and len(shared._whole) == 1


def test_with_restarts_no_plan_is_lost_and_the_gap_closes(monkeypatch):
    change_answers(monkeypatch, lambda solved, _: solved)
    monkeypatch.setattr(cut_tree, "_MOST_SPANS", 0)
    shared, steps = tree_of(prepare(KNOT).problem, KNOT_OPTIMUM + 1)
    assert all(shared.incumbent.bound <= KNOT_OPTIMUM for _ in steps)
    assert shared._most_spans > 0 and shared.incumbent.exact_bound == KNOT_OPTIMUM


def test_only_the_best_open_branches_keep_a_basis(no_beams, monkeypatch):
    change_answers(monkeypatch, lambda solved, _: solved)
    monkeypatch.setattr(cut_tree, "_BASES", 2)
    shared, steps = tree_of(prepare(KNOT).problem)
    while len(shared.tree.best_open(99)) < 5:
        next(steps)
    first, *_, last = shared.tree.best_open(99)
    assert first.node.basis and not last.node.basis


def test_a_new_lp_takes_up_what_one_has_failed_at(monkeypatch):
    problem = prepare(KNOT).problem
    search = LevelSearch(
        Incumbent(problem, direct.poor_plan(problem)), Effort(math.inf), leads=False
    )
    monkeypatch.setattr(search.cut_rule.lp, "solve", lambda *_: None)
    list(search.tree_with_cuts())
    assert search.incumbent.exact_bound == KNOT_OPTIMUM


def test_stacked_pieces_that_turn_get_no_bound_from_it():
    shared, steps = tree_of(problem_of(20, (3, 7, 3), (5, 4, 4), stack=True, rotate=True))
    list(steps)
    assert shared.tree.bound > shared.incumbent.bound == 0


@pytest.mark.parametrize("seed", range(3))
def test_threads_share_one_tree_and_never_prove_too_much(seed):
    instance, best = planted_knot(seed, 60, 10)
    problem, interval = prepare(instance, divide=False).problem, sys.getswitchinterval()
    incumbent = Incumbent(problem, direct.poor_plan(problem))
    searches = [LevelSearch(incumbent, Effort(math.inf), each, leads=False) for each in range(4)]

    def grow(search):
        for _ in search.tree_with_cuts():
            assert incumbent.bound <= best

    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(len(searches)) as pool:
            list(pool.map(grow, searches))
    finally:
        sys.setswitchinterval(interval)
    assert incumbent.exact_bound == problem.cost(incumbent.plan) == best
    assert len({id(each.cut_tree) for each in searches}) == 1
