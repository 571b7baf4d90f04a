"""`auto` on instances that are large enough to reach its tree, its models and its smoothed LP."""

import csv
import math
import random
from dataclasses import replace

import pytest

import stripgen
from formulations.direct import by_flow_alone
from stripgen import Instance, Item
from stripgen.campaigns.classes import random_instance
from stripgen.problem.heuristics import first_fit
from stripgen.problem.plan import one_roll
from stripgen.problem.preprocess import prepare
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.level_search import LevelSearch


def medium_instance(seed):
    draw = random.Random(seed)
    roll, most = draw.choice((20, 30, 45)), draw.choice((1, 1, 3, 12))
    items = [
        Item(draw.randint(roll // 7, roll * 2 // 3), draw.randint(5, 24), draw.randint(1, most))
        for _ in range(22 if most == 1 else 9)
    ]
    return Instance(roll, items, rotate=seed % 4 == 1, trim=seed % 8 != 5)


@pytest.mark.parametrize("seed", range(16))
def test_medium_instances_agree_with_arc_flow(service, seed):
    instance = medium_instance(seed)
    best = by_flow_alone(instance)
    for model, threads in (("auto", 1), ("auto", 3), ("pattern", 1)):
        result = service.solve(instance, model, threads=threads)
        assert (result.status, result.height) == ("optimal", best)


def test_a_proof_on_one_thread_gives_the_same_plan(service):
    instance = random_instance(8, 40, 3)
    results = [
        service.solve(instance),
        service.solve(instance),
        stripgen.solve(instance, threads=1),
    ]
    assert (
        results[0].status == "optimal"
        and results[0].height < service.solve(instance, time_limit=1e-6).height
    )
    assert len({replace(each, seconds=0) for each in results}) == 1


@pytest.mark.parametrize(("kind", "roll"), [(5, None), (8, 32_000)])
def test_the_smoothed_lp_halves_the_gap_of_first_fit(kind, roll):
    problem = prepare(random_instance(kind, 600, 1, width=roll)).problem
    incumbent = Incumbent(problem, one_roll(first_fit(problem)))
    searching = LevelSearch(incumbent, Effort(math.inf))
    start, counted = incumbent.cost, incumbent.bound
    for _ in searching._cool(0, dives=True):
        pass
    assert problem.admits(incumbent.plan) and counted < incumbent.bound <= incumbent.cost
    assert incumbent.cost - incumbent.bound < (start - incumbent.bound) / 2


def test_the_smoothed_lp_takes_large_quantities_with_few_patterns():
    draw = random.Random(0).randint
    items = [Item(draw(50, 900), draw(50, 900), draw(1, 10**9)) for _ in range(300)]
    problem = prepare(Instance(1600, items)).problem
    incumbent = Incumbent(problem, one_roll(first_fit(problem)))
    start = incumbent.cost
    for _ in LevelSearch(incumbent, Effort(math.inf)).cool_once():
        pass
    assert problem.admits(incumbent.plan) and len(incumbent.levels) < 10 * len(items)
    assert incumbent.cost - incumbent.bound < (start - incumbent.bound) / 2


def test_many_heights_without_trim_are_solved_apart(service):
    items = [Item(width, height) for height in range(1, 41) for width in (5, 4, 4, 3, 2, 2)]
    instance = Instance(10, items, trim=False)
    assert service.solve(instance, time_limit=1e-6).height == 3 * sum(range(1, 41))
    result = service.solve(instance)
    assert (result.status, result.height) == ("optimal", 2 * sum(range(1, 41)))


def test_class_2_is_proved_within_the_reference(service, public_data):
    with (public_data / "reference.csv").open() as stream:
        known = {row["instance"]: row for row in csv.DictReader(stream)}
    for instance in stripgen.read_all(public_data / "2bp" / "Class_02.2bp"):
        result, row = service.solve(instance), known[instance.name]
        assert result.status == "optimal"
        assert int(row["lower_bound"]) <= result.height <= int(row["height"])


@pytest.mark.parametrize("items", [20, 40, 60, 80, 100])
def test_instances_drawn_like_class_2_are_proved(service, items):
    instance = random_instance(2, items, 1)
    result = service.solve(instance)
    assert result.status == "optimal"
    # On the larger ones, arc flow takes seconds.
    assert items > 20 or result.height == by_flow_alone(instance)


def large_pieces_in_quantity(seed):
    """Drawn like the gcut instances with demands. The rule keeps cuts away from the LP's gap."""
    draw = random.Random(seed).randint
    items = [Item(draw(200, 750), draw(250, 750), draw(1, 100)) for _ in range(20)]
    return Instance(1000, items, max_lanes=3)


@pytest.mark.parametrize("backend", ["embedded", "ampl"])
def test_an_integer_model_closes_what_the_tree_leaves(doubled, backend):
    instance, result = first_to_need_a_model(doubled, backend)
    assert (result.status, result.height) == ("optimal", by_flow_alone(instance))


def first_to_need_a_model(service, backend):
    for instance in map(large_pieces_in_quantity, range(100)):
        if (result := service.solve(instance, backend=backend)).variables:
            return instance, result
    pytest.fail("no search came to an integer model")


def test_gcut11d_is_proved_at_its_published_height(service, public_data):
    result = service.solve(stripgen.read(public_data / "packingsolver" / "gcut11d.txt_items.csv"))
    assert (result.status, result.height) == ("optimal", 314_932) and result.proof == "exact"


def test_a_failed_solver_costs_no_plan(doubled, double):
    double.behave(code=500)
    results = (
        (each, doubled.solve(each, backend="ampl"))
        for each in map(large_pieces_in_quantity, range(100))
    )
    instance, result = next(pair for pair in results if pair[1].status != "optimal")
    assert (result.status, result.stop_reason) == ("feasible", "solver_failure")
    assert result.lower_bound <= by_flow_alone(instance) <= result.height
