"""Run all parts, or those named, and print a Markdown table."""

import os
import platform
import sys
from importlib.metadata import version

from benchmarks import games, processes, scaling

PARTS = {
    "speed": games.speed,
    "memory": processes.memory,
    "startup": processes.startup,
    "workers": processes.workers,
    "scaling": scaling.scaling,
    "reach": processes.reach,
}

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"unknown part {min(unknown)}; known: {', '.join(PARTS)}")
libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "networkx"))
print(
    f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}"
)
print("\n| work | hardpack | reference | result | target |\n|---|---|---|---|---|")
for name, part in PARTS.items():
    for row in part() if name in (sys.argv[1:] or PARTS) else ():
        target = row.target and f"{row.target}: {'met' if row.met else 'MISSED'}"
        print(
            f"| {row.work} | {row.ours} | {row.reference} | {row.result} | {target} |", flush=True
        )
