"""The methods of the search from stock, and the pricer, LP and tree that they share."""

import math
import random
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, count

from stripgen.problem.cost_bounds import cost_of_length, first_bound
from stripgen.problem.features import LEVELS_FROM_STOCK, unsupported
from stripgen.problem.first import first_plan
from stripgen.problem.plan import Plan
from stripgen.problem.reductions import tighten
from stripgen.problem.restriction import Restriction
from stripgen.problem.rolling import into_rolls
from stripgen.search.colgen.duals import Duals
from stripgen.search.colgen.nodes import Node, any_rolls
from stripgen.search.colgen.sections import SectionLp
from stripgen.search.effort import SLICE, take_turns
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import Floats
from stripgen.search.state import FEW_PIECES, Search, Steps, is_off
from stripgen.search.stock.branching import RollCounts
from stripgen.search.stock.diving import RollDive
from stripgen.search.stock.levels_in_rolls import pack_levels
from stripgen.search.stock.listing import list_levels
from stripgen.search.stock.multicover import cover_demands
from stripgen.search.stock.population import Population
from stripgen.search.stock.pricing import RollPricer
from stripgen.search.stock.rack import MANY_REMNANTS, Rack, scarce
from stripgen.search.stock.recreation import MOST_PIECES, recreate
from stripgen.search.stock.residual import Residual, complete
from stripgen.search.stock.roll_lp import RollLp, RollRelaxation
from stripgen.search.stock.subsets import Subsets
from stripgen.search.tree import Tree

_FEW_NODES = 40


