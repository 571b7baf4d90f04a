"""The one tree and the one loop of column generation, on problems that are not of cutting."""

import math
import random
from itertools import chain, cycle

import numpy as np
import pytest

from stripgen.search import tree as tree_module
from stripgen.search.colgen.duals import Duals
from stripgen.search.colgen.generation import generate, in_slices
from stripgen.search.colgen.lp import Lp
from stripgen.search.colgen.master import Master
from stripgen.search.effort import Effort
from stripgen.search.tree import NEVER, Split, Tree

STEP = 3


class Halving:
    """A node is a range of places in a list of costs. Its bounds are true, but weak at random."""

    def __init__(self, seed):
        self.draw = random.Random(seed)
        self.costs = [STEP * self.draw.randint(5, 30) for _ in range(20)]
        self.proved = {}

    def floor(self, node):
        return self.draw.choice((0, self.least(node))) if node else NEVER

    def least(self, node):
        return min((self.costs[at] for at in node), default=NEVER)

    def expand(self, tree, branch):
        node = branch.node
        for _ in range(2):
            weak = self.draw.randint(0, 40) if len(node) > 1 else self.draw.randrange(2 * STEP)
            duals = Duals(2, np.zeros(0), 2 * self.least(node) - weak)
            self.proved[id(duals)] = duals, node
            tree.tighten(branch, duals)
            yield
        middle = self.draw.randint(node.start, node.stop)
        parts = (range(node.start, middle), range(middle, node.stop))
        return Split(("at", middle, 0), parts) if len(node) > 1 else None


def proved_by(rule, steps, node):
    """What a checker makes of a written proof. With no duals it can only go by the truth."""
    if isinstance(step := next(steps), tuple):
        parts = (range(node.start, step[1]), range(step[1], node.stop))
        return min([proved_by(rule, steps, part) for part in parts])
    assert step is None or rule.proved[id(step)][1] == node
    return rule.least(node)


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_true_at_every_moment_and_in_the_end_is_the_least_cost(seed):
    rule, cutoff = Halving(seed), 40 * STEP
    tree, best = Tree(rule, range(20), lambda: cutoff, STEP, records=True), min(rule.costs)
    while tree.growing:
        for _ in tree.grow():
            assert tree.bound <= best and tree.bound % STEP == 0
            cutoff = max(best - STEP * (seed % 2), cutoff - STEP * rule.draw.randint(0, 2))
        wanted = {at for at in range(20) if rule.costs[at] <= cutoff}
        assert wanted <= {at for each in (*tree.leaves, *tree.best_open(99)) for at in each.node}
        steps = tree.root.proof.needed(tree.bound)
        assert proved_by(rule, steps, range(20)) == best and not list(steps)
    assert tree.bound == best and (tree.stuck or cutoff < best)


class Scripted:
    """Each node has the bounds that are proved for it in turn, and then its parts."""

    def __init__(self, **nodes):
        self.nodes, self.order = nodes, []

    def floor(self, node):
        return 2

    def expand(self, tree, branch):
        bounds, parts = self.nodes[branch.node]
        self.order.append(branch.node)
        for bound in bounds:
            tree.tighten(branch, Duals(1, np.array([ord(branch.node)]), bound))
            yield
        return Split((branch.node, 0, 0), parts) if parts else None


def written(tree, bound):
    steps = tree.root.proof.needed(bound)
    return [s and (s[0] if isinstance(s, tuple) else (chr(s.values[0]), s.total)) for s in steps]


def test_a_proof_has_the_best_duals_and_only_the_splits_that_its_bound_needs():
    rule = Scripted(r=([1, 4, 3], "ab"), a=([9], "xy"), b=([1], "cd"), c=([6], ""), d=([7], ""))
    tree = Tree(rule, "r", lambda: 8, 1, records=True)
    assert (tree.bound, written(tree, 2)) == (2, [None])
    bounds = []
    while tree.growing:
        list(tree.grow())
        bounds.append((tree.bound, tree.stuck))
    assert rule.order == list("rbdca") and tree.expanded == 5
    assert bounds == [(4, False)] * 4 + [(6, True)]
    assert written(tree, 4) == [("r", 4)]
    assert written(tree, 6) == ["r", ("a", 9), "b", ("c", 6), ("d", 7)]
    assert tree.root.proof.parts[1].duals.total == 1


def test_it_grows_just_while_a_branch_is_within_the_cutoff():
    cutoff = 4
    tree = Tree(Scripted(r=([4], "ab"), a=([5], ""), b=([5], "")), "r", lambda: cutoff, 1)
    list(tree.grow())
    assert tree.growing
    cutoff = 3
    assert not tree.growing


def test_past_so_many_open_branches_it_goes_depth_first_and_its_bound_holds(monkeypatch):
    monkeypatch.setattr(tree_module, "MOST_OPEN", 1)
    nodes = {"a": ([5], ""), "b": ([4], "cd"), "c": ([6], ""), "d": ([9], "")}
    tree, bounds = Tree(rule := Scripted(r=([3], "ab"), **nodes), "r", lambda: 8, 1), []
    while tree.growing:
        list(tree.grow())
        bounds.append(tree.bound)
    assert (rule.order, bounds) == (list("rbdca"), [3, 3, 3, 3, 5])
    tree.reopen()
    assert (tree.growing, tree.leaves, tree.bound) == (True, [], 5)
    tree.cutoff = lambda: 5
    other = Scripted(**nodes)
    list(tree.grow(other))
    assert other.order == ["a"] and not tree.growing
    assert not list(tree.grow()) and len(rule.order) == 5


