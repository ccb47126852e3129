"""Show what each technique is worth, by switching it off.

A technique is measured on the instances that its search proves. It prints a Markdown table.
"""

import argparse
import json
import re
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from statistics import geometric_mean

from process import MAXCERT, Row, run

SEARCHES = ["core", "improving", "bnb", "lp"]
# A quicker run is mostly the program's start.
MIN_SECONDS = 0.02
# A run is given up at this many times its usual time, or at these seconds.
MAX_SLOWDOWN = 10
MAX_SECONDS = 10
# Only the classic search has the first, and the second has no effect.
UNMEASURED = ["cases", "exhaustion"]


def techniques(maxcert: str) -> dict[str, list[str]]:
    """The names that `--without` takes, by search."""
    text = subprocess.run([maxcert, "build", "--help"], capture_output=True, text=True).stdout
    lists = re.findall(r"^ +(core|improving|bnb|lp): (.*)$", text, re.MULTILINE)
    return {
        search: [n for n in names.split(", ") if n not in UNMEASURED] for search, names in lists
    }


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


def paired(
    args: argparse.Namespace, limits: dict[Path, float], flags: list[list[str]]
) -> list[list[Row]]:
    """For each set of flags, its runs. A formula's follow each other, so that drift cancels."""
    rows = build(args, [(path, limit, one) for path, limit in limits.items() for one in flags])
    return [rows[position :: len(flags)] for position in range(len(flags))]


def print_times(
    args: argparse.Namespace, search: str, usual: dict[Path, Row], flags: list[str]
) -> None:
    limits = {
        path: min(MAX_SECONDS, MAX_SLOWDOWN * row["seconds"])
        for path, row in usual.items()
        if row["is_solved"] and row["proved_by"] == search and row["seconds"] >= MIN_SECONDS
    }
    names = [
        name
        for name in techniques(args.maxcert)[search]
        if not (flags and name == "linear-program")
    ]
    # The run with nothing switched off shows how much of a difference is chance.
    first, *others = paired(
        args, limits, [flags, flags, *([*flags, f"--without={name}"] for name in names)]
    )
    for name, rows in zip(["nothing", *names], others, strict=True) if limits else []:
        ratios = [row["seconds"] / base["seconds"] for base, row in zip(first, rows, strict=True)]
        lost = sum(not row["is_solved"] for row in rows)
        cells = f"{len(rows)} | {lost} | {geometric_mean(ratios):.2f} | {max(ratios):.1f}"
        print(f"| {search} | {name} | {cells} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="searched for *cnf* files")
    parser.add_argument("--searches", nargs="+", choices=SEARCHES, default=SEARCHES)
    parser.add_argument("--alone", action="store_true", help="run each alone, and not in turns")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--maxcert", default=MAXCERT)
    args = parser.parse_args()
    paths = sorted(path for one in args.folders for path in one.rglob("*cnf*") if path.is_file())

    @cache
    def usual(*flags: str) -> dict[Path, Row]:
        rows = build(args, [(path, args.time_limit, list(flags)) for path in paths])
        return dict(zip(paths, rows, strict=True))

    print("| search | without | instances | given up | time | at worst |\n" + "| --- " * 6 + "|")
    for search in args.searches:
        flags = ["--rules=linear", f"--search={search}"] if args.alone else []
        print_times(args, search, usual(*flags), flags)


if __name__ == "__main__":
    main()
