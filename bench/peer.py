"""Solve one WCNF file with a solver that writes no proof, and print `COST SECONDS`.

usage: peer.py rc2|uwrmaxsat FORMULA LIMIT

The seconds and the limit leave out Python's start and the parsing, which favours the peer.
"""

import bz2
import gzip
import lzma
import signal
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from pysat.formula import WCNF


def words(path: Path) -> Iterator[list[bytes]]:
    data = path.read_bytes()
    if path.suffix == ".xz":
        data = lzma.decompress(data)
    elif path.suffix == ".gz":
        data = gzip.decompress(data)
    elif path.suffix == ".bz2":
        data = bz2.decompress(data)
    for line in data.removeprefix(b"\xef\xbb\xbf").splitlines():
        if line.startswith(b"%"):
            return
        if line.strip() and not line.lstrip().startswith(b"c"):
            yield line.split()


def read(path: Path) -> tuple[WCNF, int]:
    """The formula, and the weight of its empty soft clauses, which the peers cannot take."""
    formula, constant = WCNF(), 0
    top, is_weighted = float("inf"), True
    clause: list[bytes] = []
    for line in words(path):
        if line[0] == b"p":
            is_weighted = line[1] == b"wcnf"
            top = int(line[4]) if len(line) > 4 else top
            continue
        clause += line
        if clause[-1] != b"0" or len(clause) == is_weighted:
            continue
        weight = clause.pop(0) if is_weighted else b"1"
        lits, clause = [int(word) for word in clause[:-1]], []
        if weight == b"h" or int(weight) >= top:
            formula.append(lits)
        elif not lits:
            constant += int(weight)
        elif int(weight):
            formula.append(lits, weight=int(weight))
    return formula, constant


def main(name: str, path: str, limit: str) -> None:
    formula, constant = read(Path(path))
    soft = [(weight, list(lits)) for weight, lits in zip(formula.wght, formula.soft, strict=True)]
    if name == "rc2":
        from pysat.examples import rc2
    else:
        from hermax.non_incremental import UWrMaxSATCompetition

    # The alarm's default action ends the process even inside a solver's C++.
    signal.setitimer(signal.ITIMER_REAL, float(limit))
    start = time.perf_counter()
    if name == "rc2":
        # RC2-B, as it ran in the MaxSAT Evaluations.
        kind = rc2.RC2Stratified if len(set(formula.wght)) > 1 else rc2.RC2
        model = kind(formula, solver="g3", adapt=True, exhaust=True, minz=True).compute()
    else:
        solver = UWrMaxSATCompetition(formula)
        model = solver.get_model() if solver.solve() else None
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)

    true = set(model or ())
    cost = sum(w for w, lits in soft if not any((abs(lit) in true) == (lit > 0) for lit in lits))
    print("UNSAT" if model is None else constant + cost, seconds)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
