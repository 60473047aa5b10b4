"""What `attack` and `search` find under a fixed seed and a fixed number of steps.

To pin a release, run `python -m tests.release.seeded_searches` on it, and keep the output as
searches/VERSION.json. A search against randomized algorithms is left out: its path depends on which
of several optimal solutions the installed LP solver returns.
"""

import contextlib
import hashlib
import io
import json
import tempfile
from pathlib import Path

from hardpack_cli import app

LINES = (
    "attack -a greedy -k 3 --weights 3/4 --steps 150",
    "attack -a threshold --values any --steps 150 --seed 1",
    "attack -a newest --grid 6 --dims 3 --values 1,2,5 --steps 150 --seed 2",
    "attack -a fractional --values weight --items 5 --steps 60 --seed 3",
    "attack -a random-priority --weights 3/4 --items 4 --steps 15 --trials 50 --seed 4",
    "search -k 2 --weights 1/3,3/4 --items 5 --steps 2000",
    "search -k 3 --weights 3/4 --items 5 --steps 300 --seed 1",
    "search -k 1 --values any --items 3 --steps 300 --seed 2",
)


def digest(line):
    """A digest of the items and the bound in the file that the line saves."""
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        path = Path(folder, "found.json")
        app.run([*line.split(), "--save", str(path)])
        saved = json.loads(path.read_text())
    found = [saved.get(key) for key in ("items", "decisions", "bound", "nodes")]
    return hashlib.sha256(json.dumps(found).encode()).hexdigest()[:16]


if __name__ == "__main__":
    print(json.dumps({line: digest(line) for line in LINES}, indent=0))
