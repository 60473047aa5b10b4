#!/bin/sh
# Prints the path of `lake`, Lean's build tool, in the version that lean-toolchain pins.
# If that version is not on the path, it is installed into .lean/ with micromamba.
set -eu
cd "$(dirname "$0")"
version=$(sed 's/.*:v//' lean-toolchain)
own="$(cd ../.. && pwd)/.lean"

print_if_pinned() {
    if "$1" --version 2>/dev/null | grep -qF "(Lean version $version)"; then
        command -v "$1"
        exit 0
    fi
}

print_if_pinned lake
print_if_pinned "$own/bin/lake"
if command -v micromamba >/dev/null; then
    echo "Installing Lean $version into $own, which takes about 4 GB." >&2
    micromamba create --yes --quiet --prefix "$own" --channel conda-forge "lean4=$version" >&2
    print_if_pinned "$own/bin/lake"
fi
echo "make lean needs Lean $version, and its lake is not on the path. Install elan, Lean's" \
    "version manager, or micromamba. With either, make lean fetches that version itself." >&2
exit 1
