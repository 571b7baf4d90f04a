"""The methods of the search on one endless roll, and the pricer, LP and tree that they share."""

import math
import random
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, count

import numpy as np

from stripgen.problem.bounds import height_of_counts
from stripgen.problem.counts import LevelCounter
from stripgen.problem.first import first_plan
from stripgen.problem.rules import Rules
from stripgen.search.branch.branching import LevelCounts
from stripgen.search.branch.cut_tree import CountsAndSpans, CutTree
from stripgen.search.branch.models import Finding, explore
from stripgen.search.branch.settling import Settler
from stripgen.search.colgen.cuts import STARTING, CutLp
from stripgen.search.colgen.height_table import HeightTable
from stripgen.search.colgen.lanes import pricer_for
from stripgen.search.colgen.level_lp import LevelLp, LevelRelaxation
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.colgen.pricing import Pricer
from stripgen.search.colgen.sections import SectionLp
from stripgen.search.colgen.smoothed import SmoothedLp
from stripgen.search.effort import SLICE, take_turns
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import Floats, Integers
from stripgen.search.primal.annealing import Annealer
from stripgen.search.primal.descent import descend
from stripgen.search.primal.diving import Diver
from stripgen.search.primal.filling import fill_levels, repair
from stripgen.search.primal.free_widths import FreeWidths
from stripgen.search.primal.level_beam import LevelBeam
from stripgen.search.primal.neighbourhood import search_neighbourhoods
from stripgen.search.primal.restarts import dive_again
from stripgen.search.primal.rounding import round_lp
from stripgen.search.primal.runs import cut_runs
from stripgen.search.primal.smoothed_dive import cool_smoothed, dive_smoothed
from stripgen.search.primal.widening import MOST_PIECES, WINDOW, widen
from stripgen.search.state import FEW_PIECES, FEW_TYPES, MOST_LP_TYPES, Search, Steps, is_off

# An LP that has not moved after so many units seldom catches up.
_PATIENCE = 6_000_000
_TABLE_CELLS, _COLD_TYPES, _MOST_CARE = 100_000_000, 120, 5


