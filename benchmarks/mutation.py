"""Break the code that proofs rest on, one small change at a time, and see whether a test fails.

    python benchmarks/mutation.py                 every change
    python benchmarks/mutation.py --share 0.2     a seeded sample
    python benchmarks/mutation.py tree price.c    only files with these words in their path
    python benchmarks/mutation.py --only _sized   only the functions with these names
    python benchmarks/mutation.py --again         only what is new, or was missed with no reason

It works in a temporary copy, on one core, and needs `fork` and a C compiler. Changes to C run under
GCC's address sanitizer, so that a step past an array is caught. Outcomes are added to a log.
`mutation_harmless.toml` says why each missed change is harmless; the exit status is 1 if one has
no reason there.

To add a file, name it in `TESTS` with its test files, and put their slow tests in `SLOW`.
"""

import argparse
import gc
import importlib
import json
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import NamedTuple

import pytest
from mutation_changes import Change, changes_in

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = Path("generator", "stripgen")
REASONS = Path(__file__).with_name("mutation_harmless.toml")

# Each file's tests. They must run its code in their own process, where the change is made.
_PRICING = ["search/test_pricing.py", "search/test_kernels.py", "search/test_knapsack.py"]
_RULES = "problem/test_cutting_rules.py"
_CUTS = ["search/test_cuts.py"]
_TREE, _SETTLING = ["search/test_tree.py"], ["search/test_settling.py"]
_SAWN, _SETUPS = ["search/test_sawn_bounds.py"], ["search/test_setup_bounds.py"]
TESTS = {
    "problem/bounds.py": ["problem/test_bounds.py", _RULES],
    "problem/cost_bounds.py": _SETUPS,
    "problem/material.py": _SETUPS,
    "problem/counts.py": ["problem/test_bounds.py", _RULES],
    "problem/reductions.py": ["problem/test_reductions.py", _RULES],
    "problem/rules.py": [_RULES],
    "problem/stacking.py": [_RULES],
    "problem/subsets.py": ["problem/test_subsets.py"],
    "search/incumbent.py": ["search/test_incumbent.py"],
    "search/colgen/pricing.py": _PRICING[:1],
    "search/colgen/enumeration.py": _PRICING[:1],
    "search/colgen/dual_bound.py": _PRICING[:1],
    "search/colgen/duals.py": [*_PRICING[:1], *_TREE],
    "search/colgen/nodes.py": [*_PRICING[:1], *_SETTLING],
    "search/colgen/generation.py": _TREE,
    "search/tree.py": _TREE,
    "search/colgen/cuts.py": _CUTS,
    "search/branch/covers.py": ["search/test_covers.py"],
    "search/branch/theta.py": ["search/test_theta.py"],
    "search/kernel/cover.c": ["search/test_covers.py"],
    "search/branch/cut_tree.py": ["search/test_cut_tree.py"],
    "search/branch/settling.py": _SETTLING,
    "search/branch/models.py": ["search/test_models.py", *_SETTLING],
    "search/branch/branching.py": _SETTLING,
    "search/setup_search.py": _SETUPS,
    "search/stock/subsets.py": _SAWN,
    "search/kernel/mixed.c": _SAWN,
    "search/kernel/frontier.h": _PRICING,
    "search/kernel/price.c": _PRICING,
    "search/kernel/enumerate.c": _PRICING,
    "search/kernel/appraisal.h": _CUTS,
    "search/kernel/charged.h": _CUTS,
    "search/kernel/cuts.h": _CUTS,
    "search/kernel/beam.c": ["search/test_beam.py"],
    "search/kernel/lanes.c": ["search/test_lanes.py"],
    "formulations/columns.py": _SETUPS,
    "formulations/setups.py": _SETUPS,
    "formulations/modelrun.py": ["formulations/test_solver_bounds.py", "search/test_models.py"],
    "runtime/parent/ledger.py": ["runtime/test_ledger.py"],
    "checkers/plans.py": ["api/test_checker_rules.py", "api/test_checker.py", "api/test_stock.py"],
    "certificate.py": [
        f"certificates/test_{name}.py"
        for name in ("input", "sizes", "steps", "soundness", "stock", "sawn")
    ],
}

