"""The ``hardpack`` command: options in, text out."""

import os
import sys
import threading

__all__ = ["main"]

INTERRUPTED = 130


def main() -> None:
    """The console script."""
    try:
        from hardpack_cli.app import run  # here, so that Ctrl-C is caught while numpy loads

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    if status == INTERRUPTED:
        print("\ninterrupted", file=sys.stderr, flush=True)
    # Output that native code or a plug-in left in a buffer must not follow the JSON, and a
    # closed pipe must not be written to again.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if any(thread.name == "highs" for thread in threading.enumerate()):
        os._exit(status)  # the solver cannot be stopped, and would abort an orderly exit
    sys.exit(status)
