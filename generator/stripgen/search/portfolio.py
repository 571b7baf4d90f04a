"""The methods of the search: what each supports, where it suits, and its share of the effort.

`STRIPGEN_OFF` switches any of them off by its name. docs/search.md has what each gains.
"""

import logging
import math
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

from stripgen.problem.features import (
    LEVELS,
    LEVELS_FROM_STOCK,
    PLAIN,
    SAWING,
    SLITTING,
    Feature,
    unsupported,
)
from stripgen.search.branch.covers import (
    bound_by_covers,
    bound_by_theta,
    if_covers_decide,
    suits_covers,
    walk_covers,
)
from stripgen.search.branch.models import Models
from stripgen.search.colgen.lp import LpFailureError
from stripgen.search.effort import Effort, take_turns
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import multicover
from stripgen.search.level_search import LevelSearch
from stripgen.search.primal.annealing import turns_only
from stripgen.search.primal.belief_propagation import propagate_beliefs
from stripgen.search.primal.orientation import orient, orientable
from stripgen.search.primal.widening import WINDOW
from stripgen.search.roll_search import RollSearch
from stripgen.search.setup_search import SetupSearch
from stripgen.search.state import (
    FEW_PIECES,
    FEW_TYPES,
    MANY_TYPES,
    MOST_LP_TYPES,
    Search,
    Steps,
    is_off,
)
from stripgen.search.stock.subsets import MOST_PAIRS, pairs

_log = logging.getLogger(__name__)

_S = TypeVar("_S", bound=Search)

_ACROSS = LEVELS_FROM_STOCK | {Feature.THREE_STAGES}

FIRST = math.inf
"""The share of a method that runs to its end before the others begin."""


class Method(NamedTuple, Generic[_S]):
    """It is off for a problem with a feature that it does not support, or where its share is 0."""

    name: str
    supports: Set[str]
    steps: Callable[[_S], Iterator[None]]
    share: Callable[[_S], float]


def _within(search: Search) -> Steps:
    return lambda own, models: search_steps(
        own, search.effort, search.seed, models, leads=search.leads
    )


def _few(search: Search) -> bool:
    return len(search.problem.types) <= FEW_TYPES


def _priced(search: Search) -> bool:
    return len(search.problem.types) <= MANY_TYPES


def _lp_leads(search: LevelSearch) -> bool:
    """Under plain rules. With large quantities it does so for more types: rounding loses little."""
    return _few(search) or bool(search.high_multiplicity and search.height_table)


def _cut_lp(search: LevelSearch) -> float:
    """The share of the tree with cuts. Where its table is not complete, it only guides beams."""
    if not search.height_table:
        return 0
    if search.problem.rules.stack:
        return 20 if search.height_table.complete else 1
    return 20 if _few(search) else 8 if _lp_leads(search) else 3 * search.leads


def _level_beams(search: LevelSearch) -> float:
    """A beam over thousands of levels of many types is slow, and rounding does better."""
    if search.height_table and not search.height_table.complete:
        return 6
    if not (search.problem.rules.stack or _lp_leads(search)):
        return 0.1 * _cut_lp(search)
    return _cut_lp(search) / (4 if _rounding(search) else 1)


def _wanted(search: LevelSearch) -> bool:
    """Where the LP with cuts leads, other threads keep to it: it leaves the interpreter free."""
    return search.leads or not (search.height_table and _lp_leads(search))


def _lp(search: LevelSearch) -> float:
    """The share of the tree on the plain LP."""
    problem, plain = search.problem, search.problem.rules.plain
    if plain and search.height_table:
        # With one tier, the tree with cuts has next to nothing to split on.
        share = _cut_lp(search) / (16 if len(problem.heights) > 1 else 1)
        return share if search.leads and search.program else 0
    if plain and _lp_leads(search):
        # One thread's tree is enough for the proof, so the others' are there for their plans.
        return 11 if search.leads else 0.7
    if not (_priced(search) and search.leads and search.pricer.complete):
        return 0
    if plain:
        return 3
    # Counts say less about a plan with stacks, so there the tree is mostly for small orders.
    return 1.25 if problem.rules.stack and problem.pieces > 50 else 11


