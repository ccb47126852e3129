"""Run maxcert and its peers on a folder of instances, and have the proofs judged.

Each measurement becomes a line of WORK/results.jsonl, and a second call adds only what is missing.
`report.py` turns the lines into figures.
"""

import argparse
import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

Row = dict[str, Any]

MAXCERT = Path(__file__).parents[1] / "target/release/maxcert"
PEERS = ["rc2", "uwrmaxsat"]
SEARCHES = ["core", "improving", "bnb", "lp"]
CERTIFICATES = {
    "default": ["build"],
    "threads": ["build", "--threads", "2"],
    **{name: ["build", "--search", name] for name in SEARCHES},
    "baseline": ["build"],
    "extended": ["build", "--rules", "extended"],
    "classic": ["build", "--rules", "classic"],
    "paper": ["build", "--rules", "classic", "--adapt", "paper"],
}
PROOFS = {f"solve-{name}": ["solve", "--search", name] for name in ["improving", "bnb"]}
SOLVERS = [*CERTIFICATES, *PROOFS, *PEERS]
TASKS = ["solve", "check", "veripb", "second", "no-proof"]
WATCH_SECONDS = 0.1


def load(work: Path) -> dict[tuple[str, str, str], Row]:
    """The rows by instance, solver and task."""
    path = work / "results.jsonl"
    rows = map(json.loads, path.read_text().splitlines()) if path.exists() else []
    return {(row["instance"], row["solver"], row["task"]): row for row in rows}


def open_bytes(pid: int, folder: str) -> int:
    """The size of the files in a folder that a process has open. Temporary ones have no name."""
    try:
        handles = Path(f"/proc/{pid}/fd").iterdir()
        return sum(one.stat().st_size for one in handles if one.readlink().is_relative_to(folder))
    except OSError:
        return 0


def run(command: list[str | Path], limit: float) -> Row:
    """A command's exit code, last line and wall time, and its most memory and temporary files."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryDirectory() as folder:
        start, ended, sizes = time.perf_counter(), threading.Event(), [0]
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, env=os.environ | {"TMPDIR": folder}
        )

        def watch() -> None:
            while not ended.wait(WATCH_SECONDS):
                sizes.append(open_bytes(process.pid, folder))
                if time.perf_counter() - start > limit:
                    os.kill(process.pid, signal.SIGKILL)

        threading.Thread(target=watch).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        ended.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        lines = output.read().decode(errors="replace").strip().splitlines() or [""]
    return {
        "code": process.returncode,
        "line": lines[-1][:200],
        "seconds": seconds,
        "megabytes": usage.ru_maxrss / 1024,
        "temporary_bytes": max(sizes),
    }


class Benchmark:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.rows = load(args.work)
        self.lock = threading.Lock()

    def measure(self, instance: str, solver: str, task: str) -> None:
        if (instance, solver, task) in self.rows:
            return
        formula = self.args.folder / instance
        stem = self.args.work / f"{instance.replace('/', '_')}.{solver}"
        solved = self.rows.get((instance, solver, "solve"))
        if task == "solve":
            row: Row | None = self.solve(formula, solver, stem, [])
        else:
            row = self.judge(formula, solver, stem, task, solved) if solved else None
        if row is not None:
            row |= {"instance": instance, "solver": solver, "task": task}
            with self.lock, (self.args.work / "results.jsonl").open("a") as results:
                self.rows[instance, solver, task] = row
                print(json.dumps(row), file=results)

    def solve(self, formula: Path, solver: str, stem: Path, flags: list[str]) -> Row:
        limit = self.args.time_limit
        if solver in PEERS:
            peer = Path(__file__).with_name("peer.py")
            row = run([sys.executable, peer, solver, formula, str(limit)], 2 * limit + 120)
            if row["code"] > 0:
                sys.exit(f"{solver} failed on {formula}: {row['line']}")
            cost, seconds = row["line"].split() if row["code"] == 0 else (None, limit)
            return row | {"optimum": cost, "seconds": float(seconds)}
        stats = Path(f"{stem}.json")
        output = ["-o", f"{stem}.cert" if solver in CERTIFICATES else f"{stem}.pbp"]
        program = self.args.baseline if solver == "baseline" else self.args.maxcert
        command = [program, *(CERTIFICATES | PROOFS)[solver], formula, *(flags or output)]
        row = run([*command, "-q", "--time-limit", str(limit), "--stats", stats], 2 * limit + 60)
        row["stats"] = json.loads(stats.read_text()) if row["code"] in (0, 3) else {}
        is_solved = row["code"] == 0 and row["seconds"] <= limit
        return row | {"optimum": (row["stats"]["upper"] or "UNSAT") if is_solved else None}

    def judge(self, formula: Path, solver: str, stem: Path, task: str, solved: Row) -> Row | None:
        maxcert, limit = self.args.maxcert, self.args.judge_limit
        certificate, proof = Path(f"{stem}.cert"), Path(f"{stem}.pbp")
        if solver == "baseline":
            return None
        veripb = [self.args.veripb, proof.with_suffix(".wcnf"), proof]
        if task == "check" and solver in CERTIFICATES:
            return run([maxcert, "check", formula, certificate], limit)
        if task == "second" and solved.get("stats", {}).get("rules") == "classic":
            return run([*shlex.split(self.args.second_checker), formula, certificate], limit)
        if task == "no-proof" and solver in PROOFS and solved["optimum"]:
            return self.solve(formula, solver, stem, ["--no-proof"])
        if task == "veripb" and solver in PROOFS:
            return run(veripb, limit)
        if task == "veripb" and solver in CERTIFICATES:
            export = run([maxcert, "export", formula, certificate, "-o", proof], limit)
            if export["code"] not in (0, 3):
                return export
            row = run(veripb, limit) | {"export": export, "bytes": proof.stat().st_size}
            proof.unlink()
            return row
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="searched for *.wcnf* and *.cnf* files")
    parser.add_argument("work", type=Path, help="a folder for the results and the proofs")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=["default", *PEERS])
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=["solve", "check"])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--judge-limit", type=float, default=600)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--maxcert", default=MAXCERT)
    parser.add_argument("--baseline", help="an earlier maxcert, for the solver `baseline`")
    parser.add_argument("--veripb", default="veripb")
    parser.add_argument("--second-checker", help="a command that takes FORMULA CERT, for `second`")
    args = parser.parse_args()
    if "second" in args.tasks and not args.second_checker:
        parser.error("the task `second` needs --second-checker")
    if "baseline" in args.solvers and not args.baseline:
        parser.error("the solver `baseline` needs --baseline")
    paths = sorted(path for path in args.folder.rglob("*cnf*") if path.is_file())
    if not paths:
        parser.error(f"there is no instance in {args.folder}")
    args.work.mkdir(parents=True, exist_ok=True)
    benchmark = Benchmark(args)

    def measure_all(path: Path) -> None:
        for solver in args.solvers:
            for task in args.tasks:
                benchmark.measure(str(path.relative_to(args.folder)), solver, task)

    with ThreadPoolExecutor(args.jobs) as pool:
        for done, _ in enumerate(pool.map(measure_all, paths), 1):
            print(f"\r{done} of {len(paths)} instances", end="", file=sys.stderr)
    print(file=sys.stderr)


if __name__ == "__main__":
    main()
