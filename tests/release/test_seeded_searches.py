"""The same seed and number of steps find the same instance or proof as in every release."""

import json
from pathlib import Path

import pytest

from tests.release import seeded_searches

PINNED = [
    pytest.param(line, digest, id=f"{path.stem}: {line}")
    for path in sorted(Path(__file__).parent.glob("searches/*.json"))
    for line, digest in json.loads(path.read_text()).items()
]


@pytest.mark.parametrize(("line", "digest"), PINNED)
def test_each_seed_finds_what_the_release_found(line, digest):
    assert seeded_searches.digest(line) == digest
