import json
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[2] / "proofs" / "lean"


def pytest_addoption(parser):
    parser.addoption("--lake", help="Lean's build tool, once it has built proofs/lean")


@pytest.fixture(scope="session")
def lake(request):
    path = request.config.getoption("--lake", default=None)
    if path is None:
        pytest.skip("needs Lean; `make lean` builds the proofs and runs this test")
    return path


@pytest.fixture(scope="session")
def lean(lake):
    """Asks proofs/lean/Driver.lean a question, and returns its answer."""
    command = [lake, "env", "lean", "--run", "Driver.lean"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=PROJECT, text=True, **pipes) as driver:

        def ask(question, **fields):
            request = json.dumps({"ask": question, **fields}, default=str)
            print(request, file=driver.stdin, flush=True)
            reply = json.loads(driver.stdout.readline())
            assert "error" not in reply, reply
            return _with_fractions(reply["answer"])

        yield ask
        driver.kill()  # in case a test timed out while it was at work


def _with_fractions(answer):
    if isinstance(answer, list):
        return [_with_fractions(part) for part in answer]
    return Fraction(answer) if isinstance(answer, str) else answer
