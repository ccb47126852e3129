"""Run one command under a limit, and measure it."""

import os
import signal
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

Row = dict[str, Any]

MAXCERT = Path(__file__).parents[1] / "target/release/maxcert"


def run(command: list[str | Path], limit: float) -> Row:
    """A command's exit code, last line, wall time and most memory."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT)
        timer = threading.Timer(limit, os.kill, [process.pid, signal.SIGKILL])
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        lines = output.read().decode(errors="replace").strip().splitlines() or [""]
    return {
        "code": process.returncode,
        "line": lines[-1][:200],
        "seconds": seconds,
        "megabytes": usage.ru_maxrss / 1024,
    }
