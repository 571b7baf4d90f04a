"""The tree's proofs, with local search crippled so that its leaves and models have to decide."""

import math
import random
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest

from formulations import direct
from search.known import (
    KNOT,
    KNOT_OPTIMUM,
    engine_in,
    height_of,
    inside,
    level_counts,
    optimum,
    problem_of,
)
from stripgen import Instance, Item, Stock
from stripgen.backends.base import Answer, Outcome
from stripgen.formulations import modelrun
from stripgen.problem.first import first_plan
from stripgen.problem.preprocess import prepare
from stripgen.search.branch.branching import LevelCounts, whole_counts
from stripgen.search.branch.models import Finding, Models, SolverFaultError, explore
from stripgen.search.branch.settling import Settler
from stripgen.search.colgen.duals import LevelDuals
from stripgen.search.colgen.generation import Relaxation
from stripgen.search.colgen.level_lp import LevelLp
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.level_search import LevelSearch
from stripgen.search.primal import diving
from stripgen.search.primal.free_widths import FreeWidths

counts_of = cache(level_counts)
true_counts = cache(partial(level_counts, exactly=True))


@cache
def crowded(seed):
    """Levels of two to four pieces with near heights, where the LP is most often too hopeful."""
    draw = random.Random(seed).randint
    items = [(draw(5, 15), draw(9, 14), 1 + (k < 2)) for k in range(6)]
    return problem_of(draw(20, 30), *items, rotate=seed % 5 == 1, trim=seed % 7 != 3)


@pytest.fixture
def no_dives(monkeypatch):
    monkeypatch.setattr(diving, "fit_levels", lambda *_: None)
    monkeypatch.setattr(diving.Diver, "dive", lambda *_: None)


def settler_of(problem, height, folder=None, program=False):
    """A new tree for plans below `height`. It has integer models if it has a folder for them."""
    search = search_of(problem, height, folder)
    rule = LevelCounts(search.diver)
    return Settler(rule, search.root(), search.program if program else None, search.models)


def search_of(problem, height, folder=None):
    incumbent, effort = Incumbent(problem, direct.poor_plan(problem)), Effort(math.inf)
    incumbent.cost = min(height, incumbent.cost)
    return LevelSearch(incumbent, effort, 0, folder and Models(engine_in(folder), effort))


def steps(settler, most=400):
    work = settler.steps()
    yield from islice(work, most)
    assert next(work, "ended") == "ended"


def grown(settler, branches):
    for _ in range(branches):
        if settler.tree.growing:
            list(settler.grow())
            yield


def assert_no_plan_is_lost(settler):
    tree, incumbent = settler.tree, settler.incumbent
    branches = [*tree.best_open(10**6), *tree.leaves]
    for counts in counts_of(incumbent.problem):
        if (height := height_of(incumbent.problem, counts)) <= incumbent.cutoff:
            (bound,) = [each.bound for each in branches if inside(each.node, counts)]
            assert incumbent.bound <= height and bound <= height


def test_every_better_plan_stays_in_just_one_node(no_dives):
    for seed in range(20):
        problem = crowded(seed)
        settler = settler_of(problem, optimum(problem) + 1 + seed % 3)
        for _ in grown(settler, 12):
            assert_no_plan_is_lost(settler)
        assert settler.incumbent.exact_bound == settler.incumbent.bound


def answer_with(monkeypatch, counts):
    """An LP that proves nothing, and has the `counts` of its node."""

    def relax(lp, demands, node, *_):
        idle = LevelDuals(1, demands * 0, 0, [0] * len(node.most))
        return Relaxation(idle, 0, np.array(counts(node), dtype=float), {})

    monkeypatch.setattr(LevelLp, "relax", relax)


def test_no_plan_is_lost_whatever_the_lp_answers(no_dives, monkeypatch):
    draw = random.Random(0)
    answer_with(monkeypatch, lambda n: n.least + draw.choice((0, 0.5, 1, 1)) * (n.most - n.least))
    for seed in range(5):
        problem = crowded(seed)
        settler = settler_of(problem, optimum(problem) + 3)
        for _ in grown(settler, 12):
            assert_no_plan_is_lost(settler)


def test_the_program_finds_the_optimum_whatever_the_lp_answers(no_dives, monkeypatch):
    """A beam that finds nothing leaves all to the exact search, and to its splits."""
    draw, search = random.Random(0), FreeWidths.search
    answer_with(monkeypatch, lambda n: n.least + draw.choice((0, 0, 1)) * (n.most > n.least))

    def no_beam(program, values, node, cutoff, width, rank):
        return search(program, values, node, cutoff, 1 if rank else width, None)

    monkeypatch.setattr(FreeWidths, "search", no_beam)
    for problem in (each for each in map(crowded, range(20)) if each.rules.trim):
        settler = settler_of(problem, optimum(problem) + 2, program=True)
        for _ in steps(settler, 5_000):
            assert settler.incumbent.bound <= optimum(problem)
        assert settler.incumbent.exact_bound == settler.incumbent.cost == optimum(problem)


