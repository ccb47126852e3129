"""Print the figures of a `measure.py` run, and draw its cactus plot.

The exit code is 1 if two results contradict each other, a proof was rejected, or maxcert crashed.
"""

import argparse
import csv
import re
import sys
from collections import Counter
from pathlib import Path
from statistics import geometric_mean, mean, median

from measure import CERTIFICATES, PEERS, PROOFS, SEARCHES, SOLVERS, Row, load

LARGE_BYTES = 10_000_000
NOTICEABLE_SECONDS = 0.1
KILLED = -9
PARTIAL = 3


def bounds(line: str) -> list[str]:
    """The bounds in a verdict of maxcert, of a second checker or of VeriPB."""
    if not line.startswith("s VERIFIED"):
        return []
    found = re.findall(r"\d+|INF", line) or ["INF"]
    return [found[0], found[-1]]


def family(name: str) -> str:
    return str(Path(name).parent)


class Report:
    def __init__(self, work: Path, optima: dict[str, str]) -> None:
        self.rows = load(work)
        self.optima = optima

        self.solvers = [solver for solver in SOLVERS if self.of(solver)]
        self.faults: list[str] = []

    def of(self, solver: str, task: str = "solve") -> dict[str, Row]:
        return {key[0]: row for key, row in self.rows.items() if key[1:] == (solver, task)}

    def solved(self, solver: str) -> dict[str, Row]:
        return {name: row for name, row in self.of(solver).items() if row["optimum"]}

    def counts(self) -> None:
        for solver in self.solvers:
            rows = self.of(solver).values()
            partial = [row["stats"].get("bytes", 0) for row in rows if row["code"] == PARTIAL]
            print(
                f"{solver}: solved {len(self.solved(solver))} of {len(rows)}, "
                f"at most {max(row['megabytes'] for row in rows):.0f} MB, "
                f"{max(row['temporary_bytes'] for row in rows) / 1e6:.0f} MB of temporary files, "
                f"{max(partial, default=0) / 1e6:.0f} MB left when stopped, "
                f"and {max(row['seconds'] for row in rows):.2f} s"
            )
        for group in (PEERS, SEARCHES):
            together = set().union(*map(self.solved, group))
            print(f"{' or '.join(group)}: solved {len(together)}")

    def families(self) -> None:
        print("\nfamily | instances |", " | ".join(self.solvers))
        counts = [Counter(map(family, self.solved(solver))) for solver in self.solvers]
        for name, total in sorted(Counter(map(family, {key[0] for key in self.rows})).items()):
            print(name, total, *(count[name] for count in counts), sep=" | ")
        print()

    def against_peers(self) -> None:
        ours = self.solved("default")
        for peer in [*PEERS, "baseline"]:
            theirs = self.solved(peer)
            both = sorted(ours & theirs.keys())
            pairs = [(ours[name]["seconds"], theirs[name]["seconds"]) for name in both]
            families: dict[str, list[float]] = {}
            for name, (own, other) in zip(both, pairs, strict=True):
                if max(own, other) >= NOTICEABLE_SECONDS:
                    families.setdefault(family(name), []).append(own / other)
            if ratios := [ratio for ratios in families.values() for ratio in ratios]:
                print(f"default / {peer}: time {geometric_mean(ratios):.2f} over {len(ratios)}")
                means = {name: geometric_mean(ratios) for name, ratios in families.items()}
                print("  slower on:", *(f"{name} {x:.2f}" for name, x in means.items() if x > 1))
                total = sum(own for own, _ in pairs) / sum(other for _, other in pairs)
                print(f"  in all {total:.2f} over {len(pairs)}; lost:", *(theirs.keys() - ours))

    def turns(self) -> None:
        alone = set().union(*map(self.solved, SEARCHES))
        for solver in ("default", "threads"):
            if solved := self.solved(solver):
                provers = Counter(row["stats"].get("proved_by") for row in solved.values())
                print(f"{solver}: by {dict(provers)}; only a search alone:", *(alone - set(solved)))

    def agreement(self) -> None:
        for solver in self.solvers:
            for name, row in self.solved(solver).items():
                if self.optima.setdefault(name, row["optimum"]) != row["optimum"]:
                    self.faults.append(
                        f"{solver} on {name}: {row['optimum']}, not {self.optima[name]}"
                    )
        for (name, solver, task), row in self.rows.items():
            if solver in PEERS or task == "no-proof":
                continue
            stats = self.rows[name, solver, "solve"]["stats"]
            claimed = [stats.get("lower") or "INF", stats.get("upper") or "INF"]
            if task == "solve":
                optimum = float(self.optima.get(name, "nan").replace("UNSAT", "inf"))
                is_sound = stats and not (
                    float(claimed[0]) > optimum or float(claimed[1]) < optimum
                )
            else:
                is_sound = row["code"] == KILLED or bounds(row["line"]) == claimed
            if not is_sound:
                self.faults.append(f"{task} of {solver} on {name}: {row['code']} {row['line']}")

    def judges(self, solver: str) -> None:
        built, solved = self.of(solver), self.solved(solver)
        for task in ("check", "second", "veripb"):
            rows = self.of(solver, task)
            complete = rows.keys() & solved.keys()
            if not complete:
                continue
            late = sorted(name for name, row in rows.items() if row["code"] == KILLED)
            print(f"{solver} {task}: finished {len(rows) - len(late)} of {len(rows)}", *late)
            for label, names in (("complete", complete), ("all", rows.keys())):
                total = sum(rows[name]["seconds"] for name in names)
                building = sum(built[name]["seconds"] for name in names)
                print(f"  {label}: {total:.1f} s, {total / building:.3f} of {building:.1f} s")
            large = [name for name in rows if built[name]["stats"].get("bytes", 0) >= LARGE_BYTES]
            speeds = [built[name]["stats"]["bytes"] / 1e6 / rows[name]["seconds"] for name in large]
            if speeds:
                print(f"  {len(large)} large: {median(speeds):.0f} MB/s, least {min(speeds):.0f}")
            growth = [
                rows[name]["bytes"] / built[name]["stats"]["bytes"]
                for name in large
                if "bytes" in rows[name]
            ]
            if growth:
                print(f"  their exports: {min(growth):.1f} to {max(growth):.1f} times the bytes")

    def overhead(self, solver: str) -> None:
        proved = self.solved(solver)
        pairs = [
            (proved[name]["seconds"], row["seconds"])
            for name, row in self.of(solver, "no-proof").items()
        ]
        for least in (0, NOTICEABLE_SECONDS):
            ratios = [proving / plain for proving, plain in pairs if max(proving, plain) >= least]
            if ratios:
                print(f"{solver} proof / none from {least} s: {median(ratios):.2f} ({len(ratios)})")

    def classic(self, solver: str, both: set[str]) -> None:
        stats = {name: row["stats"] for name, row in self.of(solver).items() if row["stats"]}
        steps = sum(sum(stats[name]["steps"].values()) for name in both)
        print(f"{solver}: {steps} steps on the {len(both)} instances that both methods complete")
        for field in ("classes", "refutations"):
            counts: Counter[str] = Counter()
            for one in stats.values():
                counts.update(one.get(field, {}))
            print(f"  {field}:", ", ".join(f"{name} {count}" for name, count in counts.items()))
        partial = stats.keys() - self.solved(solver).keys()
        known = [name for name in partial if self.optima.get(name, "0") not in ("0", "UNSAT")]
        shares = [int(stats[name]["lower"]) / int(self.optima[name]) for name in known]
        if shares:
            print(f"  {len(shares)} partial prove {mean(shares):.1%}, median {median(shares):.1%}")

    def plot(self, path: Path) -> None:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7.5, 4.5), layout="constrained")
        axes = figure.subplots()
        for solver, marker in zip(self.solvers, "osD^vx+*<>pdh", strict=False):
            seconds = sorted(row["seconds"] for row in self.solved(solver).values())
            label = f"{solver} ({len(seconds)})"
            axes.plot(
                range(1, len(seconds) + 1),
                seconds,
                marker=marker,
                markevery=6,
                markersize=4,
                label=label,
            )
        axes.set(xlabel="instances solved", ylabel="seconds each", yscale="log", ylim=(0.003, None))
        axes.grid(alpha=0.3)
        axes.legend()
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--optima", type=Path, help="a TSV with the columns file and optimum")
    parser.add_argument("--plot", type=Path, help="the cactus plot, as SVG")
    args = parser.parse_args()
    known = (
        csv.DictReader(args.optima.read_text().splitlines(), delimiter="\t") if args.optima else []
    )
    optima = {row["file"]: row["optimum"] for row in known if row["optimum"]}
    report = Report(args.work, optima)
    report.agreement()
    report.counts()
    report.families()
    report.against_peers()
    report.turns()
    for solver in [*CERTIFICATES, *PROOFS]:
        report.judges(solver)
        report.overhead(solver)
    both = report.solved("classic").keys() & report.solved("paper").keys()
    for solver in ("classic", "paper"):
        if report.of(solver):
            report.classic(solver, both)
    if args.plot:
        report.plot(args.plot)
    print(f"{len(report.faults)} faults", *report.faults, sep="\n")
    sys.exit(bool(report.faults))


if __name__ == "__main__":
    main()