# Tests in those files that are left out, since each missed change would wait for them.
SLOW = {
    "test_any_value_anywhere_is_refused_or_proves_no_more",
    "test_any_bytes_anywhere_are_refused_or_prove_no_more",
    "test_the_checker_runs_by_itself_on_a_stored_certificate",
    "test_no_alteration_proves_too_much",
    "test_genuine_ones_hold_and_no_alteration_proves_too_much",
    "test_a_roll_counts_by_its_length_where_its_knapsack_is_too_slow",
    "test_a_run_proves_its_cost",
    "test_too_little_stock_is_still_told",
    "test_the_script_reads_what_convert_writes",
    "test_whatever_the_values_an_exact_search_finds_the_optimum_and_nothing_lower",
    "test_a_node_is_refuted_only_if_no_plan_has_so_few_levels",
    "test_a_method_alone_keeps_the_rules_and_stays_below_the_optimum",
    "test_large_quantities_take_few_patterns_and_do_as_well_as_stacks",
    "test_the_three_stage_model_by_itself_equals_brute_force",
    "test_of_equal_sheets_the_largest_rest_is_left",
    "test_a_named_model_narrows_what_sheets_leave_open_and_says_so",
    "test_a_run_certifies_its_sheets_and_the_script_agrees",
    "test_compressed_widths_fit_as_before",
}

# Of a file that does more than carry proofs, only these functions are changed.
ONLY = {
    "search/branch/theta.py": ("stable_bound",),
    "search/branch/covers.py": ("bound_by_covers", "bound_by_theta", "_graph_of"),
    "search/branch/cut_tree.py": ("CutTree.steps", "CountsAndSpans.expand", "by_count"),
    "search/colgen/cuts.py": ("CutLp.solve", "CutLp.proof", "CutLp._posed"),
    "search/kernel/cover.c": ("list_choices", "levels_for", "pass_on", "search_covers"),
    "search/kernel/appraisal.h": ("round_duals", "appraise", "loss_of", "next_slots"),
    "problem/cost_bounds.py": ("first_bound", "least_setups"),
    "search/setup_search.py": (
        *("SetupSearch.first_bound", "SetupSearch.material", "SetupSearch.material.search"),
    ),
    "formulations/setups.py": ("build", "build.decode", "_columns"),
    "formulations/modelrun.py": (
        *("Built.absolute_gap", "refuse_if_inexact", "run", "_Relay.bounded", "Built.overshoot"),
    ),
}

# A test that takes this many times its usual CPU time, and a second more, has failed.
_PATIENCE = 4
_MEMORY = 4 << 30
_SANITIZED = "libasan" in os.environ.get("LD_PRELOAD", "")


def changes_of(root: Path, file: str) -> list[Change]:
    path = root / PACKAGE / file
    every = changes_in(path.read_bytes(), path.suffix)
    return [each for each in every if file not in ONLY or each.function in ONLY[file]]


class Passed(NamedTuple):
    """A test's CPU time, and the lines that it ran of the traced file."""

    seconds: float
    lines: list[int]


