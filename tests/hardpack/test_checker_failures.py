"""The checker runs on Python 3.9, and a failure of its own is never taken for an invalid file."""

import ast
import copy
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from hardpack import checker

STORED = Path(__file__).parents[1] / "stored"
FILES = ["game-1.json", "proof-1-strategy.json", "proof-1-distribution.json"]
MISSING = object()


def old_python(version):
    """An interpreter of that version from the PATH or from pyenv."""
    in_pyenv = Path.home().glob(f".pyenv/versions/{version}.*/bin/python")
    for python in filter(None, [*in_pyenv, shutil.which(f"python{version}")]):
        if subprocess.run([python, "-V"], capture_output=True, timeout=60).returncode == 0:
            return python
    pytest.skip(f"Python {version} is not installed")


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("version", "status"), [("3.9", 0), ("3.8", 2)])
def test_an_old_python_accepts_a_valid_file_or_declines_to_judge(version, status, name):
    command = [old_python(version), "-I", "-B", checker.__file__, STORED / name]
    assert subprocess.run(command, capture_output=True, timeout=60).returncode == status


def test_the_source_has_nothing_that_python_3_9_lacks():
    tree = ast.parse(Path(checker.__file__).read_text(), feature_version=(3, 9))
    nodes = list(ast.walk(tree))
    annotations = [getattr(node, key, None) for node in nodes for key in ("annotation", "returns")]
    in_annotations = [node for whole in filter(None, annotations) for node in ast.walk(whole)]
    assert not any(isinstance(node, ast.BitOr) for node in in_annotations)
    words = {getattr(node, key, None) for node in nodes for key in ("arg", "attr", "id")}
    assert not words & {"strict", "slots", "kw_only", "bit_count", "pairwise", "batched"}


def paths_in(value, path=()):
    """The path of each part of a JSON document; of a list, only the first and last entries."""
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else (0, -1):
            yield (*path, key)
            yield from paths_in(value[key], (*path, key))


@pytest.mark.parametrize("name", FILES)
def test_a_malformed_part_gets_a_verdict_and_never_crashes_the_checker(name):
    document = json.loads((STORED / name).read_text())
    for *steps, last in paths_in(document):
        for junk in (MISSING, None, True, -1, "x", [[]], {"x": {}}, float("inf")):
            parent = broken = copy.deepcopy(document)
            for step in steps:
                parent = parent[step]
            if junk is MISSING:
                del parent[last]
            else:
                parent[last] = junk
            if last != "format_version":
                checker.check(json.dumps(broken))  # a crash would raise NotAGame


@pytest.mark.parametrize("error", [TypeError, KeyError, ValueError, MemoryError, RecursionError])
@pytest.mark.parametrize("broken_part", ["short", "parse", "Report.lines"])
def test_a_crash_has_status_2(cli, monkeypatch, error, broken_part):
    def crash(*_):
        raise error

    monkeypatch.setattr(f"hardpack.checker.{broken_part}", crash)
    for name in FILES[:2]:
        shutil.copy(STORED / name, "a.json")
        assert checker.main(["a.json"]) == 2
        result = cli("check a.json")
        assert result.status == 2 and "INVALID" not in result.out
