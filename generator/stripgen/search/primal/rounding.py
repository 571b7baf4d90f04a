"""With about two pieces in a level, the LP's are mostly whole. Keep those, and search the rest."""

import random
from collections.abc import Callable, Iterator
from itertools import chain, count

from stripgen.problem.first import first_plan
from stripgen.problem.parts import Part
from stripgen.problem.patterns import tally
from stripgen.search.colgen.level_lp import LevelLp, LevelRelaxation
from stripgen.search.colgen.nodes import LevelNode, tier_to_split
from stripgen.search.effort import SLICE
from stripgen.search.incumbent import Incumbent
from stripgen.search.primal.diving import Diver

# At first a piece may be worth this share of the top height more than was guessed.
_MARGIN = 0.006

_FEWER = (0, 0.05, 0.15)

_LP_UNITS, _REST_UNITS = 60 * SLICE, 40 * SLICE


def round_lp(
    lp: LevelLp, root: LevelNode, incumbent: Incumbent, steps: Callable[[Incumbent], Iterator[None]]
) -> Iterator[None]:
    """Again and again, while that keeps half of the pieces. `lp` is aimed at a good guess."""
    problem, effort, diver = lp.problem, lp.effort, Diver(lp, incumbent, 0)
    guess = lp.centre[: len(lp.demands)].copy()
    for turn in count():
        lp.cap(guess + _MARGIN * problem.heights[0] * 2 ** min(turn, 8))
        until = effort.spent + _LP_UNITS
        while True:
            solved = lp.relax(lp.demands, root, incumbent.cutoff, effort.spent + 4 * SLICE)
            incumbent.prove(min(solved.duals.bound, incumbent.cost))
            yield
            if solved.settled or effort.spent >= until:
                break
        # The levels of an LP with fractional counts often leave a rest that needs the wrong ones.
        node = root
        while turn and effort.spent < until and (split := tier_to_split(solved.counts, lp.rises)):
            node, solved = _better_part(lp, node, split, incumbent.cutoff, diver.random)
            yield
        # Later turns keep a few levels less, so that each leaves other pieces.
        fewer = diver.random.choice(_FEWER) * (turn > 0)
        whole = [
            (pattern, int(use + 1e-6) - (diver.random.random() < fewer))
            for pattern, use in solved.uses.items()
        ]
        kept = diver.fix(
            diver.start(root.least), root.least, [each for each in whole if each[1] > 0]
        )
        if 2 * kept.demands.sum() > problem.pieces:
            return
        if not kept.demands.any():
            incumbent.offer_levels(tally(kept.levels))
            continue
        part = Part.of(problem, dict(enumerate(kept.demands.tolist())))
        until = effort.spent + _REST_UNITS
        rest = Incumbent(part.problem, first_plan(part.problem))
        for _ in chain(steps(rest), [None]):
            if kept.height + rest.cost <= incumbent.cutoff:
                incumbent.offer_levels(tally([*kept.levels, *part.to_whole(rest.levels).items()]))
            yield
            if effort.spent >= until or kept.height + rest.bound > incumbent.cutoff:
                break


def _better_part(
    lp: LevelLp, node: LevelNode, split: tuple[int, int], cutoff: int, draw: random.Random
) -> tuple[LevelNode, LevelRelaxation]:
    """By their LPs, and a little by chance."""
    parts = [
        (part, lp.relax(lp.demands, part, cutoff, lp.effort.spent + 4 * SLICE))
        for part in node.split(*split)
    ]
    noise = 0.3 * float(lp.rises[split[0]])
    return min(parts, key=lambda each: each[1].objective + draw.uniform(0, noise))
