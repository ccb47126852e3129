"""Show what each technique is worth, by switching it off in a plain `build`.

A technique is measured on the instances that its search proves. It prints Markdown tables.
"""

import argparse
import json
import math
import re
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import MAXCERT, Row, run

# A quicker run is mostly the program's start.
MIN_SECONDS = 0.02
# A run is given up at this many times its usual time.
MAX_SLOWDOWN = 10


def techniques(maxcert: str) -> dict[str, list[str]]:
    """The names that `--without` takes, by search."""
    text = subprocess.run([maxcert, "build", "--help"], capture_output=True, text=True).stdout
    lists = re.findall(r"^ +(core|improving|bnb|lp): (.*)$", text, re.MULTILINE)
    # Only the classic search has cases.
    return {search: [n for n in names.split(", ") if n != "cases"] for search, names in lists}


def build(args: argparse.Namespace, runs: Iterable[tuple[Path, float, list[str]]]) -> list[Row]:
    """The statistics of each run, which is a formula, a time limit and flags."""

    def one(formula: Path, limit: float, flags: list[str]) -> Row:
        with tempfile.TemporaryDirectory() as folder:
            stats, certificate = Path(folder, "stats.json"), Path(folder, "run.cert")
            files: list[str | Path] = [formula, "-o", certificate, "--stats", stats]
            command = [args.maxcert, "build", *files, *flags, "-q", f"--time-limit={limit:.3f}"]
            row = run(command, 2 * limit + 60)
            if row["code"] not in (0, 3):
                raise RuntimeError(f"{formula} {flags}: {row['line']}")
            statistics: Row = json.loads(stats.read_text())
            return statistics | {"is_solved": row["code"] == 0}

    with ThreadPoolExecutor(args.jobs) as pool:
        return list(pool.map(lambda each: one(*each), runs))


def print_times(args: argparse.Namespace, usual: dict[Path, Row]) -> None:
    print("| search | without | instances | given up | time |\n| --- | --- | --- | --- | --- |")
    for search, names in techniques(args.maxcert).items():
        proved = [path for path, row in usual.items() if row["is_solved"]]
        proved = [path for path in proved if usual[path]["proved_by"] == search]
        proved = [path for path in proved if usual[path]["seconds"] >= MIN_SECONDS]
        limits = [min(args.time_limit, MAX_SLOWDOWN * usual[path]["seconds"]) for path in proved]
        # The run with nothing switched off shows how much of a difference is chance.
        for name in ["", *names] if proved else []:
            flags = [f"--without={name}"] if name else []
            runs = zip(proved, limits, [flags] * len(proved), strict=True)
            rows = dict(zip(proved, build(args, runs), strict=True))
            ratios = [math.log(rows[path]["seconds"] / usual[path]["seconds"]) for path in proved]
            lost = sum(not row["is_solved"] for row in rows.values())
            mean = math.exp(sum(ratios) / len(ratios))
            print(f"| {search} | {name} | {len(proved)} | {lost} | {mean:.2f} |", flush=True)


def print_solutions(args: argparse.Namespace, usual: dict[Path, Row]) -> None:
    unsolved = [path for path, row in usual.items() if not row["is_solved"]]
    print("\n| without | unsolved | worse solution | better |\n| --- | --- | --- | --- |")
    for name in args.solutions:
        rows = build(args, [(path, args.time_limit, [f"--without={name}"]) for path in unsolved])
        costs = [
            [int(row["upper"]) if row["upper"] else math.inf for row in (usual[path], without)]
            for path, without in zip(unsolved, rows, strict=True)
        ]
        worse, better = sum(a < b for a, b in costs), sum(a > b for a, b in costs)
        print(f"| {name} | {len(unsolved)} | {worse} | {better} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="searched for *cnf* files")
    parser.add_argument("--solutions", nargs="+", default=[], help="also judge these by cost")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--maxcert", default=MAXCERT)
    args = parser.parse_args()
    paths = sorted(path for one in args.folders for path in one.rglob("*cnf*") if path.is_file())
    rows = build(args, [(path, args.time_limit, []) for path in paths])
    usual = dict(zip(paths, rows, strict=True))
    print(f"{sum(row['is_solved'] for row in rows)} of {len(rows)} are solved.\n", flush=True)
    print_times(args, usual)
    if args.solutions:
        print_solutions(args, usual)


if __name__ == "__main__":
    main()