class LevelSearch(Search):
    """Each method is a generator, which yields whenever another may have a turn."""

    _root: LevelRelaxation | None = None
    _values: Floats
    _care = -1
    _first_value, _root_units = math.inf, 0.0

    # What the methods share.

    @cached_property
    def pricer(self) -> Pricer:
        """The pricer of levels under the problem's rules."""
        return pricer_for(self.problem, self.effort)

    @cached_property
    def counter(self) -> LevelCounter:
        """The bounds on level counts, for any demands."""
        return LevelCounter(self.problem)

    @cached_property
    def least(self) -> Integers:
        """The levels that any plan has in each tier or above."""
        return self.counter.least(self.pricer.demands)

    def first_bound(self) -> int:
        return height_of_counts(self.problem, self.least.tolist())

    @property
    def high_multiplicity(self) -> bool:
        """Whether each pattern has many levels, so that any solution of the LP is nearly a plan."""
        return bool(self.least[-1] > 3 * len(self.problem.types))

    @cached_property
    def widens(self) -> bool:
        """Whether beams over free widths give better plans than dives in the smoothed LP."""
        problem = self.problem
        suits = len(problem.types) <= FEW_TYPES or not problem.turns
        few = problem.pieces <= MOST_PIECES and not self.high_multiplicity
        return suits and few and FreeWidths.takes(problem) and not is_off("beams over free widths")

    @cached_property
    def lp(self) -> LevelLp:
        """The master LP, started from the best plan, and for many types from the smoothed LP."""
        return self._new_lp()

    def _new_lp(self) -> LevelLp:
        lp = LevelLp(self.pricer, self.counter)
        lp.add(self.incumbent.levels)
        if FEW_TYPES < len(self.problem.types) <= MOST_LP_TYPES and self.problem.rules.plain:
            smoothed = self._smoothed()
            lp.add(smoothed.sample())
            lp.aim(smoothed.values)
        return lp

    @cached_property
    def diver(self) -> Diver:
        """It dives in the master LP."""
        return Diver(self.lp, self.incumbent, self.seed)

    @cached_property
    def annealer(self) -> Annealer:
        """The annealer, which the dives share."""
        return Annealer(self.problem, self.effort, self.seed)

    @cached_property
    def height_table(self) -> HeightTable | None:
        """The heights that the LP with cuts prices, or None where it cannot be used."""
        return None if is_off("cuts") else HeightTable.of(self.problem)

    @cached_property
    def program(self) -> FreeWidths | None:
        """The dynamic program, where it is exact and quick enough for the tree's leaves."""
        if self.problem.pieces > FEW_PIECES or not FreeWidths.takes(self.problem):
            return None
        program = FreeWidths(self.problem, self.effort)
        return program if program.can_prove and not is_off("the dynamic program") else None

    @cached_property
    def settler(self) -> Settler:
        """The tree, once the root's LP is solved."""
        rule, small = LevelCounts(self.diver), bool(self.height_table and self.problem.rules.plain)
        return Settler(rule, self.root(), self.program, self.models, small=small)

    @cached_property
    def cut_rule(self) -> CountsAndSpans:
        """This thread's rule for the tree with cuts."""
        return CountsAndSpans(self._cuts(), self.incumbent, self.seed)

    @cached_property
    def cut_tree(self) -> CutTree:
        """The tree with cuts, which all threads share."""
        heights, cost = self.cut_rule.lp.table.heights, self.incumbent.cost
        least = 0 * heights if self.problem.rules.stack else self.least
        root = LevelNode.of(least, np.minimum(self.problem.pieces, cost // heights))
        return self.incumbent.shared(CutTree(self.cut_rule, root))

    def root(self) -> LevelNode:
        """All plans that are no higher than the best."""
        most = [min(self.problem.pieces, self.incumbent.cost // h) for h in self.problem.heights]
        return LevelNode.of(self.least, np.array(most, dtype=np.int64))

    def relax(self, units: float, cutoff: float = math.inf) -> LevelRelaxation:
        """Work on the LP of the whole problem."""
        solved = self.lp.relax(self.lp.demands, self.root(), cutoff, self.effort.spent + units)
        if self.pricer.complete:
            self.prove(solved.duals.bound)
        return solved

    def _solved_root(self) -> Generator[None, None, LevelRelaxation | None]:
        """All that need it work on it by turns. None if its value stands still for too long."""
        assert self.pricer.complete, "its duals would prove nothing"
        while not self._root and self._root_units <= _PATIENCE:
            before = self.effort.spent
            solved = self.relax(SLICE, self.incumbent.cutoff)
            if math.isinf(self._first_value):
                self._first_value = solved.objective
            if solved.objective > self._first_value - 1e-3:
                self._root_units += self.effort.spent - before
            if self.high_multiplicity:
                self.diver.round_down(solved.uses)
            if solved.settled:
                self._root = solved
                self.diver.round_up(self.diver.start(self.least), solved.counts, solved.uses, 5_000)
            yield
        return self._root

    def _ready_for_cuts(self) -> Generator[None, None, bool]:
        """With many types, the LP with cuts needs the plain one's levels as a start."""
        many = len(self.problem.types) > _COLD_TYPES and self.problem.rules.plain
        return not many or bool((yield from self._solved_root()))

    def _cuts(self) -> CutLp:
        """A new LP with cuts."""
        assert self.height_table
        cuts = CutLp(self.problem, self.height_table, self.counter, self.effort, next(self.seeds))
        if not self.problem.rules.stack:
            cuts.add([*(self._root.uses if self._root else ()), *self.incumbent.levels])
        return cuts

    def _smoothed(self) -> SmoothedLp:
        """A helping thread gets a smaller table, so that memory stays in bounds."""
        return SmoothedLp(self.pricer, self.seed, _TABLE_CELLS // (1 if self.leads else 8))

    def _cool(self, care: int, *, dives: bool) -> Iterator[None]:
        smoothed = self._smoothed()
        values, warm = yield from cool_smoothed(smoothed, self.incumbent, care)
        if care > self._care:
            self._values, self._care = values, care
        if dives:
            yield from dive_smoothed(smoothed, self.incumbent, care, warm)

    def _valued(self, care: int) -> Generator[None, None, Floats]:
        """The pieces' values in the smoothed LP, with at least so much care."""
        if self._care < min(care, _MOST_CARE):
            yield from self._cool(min(care, _MOST_CARE), dives=False)
        return self._values

    # The methods that prove.

    def tree(self) -> Iterator[None]:
        """Branch and price on the level counts."""
        if (yield from self._solved_root()):
            yield from self.settler.steps()
            self.exhausted = self.models is not None

    def tree_with_cuts(self) -> Iterator[None]:
        """Branch, cut and price on the level counts, and then on the pieces."""
        if (yield from self._ready_for_cuts()):
            yield from self.cut_tree.steps(self.cut_rule)
            # Where one LP has failed, a new one mostly does not.
            if self.cut_tree.tree.stuck:
                self.cut_tree.tree.reopen()
                rule = CountsAndSpans(self._cuts(), self.incumbent, next(self.seeds))
                yield from self.cut_tree.steps(rule)
        # What it has left open is mostly where its LP was too slow.
        if self.leads and self.problem.rules.plain and not self.program:
            yield from self.tree()

    def whole_model(self) -> Iterator[None]:
        """Give one integer model the whole problem, if there is one that is small so far."""
        if (yield from self._solved_root()):
            for units in (6 * SLICE * 3**turn for turn in count()):
                # The tree goes first, as it ends most searches before a model is translated.
                self.effort.spend(units / 3)
                yield
                finding = Finding(self.incumbent, self.effort, self.incumbent.bound)
                ended = explore(self.models, self.lp, self.root(), finding, units, small=True)
                self.incumbent.prove(finding.bound, exact=False)
                self.exhausted = ended

    def smoothed_lp(self) -> Iterator[None]:
        """Cool and dive with ever more care. With few types it only adds variety."""
        few = len(self.problem.types) <= FEW_TYPES
        for turn in count(1):
            yield from self._cool(turn % 3 if few else min(turn, _MOST_CARE), dives=True)

    def cool_once(self) -> Iterator[None]:
        """The quickest pass of the smoothed LP."""
        return self._cool(0, dives=True)

    def runs(self) -> Iterator[None]:
        """The bound and the plan of the LP over cross-sections."""
        solved = yield from SectionLp(self.problem, self.effort).settle(
            lambda duals: self.incumbent.prove(duals.bound)
        )
        self.incumbent.offer_levels(cut_runs(self.problem, solved.uses))
        yield

    def fewer_rules(self, steps: Steps) -> Iterator[None]:
        """The search without stacks, whose plans hold here; or without limits, whose bounds do."""
        problem, incumbent, rules = self.problem, self.incumbent, self.problem.rules
        fewer = replace(rules, stack=False) if rules.stack else Rules(rules.trim)
        simpler = replace(problem, rules=fewer.binding(problem.width, problem.types))
        own, seen = Incumbent(simpler, first_plan(simpler)), None
        for _ in chain(steps(own, None), [None]):
            if not rules.stack:
                incumbent.prove(own.exact_bound)
            if own.plan is not seen and own.cost <= incumbent.cutoff:
                seen = own.plan
                incumbent.offer_levels(repair(problem, own.levels))
            yield

    # The methods that only look for plans.

    def fill(self) -> Iterator[None]:
        """Fill levels by knapsack, valuing pieces by their area or a little more for width."""
        pricer, problem, plans = self.pricer, self.problem, []
        widths = np.array([sizes[-1][0] for sizes, _ in problem.types]) / problem.width
        for stands in (False, True) if problem.turns else (False,):
            for power, breadth in ((0, 50), (0.05, 100)):
                values = pricer.areas * widths**power
                plans.append(fill_levels(pricer, values, pricer.demands, breadth, stands))
        for levels in sorted(filter(None, plans), key=len):
            self.incumbent.offer_levels(levels)
        yield

    def level_beams(self) -> Iterator[None]:
        """From the tree's nodes and from the best plan, each on an LP with cuts of its own."""
        if not (yield from self._ready_for_cuts()):
            return
        draw, tree = random.Random(self.seed), self.cut_tree
        # The tree ends most searches.
        self.effort.spend(SLICE / 2)
        yield
        afresh, improving = (LevelBeam(self._cuts(), self.incumbent, self.seed) for _ in range(2))
        shares = {afresh.search(lambda: tree.promising(draw)): 1, improving.improve(): 1}
        yield from take_turns(shares, self.effort)

    def widening(self) -> Iterator[None]:
        """Beams of the dynamic program, guided by the smoothed LP. After them, its own dives."""
        yield from widen(self.incumbent, self._valued, self.effort, self.seed)
        if self.problem.pieces > WINDOW:
            yield from self.smoothed_lp()

    def rounding(self, steps: Steps) -> Iterator[None]:
        """Keep the whole levels of an LP of its own, and search the rest."""
        yield from round_lp(self._new_lp(), self.root(), self.incumbent, lambda s: steps(s, None))

    def one_beam(self) -> Iterator[None]:
        """A single beam over levels, unless the LP with cuts shows at once that it is in vain."""
        lp, root, cutoff = self._cuts(), self.root(), self.incumbent.cutoff
        self.effort.spend(4_000)
        solved = None if root.empty else lp.solve(root, cutoff, STARTING)
        if solved and solved.total <= cutoff * solved.scale:
            yield from LevelBeam(lp, self.incumbent, self.seed).complete({}, root, ties=False)

    def dives(self) -> Iterator[None]:
        """Dive from the root again and again."""
        while not (solved := self.relax(SLICE)).settled:
            yield
        values = solved.duals.piece_duals
        yield from dive_again(self.lp, values, self.incumbent, self.annealer, self.seed)

    def annealing(self) -> Iterator[None]:
        """Ever longer coolings of the best plan."""
        for turn in count():
            yield from self.annealer.improve(self.incumbent, 1e6 * 2 ** min(turn, 5))

    def descent(self) -> Iterator[None]:
        """Lower one level at a time."""
        return descend(self.incumbent, self.least, self.effort, self.seed)

    def neighbourhoods(self) -> Iterator[None]:
        """Solve a few levels again: by a beam, or else by turns with the tree and descent."""

        def solve(local: Incumbent, units: float) -> None:
            until, seed, problem = self.effort.spent + units, next(self.seeds), local.problem
            search = LevelSearch(local, self.effort, seed, leads=False)
            steps = search.tree() if search.pricer.complete else search.annealing()
            if seed % 2 == 0 and problem.rules.plain and problem.pieces <= FEW_PIECES:
                steps = search.descent()
            if problem.rules.plain and search.height_table:
                steps, until = search.one_beam(), math.inf
            for _ in steps:
                if local.proved or self.effort.spent >= until:
                    return

        yield
        values = (yield from self._valued(0)) if self.problem.rules.plain else None
        yield from search_neighbourhoods(self.incumbent, self.effort, self.seed, values, solve)
