"""The exceptions. A bad argument is a plain ValueError or TypeError, and a bad file an OSError."""

from typing import Any


class Error(Exception):
    """The base of all but `Interrupted`."""


class _Fault(Error):
    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        line = f"line {self.line}" if self.line else None
        return ": ".join(filter(None, [self.file, line, self.cause]))


class Malformed(_Fault, ValueError):
    """The text of a formula is wrong. It has `file`, `line` and `cause`."""


class Rejected(_Fault):
    """A certificate or a solution is false or malformed. It has `file`, `line` and `cause`."""


class _Stopped(BaseException):
    def __init__(self, stopped_by: str, result: object = None) -> None:
        super().__init__(stopped_by, result)
        self.stopped_by = stopped_by
        self.result: Any = result

    def __str__(self) -> str:
        return f"stopped by {self.stopped_by}, with {self.result or 'no result'}"


class LimitReached(_Stopped, Error):
    """A limit stopped a call that cannot return a part. `result` has the bounds of a search."""


class Interrupted(_Stopped, KeyboardInterrupt):
    """Ctrl-C stopped a call. `result` has the bounds of a search, whose certificate is written."""
