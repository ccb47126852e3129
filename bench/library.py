"""Time the Python package beside RC2 and the command, and print Markdown.

usage: library.py small | rounds FORMULA... | whole MAXCERT FORMULA...

Each pair runs in turn, and each run of `rounds` and `whole` in a process of its own.
"""

import multiprocessing
import os
import random
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Any

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import maxcert
from peer import read

SOLVES, BATCH, ROUNDS, LIMIT = 10_000, 500, 100, 10


def megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def small_formula(rng: random.Random, hard: int, soft: int) -> WCNF:
    def clause(length: int) -> list[int]:
        return [var * rng.choice((1, -1)) for var in rng.sample(range(1, 21), length)]

    formula = WCNF()
    formula.extend([clause(3) for _ in range(hard)])
    for _ in range(soft):
        formula.append(clause(rng.randint(1, 3)), weight=rng.randint(1, 9))
    return formula


def incrementally(kind: Any, formula: WCNF) -> int | None:  # noqa: ANN401
    with kind(formula) as solver:
        return None if solver.compute() is None else int(solver.cost)


def small() -> None:
    # RC2 changes its formula, so it goes last.
    ways: dict[str, Callable[[WCNF], int | None]] = {
        "solve": lambda formula: maxcert.solve(formula).cost,
        "Solver": lambda formula: incrementally(maxcert.Solver, formula),
        "RC2": lambda formula: incrementally(RC2, formula),
    }
    print("| hard, soft | RC2, s | `solve` | `Solver` | MB after the first batch, and the last |")
    for hard, soft in (10, 20), (40, 40), (20, 80):
        rng, seconds, memory = random.Random(soft), dict.fromkeys(ways, 0.0), []
        for _ in range(SOLVES // BATCH):
            formulas, costs = [small_formula(rng, hard, soft) for _ in range(BATCH)], set()
            for name, way in ways.items():
                start = time.perf_counter()
                costs.add(tuple(map(way, formulas)))
                seconds[name] += time.perf_counter() - start
            assert len(costs) == 1, "the costs differ"
            memory.append(megabytes())
        ours, theirs, peer = seconds.values()
        ratios = f"{ours / peer:.2f} | {theirs / peer:.2f}"
        print(f"| {hard}, {soft} | {peer:.1f} | {ratios} | {memory[0]:.0f}, {memory[-1]:.0f} |")


def block_and_solve(name: str, path: str) -> tuple[float, list[int], float]:
    """The seconds, the costs, and the megabytes gained after the tenth round."""
    formula, _ = read(Path(path))
    signal.alarm(LIMIT)
    costs: list[int] = []
    start, memory = time.perf_counter(), []
    if name == "maxcert":
        solver = maxcert.Solver(formula)
    elif name == "plain":
        solver = RC2(formula)
    elif len(set(formula.wght)) > 1:
        solver = RC2Stratified(formula, adapt=True, exhaust=True, minz=True, nohard=True)
    else:
        solver = RC2(formula, adapt=True, exhaust=True, minz=True)
    while len(costs) < ROUNDS and (model := solver.compute()) is not None:
        solver.add_clause([-lit for lit in model])
        costs.append(solver.cost)
        memory.append(megabytes())
    return time.perf_counter() - start, costs, memory[-1] - memory[:10][-1] if memory else 0


def apart(job: Callable[..., Any], *arguments: object) -> Any:  # noqa: ANN401
    """None if the alarm ends it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        try:
            return pool.submit(job, *arguments).result()
        except BrokenProcessPool:
            return None


def two_at_a_time(job: Callable[[str], Any], paths: list[str]) -> Iterator[tuple[str, Any]]:
    with ThreadPoolExecutor(2) as pool:
        yield from zip(paths, pool.map(job, paths), strict=True)


def rounds(paths: list[str]) -> None:
    def both(path: str) -> list[Any]:
        return [apart(block_and_solve, name, path) for name in ("maxcert", "plain", "tuned")]

    print("| instance | maxcert, s | the faster RC2, s | MB gained by each |")
    times = []
    for path, (ours, *peers) in two_at_a_time(both, paths):
        peer = min(filter(None, peers), default=None)
        if not (ours and peer):
            print(f"| {Path(path).name} | {ours and ours[0]} | {peer and peer[0]} | |", flush=True)
            continue
        assert ours[1] == peer[1], f"the costs differ on {path}"
        times.append((ours[0], peer[0]))
        cells = f"{ours[0]:.3f} | {peer[0]:.3f} | {ours[2]:.0f}, {peer[2]:.0f}"
        print(f"| {Path(path).name} | {cells} |", flush=True)
    summarise(times)


def solve_file(path: str, certificate: str) -> float | None:
    start = time.perf_counter()
    result = maxcert.solve(path, certificate, time_limit=LIMIT)
    return None if result.status == "bounds" else time.perf_counter() - start


def whole(program: str, paths: list[str]) -> None:
    def both(path: str) -> tuple[float | None, float | None]:
        with tempfile.TemporaryDirectory() as folder:
            ours, start = apart(solve_file, path, f"{folder}/a"), time.perf_counter()
            command = [program, "build", path, "-o", f"{folder}/b", f"--time-limit={LIMIT}"]
            code = subprocess.run(command, capture_output=True).returncode
            return ours, time.perf_counter() - start if code == 0 else None

    pairs = [pair for _, pair in two_at_a_time(both, paths)]
    print("solved by each:", *(sum(pair[side] is not None for pair in pairs) for side in (0, 1)))
    summarise([pair for pair in pairs if None not in pair])


def summarise(times: list[tuple[float, float]]) -> None:
    ratios = [ours / peer for ours, peer in times]
    total = sum(ours for ours, _ in times) / sum(peer for _, peer in times)
    print(f"on {len(times)} that both finish: total {total:.2f}, worst {max(ratios):.2f},")
    slower = sum(ratio > 1 for ratio in ratios)
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}, slower on {slower}")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["small"]:
            small()
        case ["rounds", *paths] if paths:
            rounds(paths)
        case ["whole", program, *paths] if paths:
            whole(program, paths)
        case _:
            sys.exit(__doc__)
