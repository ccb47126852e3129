"""The incremental solver, with the interface of PySAT's RC2."""

from __future__ import annotations

from collections.abc import Iterator
from typing import SupportsInt

from . import _native
from ._errors import LimitReached
from ._files import Target, deliver, writable
from ._formula import AnyFormula, Literals, as_formula, wrap
from ._jobs import Rules, Search
from ._limits import Callback, Watch
from ._results import Result

RC2_SETTINGS = {"adapt", "blo", "exhaust", "incr", "minz", "nohard", "process", "trim", "verbose"}


class Solver:
    """Solves a formula again and again while it grows, and keeps what is still valid.

    After `compute`, `model` and `cost` are the answer. The limits hold for each call. `solver` and
    RC2's other settings are accepted, and have no effect.
    """

    def __init__(
        self,
        formula: AnyFormula = (),
        solver: str | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        progress: Callback | None = None,
        rules: Rules = "auto",
        search: Search = "auto",
        threads: int = 1,
        **settings: object,
    ) -> None:
        for name in settings.keys() - RC2_SETTINGS:
            raise TypeError(f"Solver got an unexpected keyword argument {name!r}")
        self.time_limit, self.memory_limit, self.progress = time_limit, memory_limit, progress
        read, options = as_formula(formula, Watch()), _native.Options(rules, search, threads, None)
        self._solver: _native.Solver | None = _native.Solver(read._native, options)
        self._path, self._stop, self._seconds = read._path, _native.Stop(), 0.0
        self._found: _native._Found | None = None
        self.model: list[int] | None = None
        self.cost = 0

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Frees the solver's memory. `model` and `cost` stay."""
        self._solver = None

    @property
    def _live(self) -> _native.Solver:
        if self._solver is None:
            raise ValueError("the solver has been deleted")
        return self._solver

    def _watch(self) -> Watch:
        return Watch(self.time_limit, self.memory_limit, self.progress, self._stop)

    def add_clause(self, clause: Literals, weight: SupportsInt | None = None) -> None:
        """Adds a clause, which is hard if it has no weight. It may have new variables."""
        self._live.add(clause, weight)

    def compute(
        self, assumptions: Literals = (), *, expect_interrupt: bool = False
    ) -> list[int] | None:
        """An optimal model among those in which `assumptions` hold, or None if there is none.

        At a limit it raises `LimitReached`, and the next call goes on from there. So it does after
        `interrupt`, unless `expect_interrupt` asks for None.
        """
        watch = self._watch()
        self._found = watch.run(lambda limits: self._live.solve(assumptions, limits))
        self._seconds += watch.seconds
        status, _, lower, model, stopped_by = self._found
        self.model = model if status == "optimum" else None
        self.cost = self.cost if status == "unsatisfiable" else lower
        if stopped_by == "a request":
            self.clear_interrupt()
        if watch.exception:
            watch.finish(self.result)
        if status == "bounds" and not (expect_interrupt and stopped_by == "a request"):
            raise LimitReached(stopped_by or "the search", self.result)
        return self.model

    def enumerate(
        self, block: int = 0, expect_interrupt: bool = False, *, assumptions: Literals = ()
    ) -> Iterator[list[int]]:
        """The solutions by rising cost. Each is blocked for good when it is given out.

        With `block=-1`, so is each that falsifies all the soft clauses that it does, and with
        `block=1`, each that satisfies all that it does.
        """
        if block not in (-1, 0, 1):
            raise ValueError(f"block must be -1, 0 or 1, not {block!r}")
        assumed = list(assumptions)
        while (model := self.compute(assumed, expect_interrupt=expect_interrupt)) is not None:
            self._live.block(block)
            yield model

    @property
    def result(self) -> Result:
        """The last answer, with the formula that it is about."""
        if self._found is None:
            raise ValueError("there is no answer yet")
        return Result(*self._found, wrap(self._live.last_formula(), self._path))

    def certify(self, certificate: Target, formula: Target | None = None) -> Result:
        """Proves the last answer by one more search, and writes the `formula` that it is about.

        That has the clauses that there were, and then the assumptions as hard units.
        """
        target, watch = writable(certificate, self._path), self._watch()
        if formula is not None:
            writable(formula, self._path, certificate)
        asked, found, written = watch.run(lambda limits: self._live.certify(target, limits))
        result = Result(*found, about := wrap(asked, self._path), deliver(certificate, written))
        if formula is not None:
            about.write(formula)
        if result.stopped_by == "a request":
            self.clear_interrupt()
        watch.finish(result)
        return result

    def interrupt(self) -> None:
        """Stops the running call, or else the next. It is for another thread to call."""
        self._stop.request()

    def clear_interrupt(self) -> None:
        """Takes back an `interrupt` that has not stopped a call yet."""
        self._stop = _native.Stop()

    def oracle_time(self) -> float:
        """The seconds of all calls of `compute`."""
        return self._seconds
