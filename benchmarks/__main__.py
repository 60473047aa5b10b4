"""Run all parts, or those named, and print a Markdown table."""

import os
import platform
import sys
from importlib.metadata import version

from benchmarks import against_release, exact_means, games, priced, processes, proofs, scaling
from benchmarks.versions import NoRelease

PARTS = {
    "speed": games.speed,
    "small": games.small,
    "memory": processes.memory,
    "startup": processes.startup,
    "workers": processes.workers,
    "scaling": scaling.scaling,
    "priced-speed": priced.speed,
    "priced-scaling": priced.scaling,
    "or-library": priced.or_library,
    "reach": processes.reach,
    "exact-means": exact_means.exact_means,
    "proofs": proofs.proofs,
    "release-games": against_release.games,
    "release-large": against_release.large,
}

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"unknown part {min(unknown)}; known: {', '.join(PARTS)}")
libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "networkx"))
print(
    f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}"
)
print("\n| work | hardpack | reference | result | target |\n|---|---|---|---|---|")
for name in sys.argv[1:] or PARTS:
    try:
        for row in PARTS[name]():
            target = row.target and f"{row.target}: {'met' if row.met else 'MISSED'}"
            cells = row.work, row.ours, row.reference, row.result, target
            print(f"| {' | '.join(cells)} |", flush=True)
    except NoRelease as reason:
        print(f"| {name} | | | skipped: {reason} | |", flush=True)
