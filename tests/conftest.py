import gc
import json
import multiprocessing
import os
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

from hardpack_cli.app import run

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    # `make mutate` needs no small counterexample, and shrinking one takes most of its time.
    phases=[Phase.explicit, Phase.generate] if "MUTANT_UNDER_TEST" in os.environ else list(Phase),
)
settings.load_profile("quick")

# Many tests start interpreters. Each would spend a tenth of its time on threads for numpy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """Spare the garbage collector the libraries and the tests themselves, which all stay alive."""
    gc.freeze()
    gc.set_threshold(20_000)  # as the command does


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into an empty working folder, and returns its name."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write_file(name, content):
        if isinstance(content, dict):
            content = json.dumps(content, indent=1)
        if isinstance(content, str):
            content = textwrap.dedent(content).lstrip("\n").encode()
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)
        return name

    return write_file


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)

    @property
    def prose(self):
        """The output without its line breaks and padding."""
        return " ".join(self.out.split())


@pytest.fixture
def cli(write, capfd, monkeypatch):
    """Runs a command line in this process, in an empty folder, at 80 columns."""
    monkeypatch.setenv("COLUMNS", "80")

    def run_command(line):
        capfd.readouterr()
        status = run(line.split())
        return Result(status, *capfd.readouterr())

    return run_command


@pytest.fixture(scope="session", autouse=True)
def no_worker_outlives_the_tests():
    yield
    for child in multiprocessing.active_children():
        child.terminate()
