"""The problem in scaled integers, with kerf and margins already folded in.

The aim is the plan of least cost. One endless roll is the simplest stock: its cost is its length.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd, inf
from operator import neg

from stripgen.problem.features import Feature
from stripgen.problem.patterns import Lanes, Levels, MixedPattern, Pattern, make_pattern, tally
from stripgen.problem.plan import Plan, RollPattern, Supply, thinned
from stripgen.problem.rules import Rules
from stripgen.problem.setups import Setups, bag, knives, layout
from stripgen.problem.shapes import ItemType, Shape, shape_id, type_of
from stripgen.problem.stacking import Pieces, lowest_level

_PAPERS, _FREE = Rules(), Setups()


@dataclass(frozen=True)
class Problem:
    """Types to cut from `stock`, whose widest is `width`; or with None, from an endless roll.

    `order` has each item's (type, quantity), in file order. With overruns, a type's demand is the
    most that may be cut, and `spare` has how many of those were not ordered.
    """

    width: int
    types: tuple[ItemType, ...]
    rules: Rules = _PAPERS
    order: tuple[tuple[int, int], ...] = ()
    stock: tuple[Supply, ...] | None = None
    spare: tuple[int, ...] = ()
    setups: Setups = _FREE

    # The pieces.

    @cached_property
    def shapes(self) -> dict[int, Shape]:
        """Every shape by id, in order of falling height, then falling width."""
        every = [
            Shape(shape_id(index, orientation), width, height, demand)
            for index, (sizes, demand) in enumerate(self.types)
            for orientation, (width, height) in enumerate(sizes)
        ]
        every.sort(key=lambda shape: (-shape.height, -shape.width))
        return {shape.id: shape for shape in every}

    @cached_property
    def ranks(self) -> dict[int, int]:
        """Each shape's place in that order."""
        return {shape: place for place, shape in enumerate(self.shapes)}

    @cached_property
    def heights(self) -> tuple[int, ...]:
        """The pieces' heights, falling. An index into them is a *tier*.

        A level has one of these heights, unless it holds stacks.
        """
        return tuple(dict.fromkeys(shape.height for shape in self.shapes.values()))

    @cached_property
    def tiers(self) -> dict[int, int]:
        """The tier of each height."""
        return {height: tier for tier, height in enumerate(self.heights)}

    @cached_property
    def pieces(self) -> int:
        """The number of pieces to cut."""
        return sum(item_type.demand for item_type in self.types)

    @cached_property
    def ordered(self) -> list[int]:
        """How many pieces of each type must be cut."""
        spare = self.spare or [0] * len(self.types)
        return [demand - n for (_, demand), n in zip(self.types, spare, strict=True)]

    @property
    def mostly_different(self) -> bool:
        """Whether a type has fewer than two pieces on average."""
        return self.pieces < 2 * len(self.types)

    @cached_property
    def in_a_row(self) -> int:
        """All pieces one behind the other, each its highest way. No plan is higher."""
        return sum(sizes[-1][1] * demand for sizes, demand in self.types)

    @cached_property
    def turns(self) -> bool:
        """Whether any type may lie in two ways."""
        return len(self.shapes) > len(self.types)

    @cached_property
    def features(self) -> list[str]:
        """What a method or a formulation must support."""
        stocked = [Feature.STOCK] * (not self.endless)
        own = [Feature.SETUPS] * bool(self.setups.cost) + [Feature.OVERRUNS] * bool(self.spare)
        return [*[Feature.ROTATION] * self.turns, *self.rules.features, *stocked, *own]

    @property
    def only_material(self) -> bool:
        """Whether it has neither a set-up cost nor overruns."""
        return not (self.setups.cost or self.spare)

    def with_types(self, types: Iterable[ItemType]) -> "Problem":
        """Exactly these pieces on an endless roll of this width, under the same rules."""
        own = tuple(types)
        return Problem(self.width, own, self.rules.binding(self.width, own))

    # One level, across the whole width.

    def copies(self, shape: Shape) -> int:
        """The most copies of a shape that one level can use."""
        lanes = min(self.width // shape.width, self.rules.max_lanes or self.width)
        return min(shape.demand, lanes * self.depth(shape))

    def depth(self, shape: Shape) -> int:
        """The most pieces that a lane of a shape's size can hold."""
        if not self.rules.stack:
            return 1
        most = self.by_size[shape.width, shape.height]
        return min(most, (self.rules.max_height or most * shape.height) // shape.height)

    @cached_property
    def by_size(self) -> Pieces:
        """How many pieces may have each size. Types that differ in their turning can share one."""
        return self.placed(tuple((shape.id, shape.demand) for shape in self.shapes.values()))

    def placed(self, pattern: Pattern) -> Pieces:
        """The pieces of a pattern by their size."""
        pieces: dict[tuple[int, int], int] = {}
        for shape, count in pattern:
            size = self.shapes[shape][1:3]
            pieces[size] = pieces.get(size, 0) + count
        return pieces

    def area(self, pattern: Pattern) -> int:
        """What its pieces cover."""
        return sum(
            [self.shapes[shape].width * self.shapes[shape].height * n for shape, n in pattern]
        )

    def level_height(self, pattern: Pattern) -> int:
        """The height of a level cut to `pattern`. With stacks, the least at which it fits."""
        shapes = self.shapes
        if isinstance(pattern, MixedPattern):
            return max(sum([shapes[s].height * n for s, n in lane]) for lane in pattern.lanes)
        if self.rules.stack and (height := self._stacked(pattern)):
            return height
        return max([shapes[shape].height for shape, _ in pattern])

    def tier_of(self, height: int) -> int:
        """The highest tier that a level of this height reaches."""
        return bisect_left(self.heights, -height, key=neg)

    def excess(self, pattern: Pattern) -> int:
        """How far a level's stacks rise above its tier."""
        if not self.rules.stack:
            return 0
        height = self.level_height(pattern)
        return height - self.heights[self.tier_of(height)]

    def fits(self, pattern: Pattern) -> bool:
        """Whether a level may be cut to `pattern`."""
        rules, shapes = self.rules, self.shapes
        lengths = len({shapes[shape].height for shape, _ in pattern})
        if lengths > (rules.max_cut_lengths or lengths):
            return False
        if isinstance(pattern, MixedPattern):
            return rules.stack and self._lanes_fit(pattern)
        if rules.stack:
            height = self._stacked(pattern)
            return height is not None and height <= (rules.max_height or height)
        lanes = sum([count for _, count in pattern])
        if lanes > (rules.max_lanes or lanes) or (lengths > 1 and not rules.trim):
            return False
        return sum([shapes[shape].width * count for shape, count in pattern]) <= self.width

    def _lanes_fit(self, pattern: MixedPattern) -> bool:
        rules, height, width = self.rules, self.level_height(pattern), 0
        for lane, count in pattern.lanes.items():
            if not rules.mixed and len({self.shapes[shape][1:3] for shape, _ in lane}) > 1:
                return False
            widths = {self.shapes[shape].width for shape, _ in lane}
            width += max(widths) * count
            length = sum([self.shapes[shape].height * n for shape, n in lane])
            if not rules.trim and (len(widths) > 1 or length < height):
                return False
        lanes = sum(pattern.lanes.values())
        return width <= self.width and lanes <= (rules.max_lanes or lanes)

    def pattern_of(self, lanes: Iterable[Iterable[int]]) -> Pattern:
        """The level whose lanes hold pieces of these shapes."""
        mixed = MixedPattern(tally((make_pattern((s, 1) for s in lane), 1) for lane in lanes))
        return mixed if self.rules.mixed else tuple(mixed)

    def with_lanes(self, lanes: Lanes) -> Pattern:
        """The level with just these lanes, even where its pieces could lie in others."""
        return MixedPattern(lanes) if self.rules.stack else tuple(MixedPattern(lanes))

    def lanes(self, pattern: Pattern) -> Lanes:
        """How a level's pieces lie. Equal sizes take as few lanes as hold them."""
        if isinstance(pattern, MixedPattern):
            return pattern.lanes
        if not self.rules.stack:
            return {((shape, 1),): count for shape, count in pattern}
        level, lanes = self.level_height(pattern), list[tuple[Pattern, int]]()
        short: dict[tuple[int, int], Pattern] = {}
        for shape, count in pattern:
            size = self.shapes[shape][1:3]
            depth, begun = level // size[1], short.pop(size, ())
            first = min(count, -sum(n for _, n in begun) % depth)
            begun, (full, rest) = (
                make_pattern([*begun, (shape, first)]),
                divmod(count - first, depth),
            )
            lanes.append((((shape, depth),), full))
            if count > first:
                lanes.append((begun, 1))
            short[size] = make_pattern([(shape, rest)]) if count > first else begun
        return tally([*lanes, *((lane, 1) for lane in short.values())])

    @cached_property
    def _known(self) -> dict[Pattern, int | None]:
        return {}

    def _stacked(self, pattern: Pattern) -> int | None:
        known = self._known
        if (height := known.get(pattern, 0)) == 0:
            if len(known) > 100_000:
                known.clear()
            height = known[pattern] = lowest_level(self.placed(pattern), self.width, self.rules)
        return height

    def height(self, levels: Levels) -> int:
        """The length of roll that some levels take."""
        return sum(self.level_height(pattern) * repeat for pattern, repeat in levels.items())

    # The stock.

    @property
    def endless(self) -> bool:
        """Whether there is no stock but one endless roll."""
        return self.stock is None

    @cached_property
    def supplies(self) -> tuple[Supply, ...]:
        """The stock, or the endless roll as stock."""
        if self.stock is None:
            return (Supply(self.width, self.in_a_row, quantity=1, cost=0, rate=1, origin=0),)
        return self.stock

    def with_stock(self, supplies: Iterable[Supply]) -> "Problem":
        """The same pieces, from those supplies that can hold one."""
        # By rising width, each size that is lower than all before it.
        widths, heights = [], [inf]
        for width, height in sorted([size for sizes, _ in self.types for size in sizes]):
            if height < heights[-1]:
                widths.append(width)
                heights.append(height)
        total, widest, pieces = self.in_a_row, self.width, self.pieces
        useful = [
            Supply(min(w, widest), min(h, total), 1, cost, rate, origin)
            if h >= total and True not in cuts
            else Supply(min(w, widest), h, min(n, pieces), cost, rate, origin, cuts)
            for w, h, n, cost, rate, origin, cuts in supplies
            if n and heights[bisect_right(widths, w)] <= h
        ]
        return replace(self, stock=tuple(useful))

    @cached_property
    def transposed(self) -> "Problem":
        """The pieces as they lie to a sheet that is ripped, on an endless roll.

        A type with two shapes has the same two, but each id stands for the other way to lie.
        """
        types = (ItemType(tuple([(h, w) for w, h in sizes[::-1]]), n) for sizes, n in self.types)
        longest = max((each.length for each in self.supplies if True in each.cuts), default=1)
        return Problem(longest, tuple(types), self.rules, self.order)

    def strip_of(self, roll: RollPattern) -> "Problem":
        """The problem in which a roll's levels lie."""
        supply = self.supplies[roll.supply]
        return self.transposed.on(supply.length) if roll.ripped else self.on(supply.width)

    def on(self, width: int) -> "Problem":
        """The same pieces on an endless roll, for all that concerns one level. Some may not fit."""
        if self.endless and width == self.width:
            return self
        if (strip := self._strips.get(width)) is None:
            strip = self._strips[width] = replace(self, width=width, stock=None)
            vars(strip).update(shapes=self.shapes, ranks=self.ranks)
        return strip

    @property
    def strip(self) -> "Problem":
        """The same pieces on an endless roll of the widest kind."""
        return self.on(self.width)

    @cached_property
    def _strips(self) -> dict[int, "Problem"]:
        return {}

    def is_plentiful(self, supply: Supply) -> bool:
        """Whether no plan could use more of it."""
        return self.is_endless(supply) or supply.quantity >= self.pieces

    def is_endless(self, supply: Supply) -> bool:
        """Whether one roll of it could hold all levels of any plan."""
        return supply.length >= self.in_a_row and True not in supply.cuts

    # Rolls and plans.

    def used(self, roll: RollPattern) -> int:
        """The length that a roll's levels take."""
        return self.strip_of(roll).height(roll.levels)

    def rest(self, roll: RollPattern) -> int:
        """The area that lies beyond a roll's last level."""
        width, length = self.supplies[roll.supply].room(roll.ripped)
        return width * (length - self.used(roll))

    def holds(self, roll: RollPattern) -> bool:
        """Whether a roll may be cut so."""
        supply, highest = self.supplies[roll.supply], self.rules.max_height or inf
        if roll.ripped not in supply.cuts:
            return False
        strip = self.strip_of(roll)
        sound = all(
            strip.fits(each) and strip.level_height(each) <= highest for each in roll.levels
        )
        return sound and self.used(roll) <= supply.room(roll.ripped)[1]

    def roll_cost(self, roll: RollPattern) -> int:
        """What the material of one roll costs."""
        supply = self.supplies[roll.supply]
        return supply.cost + (supply.rate and supply.rate * self.used(roll))

    def cost(self, plan: Plan) -> int:
        """The objective. No plan at all is dearer than any."""
        if not plan:
            return self.ceiling
        material = sum(self.roll_cost(roll) * n for roll, n in plan.items())
        return self.setups.total(material, self.setups.cost and self.setups_in(plan))

    def sheet_of(self, roll: RollPattern) -> int:
        """A number that equal sheets share, or 0 for a roll."""
        return self.setups.sheet(self.supplies[roll.supply].origin)

    def layout_of(self, sheet: RollPattern) -> Hashable:
        """Equal for sheets that are cut alike."""
        strip = self.strip_of(sheet)
        levels = ((layout(strip.lanes(each), strip.shapes), n) for each, n in sheet.levels.items())
        return self.sheet_of(sheet), sheet.ripped, bag(levels)

    def knife_settings(self, plan: Plan) -> int:
        """How many a plan has on its rolls."""
        rolls = ((self.strip_of(roll), roll) for roll in plan if not self.sheet_of(roll))
        return len({knives(s.lanes(each), s.shapes) for s, roll in rolls for each in roll.levels})

    def setups_in(self, plan: Plan) -> int:
        """A plan's knife settings, and its layouts of sheets."""
        layouts = {self.layout_of(roll) for roll in plan if self.sheet_of(roll)}
        return self.knife_settings(plan) + len(layouts)

    @cached_property
    def paid_whole(self) -> bool:
        """Whether a roll costs the same however much of it is used, as a sheet does."""
        return not any(supply.rate for supply in self.supplies)

    @property
    def seeks_rest(self) -> bool:
        """Whether the search itself looks for a large rest. Otherwise `tidied` does."""
        return self.paid_whole and self.rules.sawn and self.only_material

    def largest_rest(self, plan: Plan) -> int:
        """Of plans that cost the same, the one with more of this is the better."""
        return max(map(self.rest, plan), default=0) if self.seeks_rest else 0

    @cached_property
    def step(self) -> int:
        """Every plan's cost is a multiple of this."""
        length = gcd(*self.heights)
        material = gcd(*(n for each in self.supplies for n in (each.cost, each.rate * length)))
        return gcd(self.setups.weight * material, self.setups.cost) or 1

    def round_up(self, bound: int) -> int:
        """The least cost from `bound` on that a plan can have."""
        return -(-bound // self.step) * self.step

    @cached_property
    def ceiling(self) -> int:
        """More than any plan costs. A bound that reaches it proves the stock too small."""
        dearest = max((each.cost for each in self.supplies), default=0) * self.pieces
        opened = min(dearest, sum(each.cost * each.quantity for each in self.supplies))
        used = max((each.rate for each in self.supplies), default=0) * self.in_a_row
        return self.round_up(self.setups.total(opened + used, self.pieces) + 1)

    def unused(self, plan: Plan) -> list[int]:
        """How many rolls of each supply a plan leaves."""
        left = [each.quantity for each in self.supplies]
        for roll, repeat in plan.items():
            left[roll.supply] -= repeat
        return left

    def surplus(self, plan: Plan) -> list[int]:
        """For each type, how many pieces a plan cuts beyond the demand."""
        surplus = [-item_type.demand for item_type in self.types]
        for roll, repeat in plan.items():
            for shape, count in roll.pieces:
                surplus[type_of(shape)] += count * repeat
        return surplus

    def missing(self, plan: Plan) -> list[int]:
        """For each type, the ordered pieces that a plan lacks. Extra ones count below zero."""
        spare = self.spare or [0] * len(self.types)
        return [-surplus - n for surplus, n in zip(self.surplus(plan), spare, strict=True)]

    def without_surplus(self, plan: Plan) -> Plan:
        """Drop the pieces beyond the demand, splitting few patterns to do so.

        Under rigid rules the rest may not be a plan, so a model must then allow no surplus.
        """
        surplus = self.surplus(plan)
        return tally(each for roll, n in plan.items() for each in thinned(roll, n, surplus))

    def admits(self, plan: Plan) -> bool:
        """Whether a solver's plan may guide the search. Only `verify` lets a plan out."""
        if not all(map(self.holds, plan)):
            return False
        kept = zip(self.surplus(plan), self.spare or [0] * len(self.types), strict=True)
        return (
            all(0 <= -surplus <= spare for surplus, spare in kept) and min(self.unused(plan)) >= 0
        )
