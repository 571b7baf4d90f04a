"""Beams over free widths: on long lists, a window at a time."""

import math
import random
from itertools import islice

import pytest

from search.known import problem_of
from stripgen.problem.first import first_plan
from stripgen.problem.patterns import make_pattern
from stripgen.problem.shapes import shape_id
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.level_search import LevelSearch
from stripgen.search.primal import widening


def levels(*groups):
    return {make_pattern((shape_id(j), 1) for j in each): 1 for each in groups}


def test_two_plans_are_crossed_where_they_hold_the_same_types():
    problem = problem_of(10, *((5, 20 - j) for j in range(8)))
    one, other = levels((0, 1), (2, 3), (4, 6), (5, 7)), levels((0, 2), (1, 3), (4, 5), (6, 7))
    assert widening.crossed(problem, one, other) == levels((0, 1), (2, 3), (4, 5), (6, 7))


def searched(problem):
    incumbent = Incumbent(problem, first_plan(problem))
    search, first = LevelSearch(incumbent, Effort(math.inf)), incumbent.cost
    steps = widening.widen(incumbent, search._valued, search.effort, 0)
    for _ in islice(steps, 150):
        if incumbent.cost < first:
            break
    assert problem.admits(incumbent.plan)
    return incumbent, first


@pytest.mark.parametrize("window", [100, 1_000])
def test_one_pass_leaves_under_a_third_of_the_gap(monkeypatch, window):
    monkeypatch.setattr(widening, "WINDOW", window)
    monkeypatch.setattr(widening, "_far_apart", lambda *_: False)
    draw = random.Random(window).randint
    items = [(draw(30, 120), draw(1, 500), draw(1, 2)) for _ in range(200)]
    incumbent, first = searched(problem_of(300, *items))
    assert 3 * (incumbent.cost - incumbent.bound) < first - incumbent.bound


def test_it_is_left_out_where_a_window_would_part_the_pieces_of_a_level(monkeypatch):
    monkeypatch.setattr(widening, "WINDOW", 20)
    problem = problem_of(10, *((7 if j < 30 else 3, 100 - j) for j in range(60)))
    incumbent = Incumbent(problem, first_plan(problem))
    assert not list(widening.widen(incumbent, None, Effort(math.inf), 0))
    alike = problem_of(10, *((3, 100 - j) for j in range(60)))
    assert not widening._far_apart(alike, Incumbent(alike, first_plan(alike)).levels)
