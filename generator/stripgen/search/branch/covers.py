"""A bound and a plan for narrow pieces that turn without trim: their heights' vertex cover."""

from collections import Counter
from collections.abc import Iterator
from itertools import compress, count

import numpy as np

from stripgen.problem.heuristics import quick_plan
from stripgen.problem.patterns import Levels, renamed
from stripgen.problem.problem import Problem
from stripgen.problem.shapes import ItemType, shape_id, type_of
from stripgen.search.branch.theta import stable_bounds
from stripgen.search.effort import SLICE, Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel.cover import LARGEST, MOST_TIERS, Covers

_STEPS_PER_UNIT, _WALK, _FEW_TIERS = 600, 50_000, 250


def suits_covers(problem: Problem) -> bool:
    """Whether the pieces would fill far fewer levels than they have heights."""
    tiers, width = len(problem.heights), sum(sizes[-1][0] * n for sizes, n in problem.types)
    small = tiers <= MOST_TIERS and max(problem.width, problem.heights[0]) <= LARGEST
    widest = sum(sum(w for w, _ in sizes) * n for sizes, n in problem.types)
    suits = problem.turns and not problem.rules.trim and 3 * width < 2 * tiers * problem.width
    return suits and small and widest <= problem.width << 20


def if_covers_decide(incumbent: Incumbent, effort: Effort, steps: Iterator[None]) -> Iterator[None]:
    """With many heights, take the `steps` only if a light cover is above the bound so far."""
    if len(incumbent.problem.heights) > _FEW_TIERS:
        covers, heights = _covers_of(incumbent.problem, effort)
        covers.walk(_WALK // 5, 0)
        if sum(compress(heights, covers.used)) < 1.01 * incumbent.bound:
            return
    yield from steps


def bound_by_covers(incumbent: Incumbent, effort: Effort) -> Iterator[None]:
    """Refute ever higher plans, each time with about thrice the work, until a cover is found."""
    problem, before = incumbent.problem, 0.0
    covers, heights = _covers_of(problem, effort)
    rise = (incumbent.cost - incumbent.bound) / 20
    while True:
        cutoff, least, units = min(incumbent.bound + int(rise), incumbent.cutoff), None, 0.0
        lowered = cutoff
        while least is None:
            least, work = covers.search(cutoff, SLICE * _STEPS_PER_UNIT // 2)
            effort.spend(100 + work / _STEPS_PER_UNIT)
            units += work / _STEPS_PER_UNIT
            if covers.cutoff < lowered:
                lowered = covers.cutoff
                incumbent.offer_levels(
                    _plan_in(problem, set(compress(heights, covers.used)), effort)
                )
                if lowered < incumbent.bound:
                    return
            yield
        incumbent.prove(least)
        yield
        if least <= cutoff or incumbent.proved:
            return
        rise *= 1.5 if units < max(SLICE / 5, 2 * before) else 0.7 if units > 4 * before else 1
        before = units


def bound_by_theta(incumbent: Incumbent, effort: Effort) -> Iterator[None]:
    """All heights get a level, but for the heaviest stable set that there could be."""
    problem = incumbent.problem
    loads, links = _graph_of(problem, effort)
    free = {height: at for at, height in enumerate(h for h in problem.heights if not loads[h])}
    edges = [(free[a], free[b]) for a, b in links if a < b and a in free and b in free]
    every = sum(h * max(1, -(-loads[h] // problem.width)) for h in problem.heights)
    # The search among covers goes first, as it ends on small graphs.
    effort.spend(4 * SLICE)
    yield
    for unused in stable_bounds(np.array([*free]), np.array(edges), effort) if edges else ():
        if unused is not None:
            incumbent.prove(every - unused)
        yield


def walk_covers(incumbent: Incumbent, effort: Effort, seed: int) -> Iterator[None]:
    """Without end: tabu search for covers, and a plan from each."""
    problem, (covers, heights) = incumbent.problem, _covers_of(incumbent.problem, effort)
    for turn in count(seed << 32):
        covers.walk(_WALK, turn)
        used = set(compress(heights, covers.used))
        effort.spend(_WALK * (0.2 + len(heights) / 1_000))
        if sum(used) <= incumbent.cutoff:
            incumbent.offer_levels(_plan_in(problem, used, effort))
        yield


def _graph_of(problem: Problem, effort: Effort) -> tuple[Counter[int], Counter[tuple[int, int]]]:
    """The width that each height must take, and that a second takes if a first is unused."""
    effort.spend(1_000 + 10 * len(problem.types))
    loads: Counter[int] = Counter()
    links: Counter[tuple[int, int]] = Counter()
    for sizes, demand in problem.types:
        if len(sizes) == 1:
            loads[sizes[0][1]] += sizes[0][0] * demand
        else:
            for (_, unused), (width, height) in (sizes, sizes[::-1]):
                links[unused, height] += width * demand
    return loads, links


def _covers_of(problem: Problem, effort: Effort) -> tuple[Covers, list[int]]:
    """And the heights in the kernel's order."""
    loads, links = _graph_of(problem, effort)
    effort.spend(len(problem.heights) ** 2 / 10)
    # Again and again, the height with the highest neighbours left goes last. That saves most work.
    neighbours: dict[int, set[int]] = {height: set() for height in problem.heights}
    for a, b in links:
        if not (loads[a] or loads[b]):
            neighbours[a].add(b)
    around, heights = {height: sum(own) for height, own in neighbours.items()}, list[int]()
    while around:
        heights.insert(0, last := max(around, key=around.__getitem__))
        del around[last]
        for other in around.keys() & neighbours[last]:
            around[other] -= last
    tiers = {height: at for at, height in enumerate(heights)}
    numbered = {(tiers[a], tiers[b]): width for (a, b), width in links.items()}
    widths = np.array([loads[height] for height in heights])
    return Covers(np.array(heights), widths, numbered, problem.width), heights


def _plan_in(problem: Problem, used: set[int], effort: Effort) -> Levels:
    """Types with a choice come last, and lie where they add least, or else leave most room."""
    effort.spend(30 * len(problem.types))
    roll, loads, chosen = problem.width, Counter[int](), [0] * len(problem.types)
    ways = [[k for k, (_, h) in enumerate(sizes) if h in used] for sizes, _ in problem.types]
    for j in sorted(range(len(ways)), key=lambda j: (len(ways[j]), -problem.types[j].sizes[-1][0])):
        (sizes, demand), costs = problem.types[j], []
        for k in ways[j]:
            width, height = sizes[k]
            before, after = (max(1, -(-(loads[height] + n * width) // roll)) for n in (0, demand))
            room = after * roll - loads[height] - demand * width
            costs.append((height * (after - before), -room, k))
        width, height = sizes[k := min(costs)[-1]]
        chosen[j], loads[height] = k, loads[height] + demand * width
    pairs = zip(problem.types, chosen, strict=True)
    fixed = problem.with_types(ItemType((sizes[k],), demand) for (sizes, demand), k in pairs)

    def turned(shape: int) -> int:
        return shape_id(type_of(shape), chosen[type_of(shape)])

    return {renamed(pattern, turned): repeat for pattern, repeat in quick_plan(fixed).items()}
