"""Branch and bound: the one tree, for any branching rule. It can record its proof."""

import heapq
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from stripgen.search.colgen.duals import Duals

N = TypeVar("N")
"""A node: a set of plans."""

NEVER = 1 << 200
"""The bound of a node that holds no plan."""

MOST_OPEN = 60_000
"""With so many open branches a tree goes depth first, so that its memory stays in bounds."""

Reason: TypeAlias = tuple[str, int, int]
"""A split as a certificate names it: its kind and two numbers."""


@dataclass(eq=False)
class Proof:
    """Why no plan in a node is below `bound`: by `duals`, or with None by the node's counts.

    If it was split, its `parts` may prove more.
    """

    bound: int
    duals: Duals | None = None
    split: Reason | None = None
    parts: Sequence["Proof"] = ()

    def needed(self, bound: int) -> Iterator[Reason | Duals | None]:
        """In preorder, the least of it that proves `bound`: splits, and at each end its duals."""
        pending = [self]
        while pending:
            if (proof := pending.pop()).split and proof.bound < bound:
                yield proof.split
                pending += reversed(proof.parts)
            else:
                yield proof.duals


@dataclass(eq=False)
class Branch(Generic[N]):
    """A node in the tree, with the best bound that it has or has inherited.

    A rule may make it the `anchor` of itself and of all its parts, for the tree to start anew from.
    """

    node: N
    bound: int
    depth: int
    proof: Proof
    anchor: "Branch[N] | None" = None

    @property
    def forgotten(self) -> bool:
        """Whether the tree has started anew from its anchor, which has then let go of itself."""
        return bool(self.anchor and not self.anchor.anchor)


class Split(NamedTuple, Generic[N]):
    """Nodes that between them hold every plan of one node that is up to the cutoff."""

    reason: Reason
    parts: Sequence[N]


class Rule(Protocol[N]):
    """How nodes of one kind are bounded and split."""

    def floor(self, node: N) -> int:
        """The bound that a node's counts give by themselves."""

    def expand(self, tree: "Tree[N]", branch: Branch[N]) -> Generator[None, None, Split[N] | None]:
        """Give `tree.tighten` what it proves. If the tree `wants` it still, split it or give up."""


class Tree(Generic[N]):
    """Best bound first, then deepest. Plans cost multiples of `step`, and the cutoff only falls.

    Every plan up to the cutoff is in a branch that is open, that it is `working` on, or that is
    one of the `leaves`, which the rule could not split. If it `records`, the root's proof keeps
    those of all branches. Several threads may grow it, each by a rule of its own.
    """

    def __init__(
        self, rule: Rule[N], root: N, cutoff: Callable[[], int], step: int, *, records: bool = False
    ) -> None:
        self.rule, self.cutoff, self.step, self.records = rule, cutoff, step, records
        self.leaves: list[Branch[N]] = []
        self.expanded, self.lock = 0, threading.RLock()
        self._open: list[tuple[int, int, int, Branch[N]]] = []
        self._deep: list[Branch[N]] = []
        self._numbers = count(0, -1)
        self.working: list[Branch[N]] = []
        self.root = self.open(root, 0, 0)

    @property
    def bound(self) -> int:
        """What the tree proves."""
        with self.lock:
            left = (*self.working, *self.leaves, *self._deep, *self.best_open(1))
        return min([self.cutoff() + self.step, *(each.bound for each in left)])

    @property
    def growing(self) -> bool:
        """Whether an open branch could hold a better plan."""
        return any(map(self.wants, [*self._deep, *self.best_open(1)]))

    @property
    def stuck(self) -> bool:
        """Whether the least bound is a leaf's, so that growing cannot raise it."""
        return any(leaf.bound <= self.bound for leaf in self.leaves)

    def wants(self, branch: Branch[N]) -> bool:
        """Whether a branch could hold a better plan that no other holds."""
        return branch.bound <= self.cutoff() and not branch.forgotten

    def best_open(self, number: int) -> list[Branch[N]]:
        """The open branch of least bound, and others that are near it."""
        return [entry[-1] for entry in self._open[:number]]

    def open(self, node: N, bound: int, depth: int, anchor: Branch[N] | None = None) -> Branch[N]:
        """Add a node in which no plan is below `bound`."""
        floor = self.rule.floor(node)
        branch = Branch(node, max(bound, floor), depth, Proof(floor), anchor)
        if self.wants(branch):
            with self.lock:
                if len(self._open) < MOST_OPEN:
                    heapq.heappush(self._open, (branch.bound, -depth, next(self._numbers), branch))
                else:
                    self._deep.append(branch)
        return branch

    def reopen(self) -> None:
        """Give each leaf another try."""
        with self.lock:
            self._deep += self.leaves
            self.leaves = []

    def restart(self, branch: Branch[N]) -> bool:
        """Forget how its anchor was split. False if that has been done already."""
        with self.lock:
            if not (anchor := branch.anchor) or branch.forgotten:
                return False
            self.open(anchor.node, anchor.bound, anchor.depth)
            anchor.anchor = None
            self._open = [entry for entry in self._open if not entry[-1].forgotten]
            heapq.heapify(self._open)
            self.leaves = [each for each in self.leaves if not each.forgotten]
            return True

    def tighten(self, branch: Branch[N], duals: Duals) -> None:
        """Take the bound that `duals` prove for a branch."""
        bound, proof = -(-duals.bound // self.step) * self.step, branch.proof
        branch.bound = max(branch.bound, bound)
        if self.records and (bound > proof.bound or proof.duals is None):
            proof.bound, proof.duals = max(proof.bound, bound), duals

    def grow(self, rule: Rule[N] | None = None) -> Generator[None, None, Branch[N] | None]:
        """Work on the most promising branch, if any, and return it: dropped, split, or a leaf."""
        with self.lock:
            # In this order, as another thread may lower the cutoff at any moment.
            self._deep = list(filter(self.wants, self._deep))
            if not self.growing:
                return None
            branch = self._deep.pop() if self._deep else heapq.heappop(self._open)[-1]
            self.working.append(branch)
        split = yield from (rule or self.rule).expand(self, branch)
        with self.lock:
            if split and self.wants(branch):
                parts = [
                    self.open(part, branch.bound, branch.depth + 1, branch.anchor)
                    for part in split.parts
                ]
                if self.records:
                    branch.proof.split, branch.proof.parts = split.reason, [p.proof for p in parts]
            elif self.wants(branch):
                self.leaves.append(branch)
            self.working.remove(branch)
            self.expanded += 1
        return branch
