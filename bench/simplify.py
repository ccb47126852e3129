#!/usr/bin/env python3
"""Measures `maxcert simplify` on a folder of instances.

Writes one row for each instance, and prints the time, the cost of the proof, the cost of checking
it and the reduction. With --build it also solves each output, takes the solution back, and compares
its cost with the known optimum. Times are CPU seconds, and include starting and reading.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from statistics import geometric_mean

# A run that takes less than this is repeated, because one reading of it is mostly noise.
NOISY_SECONDS = 0.02
REPEATS = 3
# `build` stops itself at its limit, and gets this much more to do so.
GRACE_SECONDS = 10.0


@dataclass
class Run:
    code: int
    seconds: float
    timed_out: bool
    stdout: str


@dataclass
class Row:
    file: str
    simplify: str = ""
    seconds: float = 0.0
    proof_seconds: float = 0.0
    proof_bytes: int = 0
    veripb: str = ""
    veripb_seconds: float = 0.0
    variables_in: int = 0
    variables_out: int = 0
    clauses_in: int = 0
    clauses_out: int = 0
    literals_in: int = 0
    literals_out: int = 0
    renamed: int = 0
    build: str = ""
    build_seconds: float = 0.0
    cost: str = ""
    optimum: str = ""
    input_build: str = ""
    input_build_seconds: float = 0.0


def run(command: Sequence[str | Path], limit: float) -> Run:
    with tempfile.TemporaryFile("w+") as stdout:
        process = subprocess.Popen(command, stdout=stdout, stderr=subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        timed_out = timer.finished.is_set()
        timer.cancel()
        stdout.seek(0)
        return Run(process.returncode, usage.ru_utime + usage.ru_stime, timed_out, stdout.read())


def steady_run(command: Sequence[str | Path], limit: float) -> Run:
    runs = [run(command, limit)]
    while runs[-1].code == 0 and runs[-1].seconds < NOISY_SECONDS and len(runs) < REPEATS:
        runs.append(run(command, limit))
    return min(runs, key=lambda done: (done.code == 0, done.seconds))


def failure(done: Run) -> str:
    return "timeout" if done.timed_out else f"failed (exit {done.code})"


def build(args: argparse.Namespace, formula: Path) -> tuple[str, Run]:
    command = [args.maxcert, "build", formula, "-q", "-o", os.devnull]
    done = run([*command, "--time-limit", str(args.build)], args.build + GRACE_SECONDS)
    return {0: "solved", 3: "bounds"}.get(done.code, failure(done)), done


def solve_output(args: argparse.Namespace, instance: Path, output: Path, row: Row) -> None:
    row.build, done = build(args, output)
    row.build_seconds = done.seconds
    if "s UNSATISFIABLE" in done.stdout and row.optimum:
        row.build = "wrong optimum"
    if "\nv " not in done.stdout:
        return
    answer = output.with_name("answer")
    answer.write_text(done.stdout)
    back = run([args.maxcert, "reconstruct", instance, output, answer], args.limit)
    if back.code != 0:
        row.build = f"reconstruct {failure(back)}"
        return
    row.cost = back.stdout.splitlines()[1].removeprefix("o ")
    if row.build == "solved" and f"\no {row.cost}\n" not in done.stdout:
        row.build = "another cost"
    elif row.optimum:
        excess = int(row.cost) - int(row.optimum)
        if excess < 0 or (excess > 0 and row.build == "solved"):
            row.build = "wrong optimum"


def measure(args: argparse.Namespace, instance: Path, row: Row, scratch: Path) -> None:
    output, proof, stats = (scratch / name for name in ("out.wcnf", "proof.pbp", "stats.json"))
    command = [args.maxcert, "simplify", instance, "-q", "-o", output, "--stats", stats]
    command += ["--without", args.without] if args.without else []
    plain = steady_run(command, args.limit)
    proved = steady_run([*command, "--proof", proof], args.limit) if plain.code == 0 else plain
    if proved.code != 0:
        row.simplify = failure(proved)
        return
    row.simplify, row.seconds, row.proof_seconds = "done", plain.seconds, proved.seconds
    row.proof_bytes = proof.stat().st_size
    figures = json.loads(stats.read_text())
    before, after = figures["input"], figures["output"]
    row.variables_in, row.variables_out = before["variables"], after["variables"]
    row.clauses_in, row.clauses_out = (size["hard"] + size["soft"] for size in (before, after))
    row.literals_in, row.literals_out = before["literals"], after["literals"]
    row.renamed = figures["renamed"]

    if args.limit_veripb > 0:
        files = [proof.with_suffix(".wcnf"), proof, output]
        checked = steady_run([args.veripb, "--force-checked-deletion", *files], args.limit_veripb)
        is_verified = checked.code == 0 and "VERIFIED OUTPUT EQUIOPTIMAL" in checked.stdout
        row.veripb = "verified" if is_verified else failure(checked)
        row.veripb_seconds = checked.seconds
    if args.build:
        solve_output(args, instance, output, row)
    if args.build and args.build_input:
        row.input_build, done = build(args, instance)
        row.input_build_seconds = done.seconds


def mean(rows: Sequence[Row], ratio: Callable[[Row], float]) -> float:
    return geometric_mean(map(ratio, rows)) if rows else float("nan")


def summarise(rows: Sequence[Row]) -> bool:
    """Prints the figures, and returns whether nothing went wrong."""
    done = [row for row in rows if row.simplify == "done"]
    print(f"simplified: {len(done)} of {len(rows)}")
    if done:
        slowest = max(done, key=lambda row: row.proof_seconds)
        print(f"slowest, with its proof: {slowest.proof_seconds:.2f} s ({slowest.file})")
    print(f"geometric means: simplify takes {mean(done, lambda r: r.seconds):.4f} s")
    print(f"  its proof takes {mean(done, lambda r: r.proof_seconds / r.seconds) - 1:.0%} more")
    verified = [row for row in done if row.veripb == "verified"]
    checking = mean(verified, lambda r: r.veripb_seconds / r.seconds)
    print(f"  checking takes {checking:.1f} times as long as simplify ({len(verified)} verified)")
    for name in ("variables", "clauses", "literals"):
        sizes = [(getattr(row, f"{name}_in"), getattr(row, f"{name}_out")) for row in done]
        shares = sorted(after / before for before, after in sizes if before)
        if shares:
            total = sum(after for _, after in sizes) / sum(before for before, _ in sizes)
            print(f"{name} left: {total:.0%} in all, median {shares[len(shares) // 2]:.0%}")
    solved = [row for row in done if row.build == "solved"]
    if any(row.build for row in done):
        known = sum(bool(row.optimum) for row in solved)
        print(f"build solves {len(solved)} outputs; {known} have a known optimum, and match it")
    if any(row.input_build for row in done):
        both = [row for row in solved if row.input_build == "solved"]
        ratio = mean(both, lambda r: (r.seconds + r.build_seconds) / r.input_build_seconds)
        print(f"build solves {sum(row.input_build == 'solved' for row in done)} inputs")
        print(
            f"on the {len(both)} solved both ways, simplify and build take {ratio:.2f} times build"
        )
    faults = [
        f"{row.file}: {step}: {result}"
        for row in rows
        for step, result in (
            ("simplify", row.simplify),
            ("veripb", row.veripb),
            ("build", row.build),
        )
        if result not in ("", "done", "verified", "solved", "bounds")
    ]
    print("\n".join(faults) or "no failure and no timeout")
    return not faults


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="searched for *.wcnf and *.cnf, which may be compressed")
    add("-o", "--output", type=Path, default=Path("simplify.tsv"), help="the table to write")
    add("--jobs", type=int, default=1, help="instances at a time")
    add("--maxcert", default="target/release/maxcert", help="the program")
    add("--veripb", default="veripb", help="the checker")
    add("--without", help="techniques to switch off")
    add("--limit", type=float, default=60, metavar="SECONDS", help="for simplify")
    add("--limit-veripb", type=float, default=300, metavar="SECONDS", help="0 skips the check")
    add("--build", type=float, metavar="SECONDS", help="solve each output, with this limit")
    add("--build-input", action="store_true", help="with --build, solve each input too")
    add("--optima", type=Path, help="a TSV with the columns file (within the folder) and optimum")
    return parser.parse_args()


def main() -> int:
    args = arguments()
    optima: dict[str, str] = {}
    if args.optima:
        with args.optima.open(newline="") as table:
            optima = {row["file"]: row["optimum"] for row in csv.DictReader(table, delimiter="\t")}
    paths = sorted(path for path in args.folder.rglob("*") if path.is_file())
    instances = [path for path in paths if {".wcnf", ".cnf"} & set(path.suffixes[-2:])]
    if not instances:
        sys.exit(f"no instance in {args.folder}")

    def row_of(instance: Path) -> Row:
        name = instance.relative_to(args.folder).as_posix()
        row = Row(name, optimum=optima.get(name, ""))
        with tempfile.TemporaryDirectory() as scratch:
            measure(args, instance, row, Path(scratch))
        return row

    rows = []
    with args.output.open("w", buffering=1) as table, ThreadPoolExecutor(args.jobs) as pool:
        print(*(field.name for field in fields(Row)), sep="\t", file=table)
        for row in pool.map(row_of, instances):
            rows.append(row)
            cells = (
                f"{cell:.4f}" if isinstance(cell, float) else cell for cell in asdict(row).values()
            )
            print(*cells, sep="\t", file=table)
    return 0 if summarise(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
