"""Paths, bytes and open files."""

from __future__ import annotations

import io
import os
from typing import IO, Any

PathName = str | os.PathLike[str]
Source = PathName | bytes | IO[bytes] | IO[str]
Target = PathName | IO[bytes] | IO[str]


def is_source(value: object) -> bool:
    return isinstance(value, str | os.PathLike | bytes) or hasattr(value, "read")


def readable(source: Source) -> PathName | bytes:
    """The path, or else the contents."""
    if isinstance(source, str | os.PathLike | bytes):
        return source
    if not is_source(source):
        raise TypeError(f"expected a path, bytes or an open file, not {type(source).__name__}")
    contents = source.read()
    return contents.encode() if isinstance(contents, str) else contents


def origin(source: object) -> str | None:
    """The path of a file, open or not."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return str(os.path.abspath(name)) if isinstance(name, str | os.PathLike) else None


def is_same(path: PathName, other: object) -> bool:
    if not isinstance(other, str | os.PathLike) or os.fspath(path) == "-":
        return False
    if os.path.exists(path) and os.path.exists(other):
        return os.path.isfile(path) and os.path.samefile(path, other)
    return os.path.realpath(path) == os.path.realpath(other)


def writable(target: Target, *others: object) -> PathName | None:
    """The path, which must be none of the `others`; or None for an open file."""
    if not isinstance(target, str | os.PathLike):
        if not hasattr(target, "write"):
            raise TypeError(f"expected a path or an open file, not {type(target).__name__}")
        return None
    if any(is_same(target, other) for other in others):
        raise ValueError(f"{os.fspath(target)} would be overwritten; choose another name")
    return target


def deliver(target: Any, contents: bytes | None) -> PathName | bytes | None:  # noqa: ANN401
    """Writes an open file. Returns where the contents can be read again."""
    if contents is None:
        return None if target is None else str(os.path.abspath(target))
    target.write(contents.decode() if isinstance(target, io.TextIOBase) else contents)
    return contents
