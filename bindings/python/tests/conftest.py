import os
import subprocess

import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the program that MAXCERT names, and gives its last line."""

    def run(*arguments):
        ended = subprocess.run([os.environ["MAXCERT"], *arguments], capture_output=True, text=True)
        assert ended.stderr == ""
        return ended.stdout.splitlines()[-1]

    return run