def test_a_leaf_with_no_plan_at_its_bound_keeps_its_higher_plans(no_dives, monkeypatch):
    search, above = FreeWidths.search, 0
    monkeypatch.setattr(FreeWidths, "search", lambda *a: search(*a[:4], 1 if a[5] else a[4], None))
    for problem in (each for each in map(crowded, range(20)) if each.rules.trim):
        best = min(true_counts(problem), key=partial(height_of, problem))
        answer_with(monkeypatch, lambda node, best=best: np.clip(best, node.least, node.most))
        settler = settler_of(problem, optimum(problem) + 1, program=True)
        above += settler.tree.bound < optimum(problem)
        list(steps(settler, 5_000))
        assert (
            settler.incumbent.exact_bound
            == problem.cost(settler.incumbent.plan)
            == optimum(problem)
        )
    assert above >= 3


def test_the_branch_is_on_the_fractional_count_that_moves_the_most_height(no_dives, monkeypatch):
    settler = settler_of(problem_of(10, (3, 21, 4), (3, 20, 4), (3, 10, 4), (3, 1)), math.inf)
    answer_with(monkeypatch, lambda _: [2.5, 3.5, 4.05, 5])
    list(settler.grow())
    fewer, more = (each.node for each in settler.tree.best_open(2))
    assert (fewer.most[1], more.least[1], settler.waiting()) == (3, 4, [])


def test_the_root_gives_a_plan_and_a_closed_gap_ends_the_growth():
    settler = settler_of(prepare(KNOT).problem, math.inf)
    list(settler.grow())
    assert settler.tree.growing and settler.incumbent.cost < 1.2 * KNOT_OPTIMUM
    settler.incumbent.cost = settler.incumbent.bound
    assert not settler.tree.growing


def test_the_tree_and_its_models_prove_the_optimum_with_no_local_search(no_dives, tmp_path):
    for seed in range(10):
        problem = crowded(seed)
        settler = settler_of(problem, optimum(problem) + (1 if seed % 2 else 99), tmp_path)
        incumbent = settler.incumbent
        for _ in steps(settler):
            assert incumbent.bound <= optimum(problem)
        assert incumbent.bound == problem.cost(incumbent.plan) == optimum(problem)


def test_a_model_lifts_the_bound_past_the_lp(tmp_path):
    settler = settler_of(prepare(KNOT).problem, KNOT_OPTIMUM, tmp_path)
    list(steps(settler))
    assert settler.incumbent.bound == direct.by_flow_alone(KNOT) == KNOT_OPTIMUM
    assert settler.incumbent.exact_bound == KNOT_OPTIMUM - 1


@pytest.fixture
def solver(monkeypatch):
    """It gives its `answers` in turn, and then solves. `jobs` has all that it was given."""
    real, script = modelrun.load_backend("embedded"), SimpleNamespace(answers=[], jobs=[])

    def solve(job, watcher):
        script.jobs.append(job)
        return script.answers.pop(0) if script.answers else real.solve(job, watcher)

    monkeypatch.setattr(modelrun, "load_backend", lambda _: SimpleNamespace(solve=solve))
    return script


def with_a_leaf(folder):
    """A search in which the optimum waits in a leaf."""
    problem = problem_of(9, (4, 9, 3), trim=False)
    settler = settler_of(problem, optimum(problem) + problem.step, folder)
    list(grown(settler, 100))
    assert len(settler.waiting()) == 1
    return settler, optimum(problem)


@pytest.mark.parametrize("with_bound", [False, True])
def test_a_time_out_refutes_nothing(no_dives, solver, tmp_path, with_bound):
    settler, best = with_a_leaf(tmp_path)
    for _ in range(3):
        solver.answers.append(Answer(Outcome.LIMIT, bound=1.0 if with_bound else None))
        list(settler.settle())
        assert not solver.answers and settler.waiting()
        assert settler.incumbent.bound == settler.incumbent.exact_bound == best
    assert solver.jobs[-1].effort > 3 * solver.jobs[0].effort > 0
    list(steps(settler))
    assert settler.incumbent.bound == settler.incumbent.cost == best


def test_having_no_model_refutes_nothing(no_dives, monkeypatch, tmp_path):
    monkeypatch.setattr(Models, "choose", lambda *_: None)
    for folder in (None, tmp_path):
        settler, best = with_a_leaf(folder)
        for _ in range(3):
            list(settler.settle())
        assert settler.waiting() and settler.incumbent.bound <= best


@pytest.mark.parametrize(
    ("answer", "words"),
    [(Answer(Outcome.FAILED, message="lost"), "lost"), (Answer(Outcome.SOLVED, {}), "misses")],
    ids=["failure", "false plan"],
)
def test_a_failed_solver_refutes_nothing(no_dives, solver, tmp_path, answer, words):
    settler, best = with_a_leaf(tmp_path)
    solver.answers.append(answer)
    with pytest.raises(SolverFaultError, match=words):
        list(settler.settle())
    assert settler.incumbent.bound <= best < settler.incumbent.cost


