"""Show how convert grows when a generated problem gets ten times as many constraints.

It prints a Markdown table.
"""

import argparse
import random
import sys
from collections.abc import Callable
from pathlib import Path

from process import MAXCERT, Row, run
from scale import growth

# Each form makes one constraint of some literals.
Form = Callable[[random.Random, list[int]], str]


def spelled(lits: list[int]) -> str:
    return " ".join(map(str, lits))


def name(lit: int, prefix: str) -> str:
    return f"{'~' if lit < 0 else ''}{prefix}{abs(lit)}"


def linear(rng: random.Random, lits: list[int], largest: int) -> str:
    factors = [rng.randint(1, largest) for _ in lits]
    terms = " ".join(f"+{a} {name(lit, 'x')}" for a, lit in zip(factors, lits, strict=True))
    return f"{terms} >= {sum(factors) // 2} ;"


FORMS: dict[str, Form] = {
    "weights": lambda rng, lits: f"{rng.randint(-999, 999) / 100} {spelled(lits[:3])} 0",
    "cardinality": lambda rng, lits: f"h {spelled(lits)} <= {rng.randint(1, 4)}",
    "opb": lambda rng, lits: linear(rng, lits, 5),
    "wbo": lambda rng, lits: f"[{rng.randint(1, 99)}] {linear(rng, lits[:4], 10**12)}",
    "gcnf": lambda rng, lits: f"{{{abs(lits[3]) // 4}}} {spelled(lits[:3])} 0",
    "blackboard": lambda rng, lits: "2: " + " | ".join(name(lit, "room_") for lit in lits[:3]),
}


def measure(form: str, size: int, args: argparse.Namespace) -> Row:
    rng, path = random.Random(size), args.work / f"{form}-{size}.txt"
    with path.open("w") as file:
        for _ in range(size):
            lits = [rng.choice([var, -var]) for var in rng.sample(range(1, size + 1), 8)]
            print(FORMS[form](rng, lits), file=file)
    runs = [run([args.maxcert, "convert", path, "-o", "/dev/null"], 600) for _ in range(args.runs)]
    path.unlink()
    row = min(runs, key=lambda row: row["seconds"])
    if row["code"] != 0:
        sys.exit(f"{form} ended with {row['code']}: {row['line']}")
    return row | {"clauses": int(row["line"].split()[-1])}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a folder for the problems")
    parser.add_argument("--constraints", type=int, default=100_000, help="the smaller size")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--maxcert", default=MAXCERT)
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)

    print("| form | time, memory (both at the larger size) | clauses for a constraint |")
    print("| --- " * 3 + "|")
    for form in FORMS:
        small, large = (measure(form, factor * args.constraints, args) for factor in (1, 10))
        each = large["clauses"] / (10 * args.constraints)
        print(f"| {form} | {growth(small, large)} | {each:.1f} |", flush=True)


if __name__ == "__main__":
    main()