def _whole_model(search: LevelSearch) -> float:
    """It settles as much as the tree with stacks, and far less than one with cuts or a program."""
    rules, share = search.problem.rules, bool(search.models) * _lp(search)
    if rules.plain and search.height_table:
        return bool(search.models) * _cut_lp(search) / 40
    return share / (1 if rules.stack else 12 if rules.plain and search.program else 3)


def _dives(search: LevelSearch) -> float:
    """Under rules they give the best plans, unless beams do, or stacks are too deep to price."""
    if search.problem.rules.plain or not (_priced(search) and _wanted(search)):
        return 0
    return 2 if search.height_table else 5 if search.pricer.complete else 0.3


def _rounding(search: LevelSearch) -> float:
    problem = search.problem
    suits = search.leads and problem.rules.plain and FEW_TYPES < len(problem.types) <= MOST_LP_TYPES
    return 8 * (suits and (_lp_leads(search) or bool(problem.pieces < 2.6 * search.least[-1])))


def _neighbourhoods(search: LevelSearch) -> float:
    """It gives the best plans of many types, but for beams over free widths."""
    rules = search.problem.rules
    if rules.plain and rules.trim and not _lp_leads(search):
        return 2 if search.widens else 4
    return _wanted(search)


def _widening(search: LevelSearch) -> float:
    """Where pieces repeat, the LP with cuts has few rows, and its beams do better."""
    problem = search.problem
    if not _lp_leads(search):
        return search.widens * (2 if _rounding(search) else 5)
    return 3 * (search.widens and search.leads and problem.mostly_different)


def _smoothed(search: LevelSearch) -> float:
    """On a long list it comes after the beams over free widths, as its table is large."""
    if _lp_leads(search):
        return 0.4 * _wanted(search)
    if search.widens and search.problem.pieces > WINDOW:
        return 0
    return 1.3 if _priced(search) else 2


def _descent(search: LevelSearch) -> float:
    """It gains most where pieces turn and nearly all differ, as the LP is then slow."""
    problem = search.problem
    leads = problem.turns and problem.mostly_different
    suits = problem.pieces <= FEW_PIECES and (_few(search) or not search.widens)
    return suits * (5 if leads else _wanted(search))


def _one_roll(search: RollSearch) -> float:
    """It leads where all stock is equally wide, and either long or too little for first fit."""
    if search.problem.endless:
        return 0
    if len({s.width for s in search.problem.supplies}) > 1:
        return 0.5
    return 16 if all(search.pricer.long) else 0.5 if search.incumbent.plan else 4


def _recreation(search: RollSearch) -> float:
    """It gives the best plans of sawn sheets. On a roll it only improves what others find."""
    return 4 if search.problem.seeks_rest else 2 if search.problem.rules.sawn else 1.5


def _roll_lp(search: RollSearch) -> float:
    """Mixed levels are priced only up to a sheet's or a table's length."""
    problem = search.problem
    if not (_priced(search) and problem.rules.mixed):
        return _priced(search)
    limited = problem.rules.max_height or not any(each.rate for each in problem.supplies)
    return 3 if limited and search.pricer.complete else 0


def _roll_dives(search: RollSearch) -> float:
    """The pricer of mixed levels keeps no other rule, and pays only where pieces repeat."""
    problem, rules = search.problem, search.problem.rules
    if not rules.mixed:
        return 3 * _priced(search)
    kept = rules.trim and not (rules.max_lanes or rules.max_cut_lengths)
    return _roll_lp(search) * (kept and problem.pieces > 8 * len(problem.types))


