"""Running this version of hardpack, or the latest release, in a fresh interpreter."""

import atexit
import functools
import io
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

RELEASE = "55a98ee"
ROOT = Path(__file__).parents[1]


class NoRelease(Exception):
    """Git cannot give the release, as in a shallow clone or a source archive."""


@dataclass(frozen=True)
class Run:
    seconds: float  # of the processor
    answer: object


@functools.cache
def scratch() -> Path:
    """The working folder of every run. It has no package that could shadow the one to be timed."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    shutil.copy(ROOT / "benchmarks/jobs.py", folder)
    shutil.copy(ROOT / "examples/preemptive_matching.py", folder)
    shutil.copy(ROOT / "algorithms/newest.py", folder / "mine.py")  # as a plug-in
    return folder


@dataclass(frozen=True)
class Version:
    root: Path

    @property
    def environment(self) -> dict[str, str]:
        return {**os.environ, "PYTHONPATH": str(self.root)}

    def job(self, *arguments: object) -> Run:
        """A job of jobs.py, timed from inside."""
        return Run(*json.loads(str(self._python("jobs.py", *map(str, arguments)).answer)))

    def command(self, line: str) -> Run:
        """A whole command, with its JSON as the answer."""
        run = self._python("-m", "hardpack_cli", *line.split(), "--json")
        return Run(run.seconds, json.loads(str(run.answer)))

    def _python(self, *arguments: str) -> Run:
        before = _children_seconds()
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=scratch(),
            env=self.environment,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            sys.exit(f"{' '.join(arguments)} failed in {self.root}:\n{done.stderr}")
        return Run(_children_seconds() - before, done.stdout)


CURRENT = Version(ROOT)


@functools.cache
def release() -> Version:
    try:
        archive = subprocess.run(
            ["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        raise NoRelease(f"git cannot give the latest release, commit {RELEASE}") from None
    folder = scratch() / "release"
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    for root in (folder, ROOT):  # so that neither pays for compiling in its first round
        packages = [path.parent for path in root.glob("*/py.typed")]
        subprocess.run([sys.executable, "-m", "compileall", "-q", *packages], check=True)
    return Version(folder)


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