def test_what_rests_on_a_solver_is_not_called_exact(no_dives, solver, tmp_path):
    settler, best = with_a_leaf(tmp_path)
    solver.answers.append(Answer(Outcome.INFEASIBLE))
    list(steps(settler))
    assert settler.incumbent.exact_bound <= best < settler.incumbent.bound


def test_a_leaf_that_the_solver_has_finished_is_not_given_again(no_dives, solver, tmp_path):
    settler, best = with_a_leaf(tmp_path)
    solver.answers.append(Answer(Outcome.SOLVED))
    list(settler.settle())
    assert not settler.waiting() and settler.incumbent.bound == best


def test_every_leaf_gets_a_turn_lowest_bound_first(no_dives, monkeypatch):
    (settler, best), order = with_a_leaf(None), []
    (high,) = settler.leaves
    settler.leaves.append(low := replace(high, branch=replace(high.branch, bound=best - 1)))
    monkeypatch.setattr(settler, "_by_model", lambda leaf, _: order.append(leaf))
    for _ in range(4):
        list(settler.settle())
    assert order == [low, high] * 2


def test_a_model_of_the_whole_proves_only_what_it_has_finished(no_dives, solver, tmp_path):
    search = search_of(prepare(KNOT).problem, KNOT_OPTIMUM + 1, tmp_path)
    incumbent, whole = search.incumbent, search.whole_model()
    solver.answers += [Answer(Outcome.LIMIT), Answer(Outcome.LIMIT, bound=KNOT_OPTIMUM - 1.5)]
    while solver.answers:
        next(whole)
        assert not search.exhausted
    exact = incumbent.exact_bound
    assert incumbent.bound == KNOT_OPTIMUM - 1 and solver.jobs[1].effort > solver.jobs[0].effort
    next(whole)
    assert incumbent.bound == incumbent.cost == KNOT_OPTIMUM > incumbent.exact_bound == exact


def test_a_node_that_the_lp_rules_out_needs_no_solver():
    for height in (3, 4):
        search = search_of(problem_of(10, (4, 1, 7)), height)
        finding = Finding(search.incumbent, search.effort)
        assert explore(None, search.lp, search.root(), finding, 0, small=True)
        assert finding.bound == height


@pytest.mark.parametrize(("length", "believed"), [(10, True), (10**9, False)])
def test_the_stock_model_is_believed_only_where_it_is_exact(solver, tmp_path, length, believed):
    items = [Item(4, length - 1, 7), Item(1, 1)]
    problem = prepare(Instance(items=items, stock=[Stock(10, length, cost=1)])).problem
    incumbent, levels = Incumbent(problem, first_plan(problem)), list(direct.all_patterns(problem))
    solver.answers.append(Answer(Outcome.INFEASIBLE))
    ended = Models(engine_in(tmp_path), Effort(math.inf)).solve_whole(
        "stock", incumbent, 1e6, levels
    )
    assert (ended, incumbent.proved, incumbent.exact_bound) == (believed, believed, 0)


@pytest.mark.parametrize(("height", "cost"), [(10**6 + 1, 1), (2, 10**9 + 1)])
def test_a_model_with_numbers_too_large_is_not_asked(solver, tmp_path, height, cost):
    problem = problem_of(10, (4, height), (7, 1), setup_cost=cost)
    incumbent, models = Incumbent(problem, {}), Models(engine_in(tmp_path), Effort(math.inf))
    assert not models.solve_whole("setups", incumbent, 1e6)
    assert not solver.jobs and not incumbent.bound


@pytest.mark.parametrize("rigid", [False, True])
def test_recombining_some_levels_gives_a_plan_and_no_bound(tmp_path, rigid):
    problem = problem_of(10, (3, 5, 6), (1, 1), stack=rigid, trim=not rigid)
    incumbent = Incumbent(problem, direct.poor_plan(problem))
    levels = [*incumbent.levels, ((0, 2),)]
    Models(engine_in(tmp_path), Effort(math.inf)).recombine(incumbent, levels, 1e6)
    assert (incumbent.cost, incumbent.bound) == (31 if rigid else 16, 0)


def test_the_counts_of_a_leaf_are_the_lp_s_rounded_into_its_node():
    node = LevelNode(np.array([1, 1, 1]), np.array([5, 5, 5]))
    assert whole_counts(node, np.array([0, 2.9999, 7])).tolist() == [1, 3, 5]


def test_a_better_plan_from_another_thread_leaves_nothing_to_do(no_dives):
    settler, best = with_a_leaf(None)
    settler.incumbent.cost = best
    list(settler.settle())
    assert not settler.waiting() and not settler.tree.growing