def _multicover(search: RollSearch) -> float:
    """Dives reach the bound on one size of sheet. With several, they end on a poor mix."""
    problem = search.problem
    sheets = all(s.cost and not s.rate and problem.is_plentiful(s) for s in problem.supplies)
    sheets &= max(problem.pieces, *(s.cost for s in problem.supplies)) <= multicover.LARGEST
    suits = sheets and len(problem.supplies) > 1 and _few(search) and not problem.rules.rigid
    repeats = problem.pieces > 8 * len(problem.types)
    return 3 * _roll_dives(search) if suits and repeats and not any(search.pricer.long) else 0


ON_ONE_ROLL: Sequence[Method[LevelSearch]] = (
    Method("knapsack fill", PLAIN, LevelSearch.fill, lambda s: 0 if _priced(s) else FIRST),
    Method(
        "the smoothed LP",
        PLAIN,
        LevelSearch.cool_once,
        lambda s: FIRST if s.leads and not _few(s) else 0,
    ),
    Method(
        "runs",
        LEVELS,
        LevelSearch.runs,
        lambda s: 4 * (s.problem.rules.stack and s.leads and _priced(s)),
    ),
    Method("beams over free widths", PLAIN, LevelSearch.widening, _widening),
    Method("the tree with cuts", LEVELS, LevelSearch.tree_with_cuts, _cut_lp),
    Method("beams over levels", LEVELS, LevelSearch.level_beams, _level_beams),
    Method("the tree", LEVELS, LevelSearch.tree, _lp),
    Method("the whole model", LEVELS, LevelSearch.whole_model, _whole_model),
    Method("rounding", PLAIN, lambda s: s.rounding(_within(s)), _rounding),
    Method("dives", LEVELS, LevelSearch.dives, _dives),
    Method("neighbourhood search", LEVELS, LevelSearch.neighbourhoods, _neighbourhoods),
    Method(
        "the smoothed LP",
        PLAIN,
        LevelSearch.smoothed_lp,
        _smoothed,
    ),
    Method("descent", PLAIN, LevelSearch.descent, _descent),
    Method(
        "belief propagation",
        PLAIN,
        lambda s: propagate_beliefs(s.incumbent, s.effort, s.seed),
        lambda s: 8 * turns_only(s.problem),
    ),
    Method(
        "walks among covers",
        PLAIN,
        lambda s: if_covers_decide(
            s.incumbent, s.effort, walk_covers(s.incumbent, s.effort, s.seed)
        ),
        lambda s: 4 * suits_covers(s.problem),
    ),
    Method(
        "vertex covers",
        PLAIN,
        lambda s: if_covers_decide(s.incumbent, s.effort, bound_by_covers(s.incumbent, s.effort)),
        lambda s: 16 * (s.leads and suits_covers(s.problem)),
    ),
    Method(
        "theta",
        PLAIN,
        lambda s: if_covers_decide(s.incumbent, s.effort, bound_by_theta(s.incumbent, s.effort)),
        lambda s: 8 * (s.leads and suits_covers(s.problem)),
    ),
    Method(
        "annealing",
        LEVELS,
        LevelSearch.annealing,
        lambda s: _wanted(s) and not s.problem.rules.plain,
    ),
    Method(
        "orienting",
        PLAIN,
        lambda s: orient(s.incumbent, s.effort, s.seed),
        lambda s: (2 if _few(s) else 8) * orientable(s.problem),
    ),
    Method(
        "fewer rules",
        LEVELS,
        lambda s: s.fewer_rules(_within(s)),
        lambda s: 0 if s.problem.rules.plain else 0.3 * _wanted(s) if _few(s) else 5,
    ),
)

