"""Put finished levels into the fewest rolls of one supply. That is a cutting problem of its own."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain

from stripgen.problem.first import first_plan
from stripgen.problem.patterns import Levels, by_type
from stripgen.problem.problem import Problem
from stripgen.problem.shapes import ItemType
from stripgen.problem.slots import fill_slots
from stripgen.search.incumbent import Incumbent


def pack_levels(
    incumbent: Incumbent, levels: Levels, at: int, steps: Callable[[Incumbent], Iterator[None]]
) -> Iterator[None]:
    """Into supply `at`, which they fit across, for as long as that could give a cheaper plan."""
    problem = incumbent.problem
    supply = problem.supplies[at]
    strip, heights = problem.on(supply.width), Counter[int]()
    sized = [(strip.level_height(pattern), pattern, n) for pattern, n in levels.items()]
    for height, _, repeat in sized:
        heights[height] += repeat
    if max(heights) > supply.length:
        return
    # A level is a piece as wide as it is high, and a roll is a level that is one unit high.
    bins = Problem(supply.length, tuple(ItemType(((h, 1),), n) for h, n in heights.items()))
    own, kinds, most = Incumbent(bins, first_plan(bins)), list(heights), supply.quantity
    for _ in chain(steps(own), [None]):
        if own.cost <= most:
            slots = [
                (at, {kinds[j]: n for j, n in by_type(roll).items()}, repeat)
                for roll, repeat in own.levels.items()
            ]
            incumbent.offer(fill_slots(slots, sized))
            most = own.cost - 1
        if own.bound > most or own.bound * supply.cost > incumbent.cutoff:
            return
        yield
