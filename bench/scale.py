"""Show how build, check and export grow when a generated formula gets ten times as large.

It prints a Markdown table, and fails if a run misses the optimum that its family is known to have.
"""

import argparse
import shlex
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import families
from process import MAXCERT, Row, run

FAMILIES = families.BY_CLAUSES | families.BY_CORES
TASKS = ["build", "check", "export"]


def generate(name: str, size: int, path: Path) -> int:
    return families.write(FAMILIES[name], size, path)


def formula_with_optimum(name: str, size: int, work: Path) -> tuple[Path, str]:
    formula, optimum = (work / f"{name}-{size}.{ending}" for ending in ("wcnf", "optimum"))
    if not optimum.exists():
        # A child's peak memory counts its parent's, so the generator gets a process of its own.
        with ProcessPoolExecutor(1) as pool:
            optimum.write_text(str(pool.submit(generate, name, size, formula).result()))
    return formula, optimum.read_text()


def measure(name: str, size: int, args: argparse.Namespace) -> dict[str, Row]:
    """The fastest run of each task. A task that ran into the limit is left out."""
    formula, optimum = formula_with_optimum(name, size, args.work)
    certificate, proof = args.work / "run.cert", args.work / "run.pbp"
    commands: dict[str, list[str | Path]] = {
        "build": [
            "build",
            formula,
            *args.flags,
            f"--rules={args.rules}",
            "-q",
            "-o",
            certificate,
        ],
        "check": ["check", formula, certificate],
        "export": ["export", formula, certificate, "-o", proof],
    }
    rows = {}
    for task, command in commands.items():
        runs = [run([args.maxcert, *command], args.time_limit) for _ in range(args.runs)]
        row = min(runs, key=lambda row: row["seconds"])
        if row["seconds"] >= args.time_limit:
            break
        if row["code"] != 0 or (task != "build" and row["line"] != f"s VERIFIED OPTIMUM {optimum}"):
            sys.exit(f"{task} on {formula} ended with {row['code']}: {row['line']}")
        rows[task] = row
    for path in args.work.glob("run.*"):
        path.unlink()
    if args.peer:
        peer = [sys.executable, Path(__file__).with_name("peer.py"), args.peer, formula]
        row = run([*peer, str(args.time_limit)], 2 * args.time_limit + 120)
        if row["code"] == 0:
            rows["peer"] = row | {"seconds": float(row["line"].split()[1])}
    return rows


def growth(small: Row | None, large: Row | None) -> str:
    if not small or not large:
        return "over the limit"
    time, memory = (large[key] / small[key] for key in ("seconds", "megabytes"))
    return f"{time:.1f}, {memory:.1f} ({large['seconds']:.1f} s, {large['megabytes']:,.0f} MB)"


def against_peer(rows: dict[str, Row]) -> str:
    if "build" not in rows or "peer" not in rows:
        return "over the limit"
    return f"{rows['build']['seconds'] / rows['peer']['seconds']:.2g}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a folder for the formulas, which are kept")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--clauses", type=int, default=1_000_000, help="the smaller size")
    parser.add_argument("--cores", type=int, default=10_000, help="the smaller size")
    parser.add_argument("--rules", default="auto")
    parser.add_argument("--flags", type=shlex.split, default=[], help="more flags for build")
    parser.add_argument("--runs", type=int, default=1)
    parser.add_argument("--peer", choices=["rc2", "uwrmaxsat"])
    parser.add_argument("--time-limit", type=float, default=300)
    parser.add_argument("--maxcert", default=MAXCERT)
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)

    print("Growth of time, of memory (and both at the larger size)\n")
    columns = ["family", *TASKS, *([f"build's time to {args.peer}'s"] if args.peer else [])]
    print("| " + " | ".join(columns) + " |\n" + "| --- " * len(columns) + "|")
    for name in args.families:
        size = args.cores if name in families.BY_CORES else args.clauses
        small, large = measure(name, size, args), measure(name, 10 * size, args)
        cells = [name, *(growth(small.get(task), large.get(task)) for task in TASKS)]
        cells += [f"{against_peer(small)}; {against_peer(large)}"] if args.peer else []
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