class RollSearch(Search):
    """Each method is a generator, which yields whenever another may have a turn."""

    _root: RollRelaxation | None = None

    # What the methods share.

    def first_bound(self) -> int:
        return min(self.incumbent.cost, first_bound(self.problem))

    @cached_property
    def pricer(self) -> RollPricer:
        """The pricer of whole rolls, which every LP of this problem shares."""
        return RollPricer(self.problem, self.effort)

    @cached_property
    def lp(self) -> RollLp:
        """The master LP, started from the best plan and from values by area."""
        lp = RollLp(self.pricer, self._by_area())
        lp.add(self.incumbent.plan)
        return lp

    @cached_property
    def rack(self) -> Rack | None:
        """The remnants in groups, or None where they are few."""
        off = is_off("the rack") or unsupported(self.problem, LEVELS_FROM_STOCK)
        many = len(scarce(self.problem)) > MANY_REMNANTS and not off
        return Rack(self.pricer, self._by_area()) if many else None

    @cached_property
    def _tree(self) -> Tree[Node]:
        root, step = any_rolls(self.problem), self.problem.step
        return Tree(RollCounts(self.lp), root, lambda: self.incumbent.cutoff, step)

    def relax(self, units: float) -> RollRelaxation:
        """Work on the LP of the whole problem."""
        root, until = any_rolls(self.problem), self.effort.spent + units
        solved = self.lp.relax(self.pricer.demands, root, self.incumbent.cost, until)
        if self.pricer.complete:
            self.prove(solved.duals.bound)
        return solved

    def _solved_root(self) -> Generator[None, None, RollRelaxation]:
        """All that need it work on it by turns."""
        while not self._root:
            if (solved := self.relax(2 * SLICE)).settled:
                self._root = solved
            yield
        return self._root

    def _by_area(self) -> Floats:
        areas: Floats = self.pricer.areas
        return areas * (self.incumbent.bound / float(areas @ self.pricer.demands))

    # The methods that prove.

    def check_enough(self) -> Iterator[None]:
        """If a plan would cost something even with all stock free, there is none."""
        free = self.problem.with_stock(s._replace(cost=0, rate=0) for s in self.problem.supplies)
        search = RollSearch(Incumbent(free, {}), self.effort)
        while not (search.incumbent.proved or search.relax(2 * SLICE).settled):
            yield
        if search.incumbent.proved:
            self.incumbent.prove(self.problem.ceiling)

    def tree(self) -> Iterator[None]:
        """Branch and price on the numbers of rolls."""
        if not self.incumbent.plan:
            yield from self.check_enough()
        yield from self._solved_root()
        while self._tree.growing:
            yield from self._tree.grow()
            if self.pricer.complete:
                self.incumbent.prove(self._tree.bound)
            yield

    def whole_model(self) -> Iterator[None]:
        """Give the `stock` model every level that a cheaper plan could use, if those are few."""
        assert self.models
        values = (yield from self._solved_root()).duals.values
        for units in (2 * SLICE * 3**turn for turn in count()):
            most = min(20_000, units // 200)
            if (
                levels := list_levels(self.pricer, values, self.incumbent.cutoff, most)
            ) is not None:
                self.exhausted = self.models.solve_whole("stock", self.incumbent, units, levels)
            self.effort.spend(units)
            yield

    def one_roll(self, steps: Steps) -> Iterator[None]:
        """The widest stock as if it were endless: its bound holds here, and its levels may fit."""
        problem, incumbent, strip = self.problem, self.incumbent, tighten(self.problem.strip)
        own = Incumbent(strip, first_plan(strip))
        widest = [e for e, supply in enumerate(problem.supplies) if supply.width == problem.width]
        widest.sort(key=lambda e: problem.supplies[e].price)
        work = steps(own, self.models)
        seen: tuple[object, ...] = ()
        due = 0.0
        for last in chain((False for _ in work), [True]):
            if seen != (own.cost, own.bound) and (last or self.effort.spent >= due):
                for bound, exact in ((own.exact_bound, True), (own.bound, False)):
                    incumbent.prove(
                        min(incumbent.cost, cost_of_length(problem, bound)), exact=exact
                    )
                least = cost_of_length(problem, own.cost)
                if widest and seen[:1] != (own.cost,) and least <= incumbent.cutoff:
                    incumbent.offer(complete(problem, into_rolls(problem, own.levels, widest)))
                seen, units = (own.cost, own.bound), 500 + 50 * (len(own.levels) + len(widest))
                self.effort.spend(units)
                due = self.effort.spent + 10 * units
                if least <= incumbent.bound and not any(self.pricer.long[e] for e in widest):
                    break
            yield
        # Filling one roll after another can miss the way in which the levels fit.
        if widest and cost_of_length(problem, own.cost) <= incumbent.cutoff:
            yield from pack_levels(incumbent, own.levels, widest[0], lambda s: steps(s, None))

    def subsets(self) -> Iterator[None]:
        """Solve a small order exactly."""
        return Subsets(self.incumbent, self.effort).solve()

    def sections(self) -> Iterator[None]:
        """The LP over cross-sections of the widest roll bounds the length of any plan."""

        def heard(duals: Duals) -> None:
            self.prove(cost_of_length(self.problem, duals.bound))

        yield from SectionLp(self.problem.strip, self.effort).settle(heard)

    # The methods that only look for plans.

    def fewer_stages(self, steps: Steps) -> Iterator[None]:
        """The search with stacks at most, for each first cut that all pieces can have."""

        def search(part: Restriction) -> Iterator[None]:
            problem = tighten(part.problem)
            own, seen = Incumbent(problem, first_plan(problem)), None
            for _ in chain([None], steps(own, None), [None]):
                if own.plan is not seen and own.plan:
                    self.incumbent.offer(part.to_whole(seen := own.plan))
                if own.bound > self.incumbent.cutoff:
                    return
                yield

        parts = filter(None, (Restriction.of(self.problem, ripped) for ripped in (False, True)))
        whole = (part for part in parts if part.problem.pieces == self.problem.pieces)
        return take_turns({search(part): 1 for part in whole}, self.effort)

    def recreation(self) -> Iterator[None]:
        """Ruin and recreate, for a cheaper plan. Each cooling that fails doubles the next."""
        failures = 0
        while True:
            before, pieces = self.incumbent.cost, min(MOST_PIECES, self.problem.pieces)
            units = 100 * pieces * 2 ** min(failures, 6)
            yield from recreate(self.incumbent, self.effort, next(self.seeds), units)
            failures += self.incumbent.cost == before

    def larger_rest(self, units: float = 4 * SLICE) -> Iterator[None]:
        """Ruin and recreate, for a plan that leaves more of a sheet in one piece."""
        while True:
            yield from recreate(self.incumbent, self.effort, next(self.seeds), units, for_rest=True)

    def population(self) -> Iterator[None]:
        """On an endless roll: new plans from the LP over mixed levels, each up to some height."""
        problem, rules = self.problem, self.problem.rules

        def lp(times: float) -> RollRelaxation | None:
            highest = min(int(times * problem.heights[0]), rules.max_height or math.inf)
            limited = replace(problem, rules=replace(rules, max_height=int(highest)))
            search = RollSearch(Incumbent(limited, {}), self.effort)
            return search.relax(6 * SLICE) if search.pricer.complete else None

        return Population(self.incumbent, self.effort, self.seed, lp, self.models).steps()

    def multicover(self) -> Iterator[None]:
        """Look for whole numbers of the layouts that lose little in the LP."""
        root = yield from self._solved_root()
        yield from cover_demands(self.lp, root, self.incumbent, self.seed)

    def rack_first(self) -> Iterator[None]:
        """No other method comes near this plan, and the whole LP needs it as a start."""
        assert self.rack
        yield from self.rack.relax(self.incumbent)
        centre = self.rack.lp.centre
        yield from self.dive()
        self.lp.centre = centre

    def dives(self) -> Iterator[None]:
        """By turns among all plans, and in the leaves. Annealing goes on from where a dive ends."""
        problem, incumbent, draw = self.problem, self.incumbent, random.Random(self.seed)
        yield from self._solved_root()
        for turn in count():
            leaves = sorted(
                filter(self._tree.wants, self._tree.leaves), key=lambda each: each.bound
            )
            own, place = Incumbent(problem, {}), int(draw.expovariate(0.3))
            node = leaves[place % len(leaves)].node if leaves and turn % 3 == 2 else None
            yield from self.dive(node, own, incumbent.cutoff if turn else math.inf)
            incumbent.offer(own.plan)
            own.prove(incumbent.bound)
            yield
            if problem.pieces <= FEW_PIECES and own.cost <= incumbent.cost + problem.step:
                yield from recreate(own, self.effort, next(self.seeds), 2 * SLICE)
                incumbent.offer(own.plan)

    def dive(
        self, node: Node | None = None, into: Incumbent | None = None, cutoff: float = math.inf
    ) -> Iterator[None]:
        """One dive, among all plans or those of a node. It steers clear of `cutoff`."""
        node = node or any_rolls(self.problem)
        if self.rack:
            return self._rack_dive(self.rack, node)
        return RollDive(self.lp, node, next(self.seeds)).steps(into or self.incumbent, cutoff)

    def _rack_dive(self, rack: Rack, node: Node) -> Iterator[None]:
        """Fill the remnants, and dive in the rest of the stock for the pieces that they leave.

        Where that leaves room in rolls that are paid for, those take over from some remnants.
        """
        problem, incumbent = self.problem, self.incumbent
        filled: Plan = {}
        yield from rack.fill(node, random.Random(next(self.seeds)), filled)
        incumbent.offer(complete(problem, filled))
        offered = rack.best_left(filled)
        plan = yield from self._finish(filled, offered)
        paid = (r for r in plan if self.pricer.long[r.supply] and problem.supplies[r.supply].cost)
        room = sum(problem.rest(roll) * plan[roll] for roll in paid)
        for share in (0.9, 0.7, 0.4):
            if (fewer := rack.without_dearest(filled, share * room)) != filled:
                other = yield from self._finish(fewer, offered)
                if problem.cost(other) < problem.cost(plan):
                    break
        yield

    def _finish(self, filled: Plan, offered: list[int]) -> Generator[None, None, Plan]:
        """By dives: among all plans, and with the cheapest numbers of rolls that the LP allows."""
        if not any(self.problem.surplus(filled)):
            return filled
        rest = Residual(self.problem, filled, [], offered)
        own = Incumbent(rest.problem, first_plan(rest.problem))
        search = RollSearch(own, self.effort, self.seed)
        yield from search._solved_root()
        yield from search.dive()
        tree = search._tree
        while tree.growing and tree.expanded < _FEW_NODES:
            yield from tree.grow()
        for leaf in sorted(tree.leaves, key=lambda each: each.bound)[:3]:
            if tree.wants(leaf):
                yield from search.dive(leaf.node)
        self.incumbent.offer(plan := own.plan and rest.to_whole(own.plan))
        return plan
