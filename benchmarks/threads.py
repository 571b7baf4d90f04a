"""What more threads gain, and that they prove nothing wrong.

    python benchmarks/threads.py atp FOLDER [THREADS [SEEDS]]
    python benchmarks/threads.py agreement [ORDERS [THREADS]]

It prints a Markdown table, and exits with 1 if what the part's docstring says does not hold.
Keep the machine idle. For the thread sanitizer, install with `CC="cc -g -fsanitize=thread"`, and
run `agreement` with `LD_PRELOAD=$(cc -print-file-name=libtsan.so)`.
"""

import random
import sys

import peer
from peer import header, row

import stripgen
from stripgen import Instance, Item


def atp(folder: str, threads: str = "2", seeds: str = "2") -> bool:
    """Proofs that take one thread from 1 to 10 s take them at most 0.65 of that."""
    header("instance", "seed", "one thread (s)", f"{threads} threads (s)")
    totals = [0.0, 0.0]
    with stripgen.Session() as session:
        for instance in map(stripgen.read, peer.atp(folder)):
            for seed in range(int(seeds)):
                alone = session.solve(instance, threads=1, time_limit=10, seed=seed)
                if alone.status == "optimal" and alone.seconds > 1:
                    shared = session.solve(instance, threads=int(threads), time_limit=10, seed=seed)
                    totals = [totals[0] + alone.seconds, totals[1] + shared.seconds]
                    row(instance.name, seed, f"{alone.seconds:.2f}", f"{shared.seconds:.2f}")
    row("all", "", *(f"{each:.1f}" for each in totals))
    print(f"\nratio: {totals[1] / totals[0]:.2f}")
    return totals[1] <= 0.65 * totals[0]


def drawn(seed: int) -> Instance:
    """Hard enough that more threads start, which on tiny orders they never do."""
    draw = random.Random(seed).randint
    roll, most, rule = draw(100, 1_000), draw(2, 9), ({}, {"rotate": True}, {"stack": True})
    types = draw(*((25, 45), (15, 25), (8, 14))[seed % 3])
    items = [
        Item(draw(roll // 20, roll // 2), draw(20, roll // 2), draw(1, most)) for _ in range(types)
    ]
    return Instance(roll, items, **rule[seed % 3])


def agreement(orders: str = "150", threads: str = "4") -> bool:
    """No bound of one thread or of several is above the plan of the other."""
    header("orders", "proved by both", "of those, in over 0.1 s", "disagreements")
    proved = slow = wrong = 0
    with stripgen.Session() as session:
        for instance in map(drawn, range(int(orders))):
            pair = [session.solve(instance, threads=n, time_limit=2) for n in (1, int(threads))]
            both = all(each.status == "optimal" for each in pair)
            proved, slow = proved + both, slow + (both and pair[1].seconds > 0.1)
            if max(each.lower_bound for each in pair) > min(each.height for each in pair):
                wrong += 1
                print(instance, file=sys.stderr)
    row(int(orders), proved, slow, wrong)
    return not wrong


if __name__ == "__main__":
    parts = {part.__name__: part for part in (atp, agreement)}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    sys.exit(not parts[sys.argv[1]](*sys.argv[2:]))