class Runner:
    """A pytest plugin. The tests are collected once, and each change is tried in a fork."""

    def __init__(self, copy: Path, wanted: dict[str, list[Change]], log: Path) -> None:
        self.copy, self.wanted, self.log = copy, wanted, log
        self.kernel = copy / PACKAGE / "search" / "kernel"
        self.failed = False

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.failed |= report.failed

    def pytest_report_teststatus(self) -> tuple[str, str, str]:
        return "", "", ""

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Iterator[None]:
        try:
            return (yield)
        except Exception:
            # A report would cost more than the test.
            os._exit(1)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        self._compile(sorted(self.kernel.glob("*.c")))
        quick = [item for item in session.items if item.name.split("[")[0] not in SLOW]
        for file, changes in self.wanted.items():
            paths = [self.copy / "tests" / name for name in TESTS[file]]
            self._try_all(file, changes, [item for item in quick if item.path in paths])
        return True

    def _try_all(self, file: str, changes: list[Change], tests: list[pytest.Item]) -> None:
        path = self.copy / PACKAGE / file
        source, functions = path.read_bytes(), _functions_of(path)
        # A C file is reached through the Python file of the same name, if it has one.
        traced = path.with_suffix(".py")
        failed, usual = self._run(tests, {}, {}, traced)
        if failed or not tests:
            pytest.exit(f"{failed.nodeid if failed else file} fails with no change", 2)
        tests = [test for test in tests if usual[test].lines or not traced.exists()]
        catches: Counter[pytest.Item | None] = Counter()
        for change in changes:
            started, codes, covering = _cpu_seconds(), {}, tests
            if change.lines:
                new = _codes(compile(change.applied(source), path, "exec"))
                codes = {each: new[each.__code__.co_qualname] for each in functions}
                covering = [test for test in tests if set(change.lines) & set(usual[test].lines)]
            elif not self._rebuild(path, change.applied(source)):
                self._record(file, change, "invalid", None, started)
                continue
            # The tests that have caught the most for their cost go first.
            covering.sort(key=lambda test: (0.002 + usual[test].seconds) / (0.02 + catches[test]))
            failed, _ = self._run(covering, codes, usual)
            catches[failed] += 1
            self._record(file, change, "caught" if failed else "missed", failed, started)
        if path.suffix != ".py":
            self._rebuild(path, source)

    def _run(
        self,
        tests: list[pytest.Item],
        codes: dict[FunctionType, CodeType],
        usual: dict[pytest.Item, Passed],
        traced: Path | None = None,
    ) -> tuple[pytest.Item | None, dict[pytest.Item, Passed]]:
        """The first test that fails, hangs or crashes; and those that passed before it."""
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                if not _SANITIZED:  # which reserves terabytes, and has a limit of its own
                    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                for function, code in codes.items():
                    function.__code__ = code
                for test, following in pairwise([*tests, None]):
                    started, lines = time.process_time(), _trace(traced) if traced else set()
                    limit = 1 + _PATIENCE * usual[test].seconds if usual else 300
                    signal.setitimer(signal.ITIMER_PROF, limit)
                    test.ihook.pytest_runtest_protocol(item=test, nextitem=following)
                    if self.failed:
                        break
                    passed = Passed(time.process_time() - started, list(lines))
                    os.write(writing, f"{json.dumps(passed)}\n".encode())
            finally:
                os._exit(0)
        os.close(writing)
        with os.fdopen(reading) as pipe:
            done = dict(zip(tests, [Passed(*json.loads(line)) for line in pipe], strict=False))
        os.waitpid(child, 0)
        return next((test for test in tests if test not in done), None), done

    def _rebuild(self, path: Path, source: bytes) -> bool:
        path.write_bytes(source)
        return self._compile([c for c in self.kernel.glob("*.c") if _includes(c, path)])

    def _compile(self, sources: list[Path]) -> bool:
        def run(*arguments: object) -> bool:
            command = [os.environ.get("CC", "cc"), *map(str, arguments)]
            plain = os.environ | {"LD_PRELOAD": ""}
            done = subprocess.run(command, cwd=self.kernel, env=plain, capture_output=True)
            return not done.returncode

        # Only the first build is worth optimising.
        level = "-O0" if any(self.kernel.glob("*.o")) else "-O3"
        flags = ["-std=c11", level, "-ffp-contract=off", "-fno-trapping-math", "-fPIC"]
        flags += ["-fsanitize=address"] * _SANITIZED
        return run("-c", *flags, *sources) and run(
            "-shared", *self.kernel.glob("*.o"), "-o", "libkernel.so", "-lm"
        )

    def _record(
        self, file: str, change: Change, outcome: str, test: pytest.Item | None, started: float
    ) -> None:
        seconds = round(_cpu_seconds() - started, 2)
        with self.log.open("a", encoding="utf-8") as log:
            print(json.dumps([file, change.name, outcome, test and test.nodeid, seconds]), file=log)


def _includes(file: Path, wanted: Path) -> bool:
    """Whether a C file is the wanted one or includes it, also by way of others."""
    names = re.findall(r'#include "(.+)"', file.read_text(encoding="utf-8"))
    return file == wanted or any(_includes(file.with_name(name), wanted) for name in names)


def _trace(path: Path) -> set[int]:
    """A set that gains each line of a file that is run from now on."""
    name, lines = str(path), set()

    def note(frame: FrameType, *_: object) -> object:
        lines.add(frame.f_lineno)
        return note

    sys.settrace(lambda frame, *_: note if frame.f_code.co_filename == name else None)
    return lines


def _functions_of(path: Path) -> list[FunctionType]:
    """The live functions and methods of a module. Nested ones are part of their code."""
    if path.suffix != ".py":
        return []
    parts = path.with_suffix("").parts
    module = importlib.import_module(".".join(parts[parts.index("stripgen", -5) :]))
    assert module.__file__ == str(path), "the tests must import the copy"
    return [
        each
        for each in gc.get_referrers(vars(module))
        if isinstance(each, FunctionType)
        and each.__code__.co_filename == str(path)
        and "<" not in each.__code__.co_qualname
    ]


def _codes(code: CodeType) -> dict[str, CodeType]:
    codes = {code.co_qualname: code}
    for each in code.co_consts:
        if isinstance(each, CodeType):
            codes |= _codes(each)
    return codes


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