FROM_STOCK: Sequence[Method[RollSearch]] = (
    Method(
        "the rack",
        LEVELS_FROM_STOCK,
        RollSearch.rack_first,
        lambda s: FIRST if _priced(s) and s.rack else 0,
    ),
    Method(
        "one endless roll",
        _ACROSS,
        lambda s: s.one_roll(_within(s)),
        _one_roll,
    ),
    Method("the tree over rolls", SAWING, RollSearch.tree, _roll_lp),
    Method("dives over rolls", SAWING, RollSearch.dives, _roll_dives),
    Method(
        "the stock model",
        LEVELS_FROM_STOCK,
        RollSearch.whole_model,
        lambda s: (0.1 if _multicover(s) else 0.5) * (_priced(s) and bool(s.models)),
    ),
    Method("multicover", SAWING, RollSearch.multicover, _multicover),
    Method(
        "subsets",
        SAWING,
        RollSearch.subsets,
        lambda s: 8 * (s.problem.rules.sawn and s.leads and pairs(s.problem) <= MOST_PAIRS),
    ),
    Method(
        "cross-sections",
        _ACROSS,
        RollSearch.sections,
        lambda s: 4 * (s.problem.endless and s.leads and _priced(s)),
    ),
    Method(
        "ruin and recreate",
        SAWING,
        RollSearch.recreation,
        _recreation,
    ),
    Method(
        "a population",
        _ACROSS,
        RollSearch.population,
        lambda s: 6 * (s.problem.endless and _few(s)),
    ),
    Method(
        "a larger rest",
        SAWING,
        RollSearch.larger_rest,
        lambda s: s.problem.seeks_rest,
    ),
    Method(
        "fewer stages",
        SAWING,
        lambda s: s.fewer_stages(_within(s)),
        lambda s: s.problem.rules.sawn * (1 if s.problem.paid_whole else 5),
    ),
)

WITH_SETUPS: Sequence[Method[SetupSearch]] = (
    Method("the material", SLITTING, lambda s: s.material(_within(s)), lambda s: 2),
    Method("the setups model", SLITTING, SetupSearch.whole_model, lambda s: 0.5 * bool(s.models)),
    Method(
        "fewer settings", SLITTING, SetupSearch.fewer_settings, lambda s: 6 * s.has(sheets=False)
    ),
    Method(
        "repeated sheets",
        SLITTING,
        lambda s: s.repeats(_within(s)),
        lambda s: 4 * s.has(sheets=True),
    ),
)

PARTS = ("cuts", "the dynamic program")
"""What the tree on one roll can do without. Their own classes say what they support."""


def search_steps(
    incumbent: Incumbent,
    effort: Effort,
    seed: int = 0,
    models: Models | None = None,
    *,
    leads: bool = True,
) -> Iterator[None]:
    """The whole search of one thread.

    It ends with a proof, when a solver has said all that it can, or when no method is left.
    """
    if incumbent.problem.endless and _supported(ON_ONE_ROLL, incumbent):
        yield from run(ON_ONE_ROLL, LevelSearch(incumbent, effort, seed, models, leads=leads))
    elif _supported(FROM_STOCK, incumbent):
        yield from run(FROM_STOCK, RollSearch(incumbent, effort, seed, models, leads=leads))
    elif _supported(WITH_SETUPS, incumbent):
        yield from run(WITH_SETUPS, SetupSearch(incumbent, effort, seed, models, leads=leads))


def run(methods: Sequence[Method[_S]], search: _S) -> Iterator[None]:
    """Let the methods that are on take turns, the first turns in their order."""
    if search.incumbent.proved:
        return
    on = (each for each in _supported(methods, search.incumbent) if not is_off(each.name))
    shares = {_logged(each, search): share for each in on if (share := each.share(search))}
    for _ in take_turns(shares, search.effort):
        yield
        if search.incumbent.proved or search.exhausted:
            return


def _supported(methods: Sequence[Method[_S]], incumbent: Incumbent) -> list[Method[_S]]:
    return [each for each in methods if not unsupported(incumbent.problem, each.supports)]


def _logged(method: Method[_S], search: _S) -> Iterator[None]:
    """A method's steps, with a line in the log for each that gains something."""
    incumbent = search.incumbent
    before = incumbent.cost, incumbent.bound
    # Nothing that was proved rests on the LP solver, and the other methods go on without it.
    with suppress(LpFailureError):
        for _ in method.steps(search):
            if before != (after := (incumbent.cost, incumbent.bound)):
                _log.info("%s: plan %d, bound %d, in scaled units", method.name, *after)
            yield
            before = incumbent.cost, incumbent.bound
