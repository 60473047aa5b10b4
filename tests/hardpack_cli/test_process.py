"""What only a real process shows: terminals, pipes, locales and signals."""

import contextlib
import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pty = pytest.importorskip("pty")
HARDPACK = [sys.executable, "-m", "hardpack_cli"]
PATIENCE = 60
pytestmark = pytest.mark.usefixtures("write")


@pytest.fixture
def start():
    """Starts hardpack in a process group of its own, which is killed after the test."""
    started = []

    def start_process(line, **options):
        # A shell's background job ignores SIGINT, and its children inherit that.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            started.append(
                subprocess.Popen(HARDPACK + line.split(), start_new_session=True, **options)
            )
        finally:
            signal.signal(signal.SIGINT, before)
        return started[-1]

    yield start_process
    for process in started:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait(PATIENCE)


def wait_for_file(name, process):
    deadline = time.monotonic() + PATIENCE
    while not Path(name).exists():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.02)


class Terminal:
    def __init__(self, start, line, **environment):
        self.screen, self._seen = "", 0
        self._keys, theirs = pty.openpty()
        environment = os.environ | {"TERM": "xterm", "COLUMNS": "80"} | environment
        self.process = start(line, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
        os.close(theirs)

    def _read(self):
        assert select.select([self._keys], [], [], PATIENCE)[0], self.screen
        try:
            piece = os.read(self._keys, 4096)
        except OSError:
            piece = b""
        self.screen += piece.decode(errors="replace")
        return piece

    def wait_for(self, text):
        while text not in self.screen[self._seen :]:
            assert self._read(), self.screen
        self._seen = self.screen.index(text, self._seen) + len(text)

    def answer(self, keys):
        self.wait_for("[q]uit? ")
        os.write(self._keys, keys.encode())

    def finish(self):
        while self._read():
            pass
        os.close(self._keys)
        return self.process.wait(PATIENCE)


def test_a_human_plays_to_the_end_and_loses(start):
    terminal = Terminal(start, "demo -k 2 -a human")
    for keys in ("what\n", "a 7\n", "a\n", "a\n", "accept 1\n", "D\n"):
        terminal.answer(keys)
    assert terminal.finish() == 0
    for words in ("Please answer", "only of what you hold", "it holds item 2", "at least 2"):
        assert words in terminal.screen


@pytest.mark.parametrize("keys", ["q\n", "\x04"])
def test_a_human_may_stop(start, keys):
    terminal = Terminal(start, "demo -a human")
    terminal.answer("a\n")
    terminal.answer(keys)
    assert terminal.finish() == 0 and "You stopped" in terminal.screen


def test_long_work_shows_the_time_left_and_ctrl_c_ends_it(start):
    terminal = Terminal(start, "yao compact -k 33 -a newest --trials 1000000")
    terminal.wait_for(" left")
    terminal.process.send_signal(signal.SIGINT)
    assert terminal.finish() == 130 and "Traceback" not in terminal.screen


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_obeys_no_color(start, no_color, coloured):
    terminal = Terminal(start, "verify lemma5 -k 1", NO_COLOR=no_color)
    assert terminal.finish() == 0 and ("\x1b[32m" in terminal.screen) == coloured


def test_an_ascii_locale_survives_a_name(write):
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [*HARDPACK, "play", write("a.csv", "name,x\ncafé,1")]
    done = subprocess.run(command, capture_output=True, timeout=PATIENCE, env=environment)
    assert (done.returncode, done.stderr) == (0, b"") and b"caf\\xe9" in done.stdout


@pytest.mark.parametrize(
    ("line", "status"),
    [("demo", 0), ("--help", 0), ("verify lemma11 --ell 2 --block 5 --trials 20 --json", 1)],
)
def test_a_closed_pipe_is_quiet_and_keeps_the_status(line, status):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        HARDPACK + line.split(), stdout=writer, stderr=subprocess.PIPE, timeout=PATIENCE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (status, b"")


SLEEPER = """
import os, time
from algorithms import newest

def sleeper(item, view):
    time.sleep(float(os.environ.get("NAP", 0)))
    return newest(item, view)
"""


@pytest.mark.parametrize(
    ("sent", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_stopped_sweep_continues_to_the_same_file(start, cli, write, sent, status):
    line = f"sweep compact -k 2,3 -a {write('my.py', SLEEPER)}:sleeper --trials 300 --out"
    process = start(f"{line} runs.csv", env=os.environ | {"NAP": "0.02"})
    wait_for_file("runs.csv", process)
    process.send_signal(sent)
    assert process.wait(PATIENCE) == status
    partial = Path("runs.csv").read_bytes()
    assert cli(f"{line} runs.csv").status == cli(f"{line} whole.csv").status == 0
    assert partial != Path("runs.csv").read_bytes() == Path("whole.csv").read_bytes()


def test_an_impatient_ctrl_c_stops_the_workers_cleanly(start):
    line = "sweep compact -k 17 --trials 1000000 --jobs 2 --out runs.csv"
    process = start(line, stderr=subprocess.PIPE, text=True)
    wait_for_file("runs.csv", process)
    for _ in range(3):
        os.killpg(process.pid, signal.SIGINT)
        time.sleep(0.01)
    errors = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 130 and "continues" in errors and "Traceback" not in errors


@pytest.mark.parametrize(
    ("line", "sent"),
    [("search --jobs 2", signal.SIGTERM), ("attack -a greedy", signal.SIGHUP)],
)
def test_a_terminated_search_saves_its_best_so_far(start, cli, line, sent):
    terminal = Terminal(start, f"{line} --time-limit 600 --save best.json")
    terminal.wait_for("best so far")
    os.killpg(terminal.process.pid, sent)  # the workers get it too, as from a batch scheduler
    assert terminal.finish() == 128 + sent and "Traceback" not in terminal.screen
    assert cli("check best.json").status == 0


TERMINATOR = """
import os, signal, time
from hardpack import accept, discard

def rule(item, view):
    # Only the process group that the test starts has JOBS set. Its leader is not a worker.
    if "JOBS" in os.environ and item.id == 0:
        time.sleep(0.01)
        if (os.getpid() == os.getpgid(0)) == (os.environ["JOBS"] == "1"):
            with open("games", "a") as log:
                log.write(".")
            if os.path.getsize("games") >= 40:
                os.killpg(0, signal.SIGTERM)
    return accept(view.blockers(item)) if view.rng.random() < 0.5 else discard()
"""


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_terminated_sweep_saves_games_that_were_not_yet_due(start, cli, write, jobs):
    line = f"sweep compact -k 2 -a {write('my.py', TERMINATOR)}:rule --trials 600 --out"
    environment = os.environ | {"JOBS": jobs}
    process = start(f"{line} runs.csv --jobs {jobs}", env=environment, stderr=subprocess.PIPE)
    errors = process.communicate(timeout=PATIENCE)[1].decode()
    assert process.returncode == 143 and "continues" in errors and "Traceback" not in errors
    assert 5 <= cli("table runs.csv --json").json["rows"][0]["trials"] < 600
    assert cli(f"{line} runs.csv").status == cli(f"{line} whole.csv").status == 0
    assert Path("runs.csv").read_bytes() == Path("whole.csv").read_bytes()
