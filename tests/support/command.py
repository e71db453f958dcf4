"""Running `stresslab` as a user does."""

import json
import sys
from dataclasses import dataclass

import pytest

from stresslab.console.cli import main

STRESSLAB = [sys.executable, "-m", "stresslab.console"]  # for a process of its own


@dataclass(frozen=True)
class Ended:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def stresslab(capsys):
    """Run a command in this process: `stresslab("analyse", path, "--json").json`."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Ended(status, *capsys.readouterr())

    return run
