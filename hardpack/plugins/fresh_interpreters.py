"""The last check before a plug-in's result is certified: repeating it in other interpreters.

No scan can find every source of randomness. So the games that a result rests on are replayed in
processes that share nothing with this one. Each has its own hash seed, and for every replay it
reloads the plug-in and uses other seeds. The processes start when first needed, and are reused.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from hardpack.errors import PluginError, quoted
from hardpack.plugins.pickling import pickle_tasks
from hardpack.plugins.process_lock import user_code_lock
from hardpack.plugins.sources import forget_programs
from hardpack.seeds import derive_seed

R = TypeVar("R")

INTERPRETERS = 4
_MAX_REPLAYS, _REPLAY_SECONDS = 8, 0.02  # each interpreter stops at whichever comes first
_SLOW_SECONDS = 0.25  # slower work is repeated in one interpreter only
_TIMEOUT_SECONDS = 60  # wait this long for an answer, plus ten times what the work took here
_DIFFERED = "a plug-in played differently in a fresh interpreter, for a cause that was not seen"
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

_processes: dict[int, "subprocess.Popen[bytes]"] = {}  # by hash seed
_is_serving = False


def find_difference(
    task: Callable[[int], R], agree: Callable[[list[R]], bool], seconds: float
) -> str:
    """Run ``task(seed)`` for many seeds in fresh interpreters, and ask if the results ``agree``.

    Returns "" if they do, and otherwise what happened. ``seconds`` is what one run takes here.
    """
    if _is_serving:  # a plug-in that runs experiments of its own must not start more processes
        return ""
    with user_code_lock():
        try:
            results = _replay(task, seconds)
        except (PluginError, OSError) as error:
            cause = str(error).partition("\n")[0].partition("; ")[0]
            return f"a plug-in could not be run in a fresh interpreter ({cause})"
    return "" if agree(results) else _DIFFERED


def _replay(task: Callable[[int], R], seconds: float) -> list[R]:
    [pickled] = pickle_tasks([(task, "the plug-in")], is_replay=True)
    count = 1 if seconds > _SLOW_SECONDS else INTERPRETERS
    processes: list[Any] = [_process(hash_seed) for hash_seed in range(1, count + 1)]
    timer = threading.Timer(_TIMEOUT_SECONDS + 10 * seconds, lambda: [p.kill() for p in processes])
    timer.start()
    try:
        for number, process in enumerate(processes):
            pickle.dump((number, pickled, os.getcwd(), dict(os.environ)), process.stdin)  # noqa: PTH109
            process.stdin.flush()
        answers = [pickle.load(process.stdout) for process in processes]
    except BaseException as error:
        _stop(count)  # an answer that is left unread would be mistaken for the next one
        if isinstance(error, EOFError | pickle.UnpicklingError):
            raise PluginError("the interpreter crashed, or did not answer in time") from None
        raise
    finally:
        timer.cancel()
    for answer in answers:
        if isinstance(answer, str):
            raise PluginError(answer)
    return [result for answer in answers for result in answer]


def _process(hash_seed: int) -> "subprocess.Popen[bytes]":
    if hash_seed not in _processes or _processes[hash_seed].poll() is not None:
        _processes[hash_seed] = subprocess.Popen(
            [sys.executable, "-P", "-c", _SERVE, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONHASHSEED": str(hash_seed)},
        )
    return _processes[hash_seed]


@atexit.register
def _stop(count: int = INTERPRETERS) -> None:
    for hash_seed in _processes.keys() & range(1, count + 1):
        with suppress(OSError), _processes.pop(hash_seed) as process:
            process.kill()


def serve() -> None:
    """The main loop of a fresh interpreter. It answers with a list of results, or an error text."""
    global _is_serving
    _is_serving = True
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):  # keep the plug-in's own input and output off the pipes
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    while requests.peek():
        number, pickled, folder, environment = pickle.load(requests)
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        answer: list[object] | str = []
        try:
            answer = _run_repeatedly(pickled, number)
        except Exception as error:
            answer = str(error) or quoted(error)
        pickle.dump(answer, answers)
        answers.flush()


def _run_repeatedly(task: Callable[[int], R], number: int) -> list[R]:
    results: list[R] = []
    deadline = None  # set after the first run, which pays for the imports
    while len(results) < _MAX_REPLAYS and not (deadline and time.monotonic() > deadline):
        seed = derive_seed(number, f"replay/{len(results)}")
        forget_programs(seed)
        results.append(task(seed))
        deadline = deadline or time.monotonic() + _REPLAY_SECONDS
    return results