def test_a_restart_puts_an_anchor_in_place_of_its_parts_and_only_once():
    nodes = {"a": ([5], ""), "b": ([4], "cde"), "c": ([6], "x"), "d": ([6], ""), "e": ([7], "")}
    tree = Tree(rule := Scripted(r=([3], "ab"), **nodes), "r", lambda: 8, 1)
    list(tree.grow())
    anchor = tree.best_open(1)[0]
    assert not tree.restart(anchor)
    anchor.anchor = anchor
    for _ in range(4):
        list(tree.grow())
    (late := tree.grow()).send(None)
    assert rule.order == list("rbaedc") and tree.restart(tree.working[0])
    assert not tree.restart(tree.working[0])
    list(late)
    assert [each.node for each in (*tree.best_open(9), *tree.leaves)] == ["b", "a"]
    assert tree.bound == 4 and tree.growing


def test_after_a_restart_the_bound_is_still_the_least_of_the_open_branches():
    for seed in range(30):
        tree, draw = Tree(Scripted(r=([100], "")), "r", lambda: 99, 1), random.Random(seed)
        list(tree.grow())
        anchor = tree.root.anchor = tree.root
        anchor.bound, bounds = 50, draw.sample(range(3, 50), 20)
        for at, bound in enumerate(bounds):
            tree.open("x", bound, 1, anchor if at % 2 else None)
        assert tree.restart(anchor) and tree.bound == min(bounds[::2])


def test_a_tree_that_does_not_record_keeps_no_proof():
    tree = Tree(Scripted(r=([4], "a"), a=([9], "")), "r", lambda: 8, 1)
    while tree.growing:
        list(tree.grow())
    assert (tree.bound, tree.leaves, written(tree, 9)) == (9, [], [None])


class Covering(Master):
    """Cover each row once by sets that cost 1. Its bound is Farley's."""

    def __init__(self, rows, sets):
        lp = Lp(np.ones(rows), np.full(rows, np.inf), Effort(math.inf))
        super().__init__(lp, 0.25, np.zeros(rows), 3 * rows)
        self.sets, self.found = sets, []
        self.add((row,) for row in range(rows))

    def column(self, rows):
        return (rows, [1] * len(rows)), 100

    def price(self, duals, optimum, smoothing):
        self.effort.spend(10_000)
        values = (duals.clip(0) * 2**20).astype(np.int64)
        best = max(self.sets, key=lambda rows: values[list(rows)].sum())
        most = max(1, values[list(best)].sum(), values.max())
        self.found.append(Duals(int(most), values, 100 * int(values.sum())))
        return self.found[-1], [best]


def covering(seed):
    draw = random.Random(seed)
    return Covering(12, [tuple(draw.sample(range(12), 4)) for _ in range(60)])


@pytest.mark.parametrize("seed", range(10))
def test_the_loop_reaches_the_value_of_the_lp_with_all_columns(seed):
    master, whole = covering(seed), covering(seed)
    whole.add(whole.sets)
    value, solved = whole.solve().objective, generate(master, master.price)
    assert solved.settled and solved.objective == pytest.approx(value)
    assert solved.duals.bound == max(each.bound for each in master.found) == math.ceil(value - 1e-4)
    assert 100 * sum(solved.uses.values()) == pytest.approx(value)
    assert len(master.patterns) <= 3 * 12 + 1


def test_the_loop_ends_at_the_cutoff_at_its_effort_or_when_told():
    def ended(**limits):
        master = covering(0)
        solved = generate(master, master.price, **limits)
        return solved, len(master.found), master.centre.any()

    whole, rounds, moved = ended()
    past, fewer, kept = ended(cutoff=250)
    assert past.settled and past.duals.bound > 250 and fewer < rounds and moved and not kept
    left, once, _ = ended(until=0)
    assert (left.settled, once) == (False, 1) and left.objective > whole.objective
    told, once, _ = ended(enough=lambda *_: True)
    assert (told.settled, once) == (True, 1)


def test_calls_of_one_round_each_still_come_to_an_end():
    master = covering(0)
    assert any(generate(master, master.price, until=0).settled for _ in range(100))


def test_slices_give_way_and_tell_their_bounds():
    master, heard = covering(0), []
    work = in_slices(lambda u: generate(master, master.price, until=u), master.effort, heard.append)
    assert len(list(work)) == len(heard) - 1 > 1
    assert heard[-1].bound == generate(master, master.price).duals.bound


def test_the_loop_keeps_the_best_bound_of_rounds_that_give_less_or_none():
    master = covering(0)
    best, worse = Duals(2, np.zeros(0), 9), Duals(4, np.zeros(0), 17)
    rounds = chain([worse, best], cycle([None, worse]))
    assert generate(master, lambda *a: (next(rounds), master.price(*a)[1])).duals is best
    assert len(master.found) > 3


def test_a_cutoff_that_falls_while_a_branch_is_taken_is_no_error():
    cutoffs = cycle([8])
    tree = Tree(Scripted(r=([4], "")), "r", lambda: next(cutoffs), 1)
    list(tree.grow())
    tree.reopen()
    cutoffs = chain([8], cycle([3]))
    list(tree.grow())
    assert not (tree.growing or tree.leaves or tree.working)