def run(wanted: dict[str, list[Change]], log: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder).resolve()
        for name in ("generator", "templates", "instances", "tests", "docs"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        # In place of this script's folder, whose modules would hide the tests' own.
        sys.path[0] = str(copy / "generator")
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        # A fork cannot clean up after a crash, so its files go where the copy is.
        tempfile.tempdir = folder
        files = sorted({str(copy / "tests" / name) for file in wanted for name in TESTS[file]})
        options = ["-qq", "--assert=plain", f"--basetemp={copy / 'scratch'}"]
        options += [f"-pno:{name}" for name in ("cacheprovider", "faulthandler", "xdist")]
        if status := pytest.main([*options, *files], [Runner(copy, wanted, log)]):
            sys.exit(status)


def restart_under_sanitizer() -> None:
    """Its library must be loaded before all others, so this starts the script again."""
    command = [os.environ.get("CC", "cc"), "-print-file-name=libasan.so"]
    library = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    if _SANITIZED or not Path(library).is_absolute():
        return
    options = "detect_leaks=0:symbolize=0:allocator_may_return_null=1:max_allocation_size_mb=1000"
    options += ":max_malloc_fill_size=1000000"  # so that a cell that was never set is not 0
    os.execve(
        sys.executable, sys.orig_argv, os.environ | {"LD_PRELOAD": library, "ASAN_OPTIONS": options}
    )


def read_log(log: Path) -> dict[tuple[str, str], str]:
    lines = log.read_text(encoding="utf-8").splitlines() if log.exists() else []
    return {(file, name): outcome for file, name, outcome, *_ in map(json.loads, lines)}


def read_reasons() -> dict[tuple[str, str], str]:
    """The kind of each harmless change."""
    stored = tomllib.loads(REASONS.read_text(encoding="utf-8"))
    return {
        (file, name): group["kind"]
        for file, groups in stored.items()
        for group in groups
        for name in group["changes"]
    }


def report(chosen: dict[str, list[Change]], outcomes: dict[tuple[str, str], str]) -> int:
    """Print the counts, and return the number of missed changes that have no reason."""
    reasons = read_reasons()
    total: Counter[str] = Counter()
    kinds: Counter[str] = Counter()
    print(f"{'':32}caught  missed")
    for file, changes in chosen.items():
        counts = Counter(outcomes[file, change.name] for change in changes)
        print(f"{file:32}{counts['caught']:6}{counts['missed']:8}")
        total += counts
    print(f"{'all':32}{total['caught']:6}{total['missed']:8}")
    for file, changes in chosen.items():
        for key in ((file, change.name) for change in changes):
            if outcomes[key] == "missed":
                kinds[reasons.get(key, "no reason")] += 1
                if key not in reasons:
                    print("missed with no reason:", *key)
        names = {change.name for change in changes_of(ROOT, file)}
        for key in (key for key in reasons if key[0] == file):
            if key[1] not in names or outcomes.get(key) == "caught":
                print("reason no longer needed:", *key)
    print("missed, by kind:", ", ".join(f"{kind} {n}" for kind, n in kinds.most_common()) or "none")
    return kinds["no reason"]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("words", nargs="*", help="parts of the paths of the files to change")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="the functions to change")
    parser.add_argument("--share", type=float, default=1.0, help="the share of changes to try")
    parser.add_argument("--seed", type=int, default=0, help="of the sample")
    parser.add_argument("--again", action="store_true", help="skip what is caught or harmless")
    parser.add_argument("--log", type=Path, default=ROOT / "build" / "mutation.jsonl")
    options = parser.parse_args()
    chosen = {
        file: [
            change
            for change in changes_of(ROOT, file)
            if random.Random(f"{options.seed} {change.name}").random() < options.share
            and (not options.only or change.function in options.only)
        ]
        for file in TESTS
        if not options.words or any(word in file for word in options.words)
    }
    if not chosen:
        parser.error(f"no such file; choose from {', '.join(TESTS)}")
    known, reasons = read_log(options.log) if options.again else {}, read_reasons()
    done = {key for key, outcome in known.items() if outcome != "missed" or key in reasons}
    left = {
        file: [c for c in every if (file, c.name) not in done] for file, every in chosen.items()
    }
    if wanted := {file: changes for file, changes in left.items() if changes}:
        if not all(file.endswith(".py") for file in wanted):
            restart_under_sanitizer()
        options.log.parent.mkdir(parents=True, exist_ok=True)
        print(f"{sum(map(len, wanted.values()))} changes; outcomes go to {options.log}", flush=True)
        run(wanted, options.log)
    return int(report(chosen, read_log(options.log)) > 0)


if __name__ == "__main__":
    sys.exit(main())
