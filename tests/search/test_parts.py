"""Each part of the search alone: every bound ≤ brute force ≤ every plan."""

import math
from fractions import Fraction
from itertools import islice

import highspy
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from formulations import direct
from harness import TRAP
from stripgen import Instance, Item
from stripgen.basics.sizes import TICKS
from stripgen.formulations.base import Hints
from stripgen.problem.bounds import height_of_counts, quick_bound
from stripgen.problem.counts import least_counts
from stripgen.problem.first import first_plan
from stripgen.problem.heuristics import best_fit, first_fit
from stripgen.problem.plan import one_roll
from stripgen.problem.preprocess import prepare
from stripgen.problem.reductions import split, tighten
from stripgen.problem.tidying import tidied
from stripgen.search.colgen.dual_bound import dual_bound
from stripgen.search.colgen.enumeration import enumerate_patterns
from stripgen.search.effort import Effort, take_turns
from stripgen.search.hints import find_hints
from stripgen.search.incumbent import Incumbent
from stripgen.search.level_search import LevelSearch
from stripgen.search.primal.descent import descend
from stripgen.search.primal.filling import fill_levels
from stripgen.search.primal.neighbourhood import search_neighbourhoods
from stripgen.testing import brute_force, instances
from stripgen.testing.oracle import Machine, least_height

tiny = instances(9)


def scaled(instance):
    """The problem, and its optimum by brute force."""
    prepared = prepare(instance)
    best = (Fraction(brute_force(instance)) + Fraction(instance.kerf)) * TICKS / prepared.along
    assert best.denominator == 1
    return prepared.problem, int(best)


def brute(problem):
    """Brute force on a reduced problem, whose widths no longer mirror its heights."""
    pieces = [kind.sizes for kind in problem.types for _ in range(kind.demand)]
    return least_height(pieces, Machine(problem.width, problem.rules.trim))


def poor_start(problem):
    return LevelSearch(Incumbent(problem, direct.poor_plan(problem)), Effort(math.inf))


def holds(incumbent, best):
    return incumbent.problem.admits(incumbent.plan) and incumbent.bound <= best <= incumbent.cost


@given(tiny)
def test_count_bounds_and_fits(instance):
    problem, best = scaled(instance)
    assert max(quick_bound(problem), height_of_counts(problem, least_counts(problem))) <= best
    pricer = poor_start(problem).pricer
    for stands in (False, True):
        filled = fill_levels(pricer, pricer.areas, pricer.demands, 50, stands)
        fits = (fit(problem, upright=stands) for fit in (first_fit, best_fit))
        for plan in (filled, *fits):
            tidy = tidied(problem, one_roll(plan))
            assert problem.admits(one_roll(plan)) and problem.admits(tidy)
            assert best <= problem.cost(tidy) <= problem.height(plan)


@given(tiny)
def test_reductions_keep_the_optimum(instance):
    problem, best = scaled(instance)
    tight = tighten(problem)
    alone, parts = split(tight)
    assert tight.height(alone) + sum(brute(part.problem) for part in parts) == best
    assert problem.admits(first_plan(tight))


def test_copies_that_share_a_level_are_not_lifted():
    problem = tighten(prepare(Instance(10, [Item(3, 1, 3), Item(8, 2)])).problem)
    assert [kind.sizes[0][0] for kind in problem.types] == [3, 9] and problem.width == 9


@given(tiny, st.data())
def test_any_values_give_a_valid_bound(instance, data):
    problem, best = scaled(instance)
    searching = poor_start(problem)
    pricer = searching.pricer
    factors = st.lists(st.floats(-1, 3), min_size=len(pricer.areas), max_size=len(pricer.areas))
    values = pricer.areas * np.array(data.draw(factors))
    assert dual_bound(problem, values, searching.effort) <= best
    prices = np.array(problem.heights, dtype=float)
    assert pricer.price(values, prices, pricer.demands, searching.root(), 5)[0].bound <= best


def test_a_dual_bound_on_a_fine_roll_rounds_to_the_safe_side():
    items = [Item(333_333_333, 7, 3), Item(1, 7), Item(500_000_001, 5), Item(499_999_999, 5)]
    problem, best = scaled(Instance(10**9, items))
    for guess in ([7 / 3, 0, 2.5, 2.5], [7, 7, 5, 5]):
        assert 7 <= dual_bound(problem, np.array(guess), Effort(math.inf)) <= best == 12
    assert dual_bound(problem, np.array([7 / 3, 0, 2.5, 2.5]), Effort(math.inf)) == 12


@given(tiny)
def test_the_smoothed_lp(instance):
    problem, best = scaled(instance)
    searching = poor_start(problem)
    for _ in searching._cool(0, dives=True):
        pass
    assert holds(searching.incumbent, best)


@given(tiny)
def test_local_searches(instance):
    problem, best = scaled(instance)
    searching = poor_start(problem)
    incumbent, effort = searching.incumbent, searching.effort
    neighbourhoods = search_neighbourhoods(
        incumbent, effort, 0, None, lambda local, _: local.offer(first_plan(local.problem))
    )
    descent = descend(incumbent, searching.least, effort, 0)
    for _ in islice(take_turns({neighbourhoods: 1, descent: 1}, effort), 12):
        assert holds(incumbent, best)


@given(instances(7))
def test_the_master_lp_equals_the_pattern_model_over_all_patterns(instance):
    problem, best = scaled(instance)
    searching = poor_start(problem)
    lp = searching.relax(math.inf, math.inf)
    node = searching.root()
    every = list(direct.all_patterns(problem))
    hints = Hints({}, 0, searching.incumbent.cost, node.least.tolist(), node.most.tolist(), every)
    value = direct.run("pattern", problem, hints, relax=True).answer.bound
    assert lp.settled and math.isclose(lp.objective, value, rel_tol=1e-6)
    assert math.ceil(value - 1e-4) <= lp.duals.bound <= best


@given(tiny, st.integers(0, 3))
def test_fixing_and_enumeration_keep_the_optimum(instance, above):
    problem, best = scaled(instance)
    searching = poor_start(problem)
    pricer, node, cutoff = searching.pricer, searching.root(), best + above
    duals = searching.relax(math.inf, math.inf).duals
    patterns = enumerate_patterns(pricer, duals, pricer.demands, node, cutoff, 10_000)
    node = duals.narrow(node, cutoff)
    hints = Hints({}, 0, cutoff, node.least.tolist(), node.most.tolist(), patterns, complete=True)
    assert min(map(problem.cost, direct.run("pattern", problem, hints).plans)) == best


@given(tiny, st.booleans())
def test_hints(instance, with_patterns):
    problem, best = scaled(instance)
    hints = find_hints(problem, with_patterns, 10**6, math.inf)
    assert problem.admits(hints.plan)
    assert hints.bound <= best <= hints.cutoff == problem.cost(hints.plan)


def test_the_master_lp_survives_an_earlier_solve_with_other_threads():
    highspy.Highs.resetGlobalScheduler(True)
    other = highspy.Highs()
    other.silent()
    other.setOptionValue("threads", 2)
    other.addVar(0, 1)
    assert other.run() == highspy.HighsStatus.kOk
    assert find_hints(prepare(TRAP).problem, True, 10**6, math.inf).priced
