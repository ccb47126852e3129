"""The calls that keep no state."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from types import EllipsisType
from typing import Literal, cast

from . import _native
from ._errors import LimitReached
from ._files import (
    PathName,
    Source,
    Target,
    deliver,
    is_same,
    is_source,
    origin,
    readable,
    writable,
)
from ._formula import AnyFormula, Formula, Literals, as_formula
from ._limits import Callback, Watch
from ._results import Enumeration, Result, Verdict

Rules = Literal["auto", "classic", "extended", "linear"]
Search = Literal["auto", "core", "bnb", "improving", "lp"]


def _targets(certificate: Target | None, formula: AnyFormula) -> list[PathName | None]:
    if certificate is None:
        return []
    return [
        writable(certificate, formula._path if isinstance(formula, Formula) else origin(formula))
    ]


def solve(
    formula: AnyFormula,
    certificate: Target | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    progress: Callback | None = None,
    rules: Rules = "auto",
    search: Search = "auto",
    threads: int = 1,
    start: Literals | None = None,
) -> Result:
    """Finds an optimal solution, and writes a certificate if one is asked for.

    At a limit, in seconds or in bytes of the whole process, the result has the bounds so far.
    `progress` is called when they change. `start` is a solution to improve on.
    """
    watch = Watch(time_limit, memory_limit, progress)
    options, targets = (
        _native.Options(rules, search, threads, start),
        _targets(certificate, formula),
    )
    try:
        read = as_formula(formula, watch)
    except LimitReached as limit:
        # A certificate with no lines is a valid partial one for any formula.
        for target in targets:
            deliver(certificate, _native.Formula().write(target))
        return Result("bounds", None, 0, None, limit.stopped_by, None)
    found, written = watch.run(lambda limits: _native.solve(read._native, options, limits, targets))
    result = Result(*found, read, deliver(certificate, written))
    watch.finish(result)
    return result


def check(
    formula: AnyFormula,
    certificate: Source,
    *,
    solution: Literals | Source | None | EllipsisType = ...,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> Verdict:
    """Replays a certificate, and raises `Rejected` if it is false. A partial one gives bounds.

    `solution` is another solver's model or output. It takes the place of the certificate's own, so
    the verdict is "optimum" just if it is proved optimal. None says that there is no model.
    """
    watch = Watch(time_limit, memory_limit)
    read, steps = as_formula(formula, watch)._native, readable(certificate)
    answer = b"s UNSATISFIABLE" if solution is None else solution
    output = readable(cast(Source, answer)) if is_source(answer) else None
    given = None if is_source(answer) or answer is ... else cast(Literals, answer)
    proved, model, projection, standing = watch.run_whole(
        lambda limits: _native.check(read, steps, output, given, limits)
    )
    return Verdict(*proved, model, projection, standing)


def enumerate(
    formula: AnyFormula,
    certificate: Target | None = None,
    *,
    project: Iterable[int] | None = None,
    limit: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> Enumeration:
    """Lists up to `limit` optimal solutions that differ on `project`, or on any variable."""
    variables = None if project is None else list(project)
    if min(variables or [1]) < 1 or (limit is not None and limit < 1):
        raise ValueError("variables and the limit count from 1")
    watch, targets = Watch(time_limit, memory_limit), _targets(certificate, formula)
    read = as_formula(formula, watch)._native
    models, (_, status, cost, lower, _), stopped_by, written = watch.run(
        lambda limits: _native.enumerate(read, variables, limit, limits, targets)
    )
    deliver(certificate, written)
    result = Enumeration(status, cost, lower, models, stopped_by)
    watch.finish(result)
    return result


def export(
    formula: AnyFormula,
    certificate: Source,
    proof: PathName,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> Verdict:
    """Checks a certificate, and writes it for VeriPB: `veripb COPY PROOF`.

    The verdict's `copy` is the formula beside the proof: PROOF.wcnf, or PROOF.veripb.wcnf if
    another file has that name.
    """
    watch = Watch(time_limit, memory_limit)
    read, steps = as_formula(formula, watch), readable(certificate)
    inputs = read._path, origin(certificate)
    writable(proof, *inputs)

    def name_copy(ending: str, contents: bytes) -> Path:
        path = Path(proof).with_suffix(f".{ending}")
        # It may be the user's own file, which PySAT has read.
        is_taken = path.exists() and not (path.is_file() and path.read_bytes() == contents)
        while is_taken or any(is_same(path, other) for other in (*inputs, proof)):
            path, is_taken = path.with_suffix(f".veripb.{ending}"), False
        return path

    proved, copy = watch.run_whole(
        lambda limits: _native.export(read._native, steps, proof, name_copy, limits)
    )
    return Verdict(*proved, copy=copy)


def explain(
    formula: AnyFormula,
    certificate: Source | None = None,
    *,
    format: Literal["text", "html", "svg", "dot", "latex"] = "text",
    time_limit: float | None = None,
) -> str:
    """Shows a certificate step by step. With none, one is built by the paper's method."""
    watch = Watch(time_limit)
    read = as_formula(formula, watch)._native
    steps = None if certificate is None else readable(certificate)
    return watch.run_whole(lambda limits: _native.explain(read, steps, format, limits))
