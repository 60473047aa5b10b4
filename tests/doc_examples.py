"""Runs the examples of doc pages, each page in an empty folder.

tests/test_docs.py runs the quick ones. To run all, also the slow ones, against an installed wheel:

    WHEEL_VENV/bin/python -I tests/doc_examples.py README.md docs/*.md

What counts as an example:

- `console` block: each `$ command`, with the output shown below it. `...` stands for any text.
- `sh` block: each line that starts with `hardpack` or `python `. Set-up commands are not run.
- `python` block: it is run. If its first line is `# NAME.py`, it is saved under that name instead.
- `pycon` block: a doctest.
- `csv` and `json` block: the command for its kind of file must read it. If the line before the
  block ends with a file's name in backticks and a colon, any block is saved under that name.
- A command in backticks, `hardpack demo -k 3`, or `demo -k 3` as a whole cell of a table, unless
  it has a placeholder (a word in capitals, `…` or `[`). These run after the page's blocks.

A command is slow if its line speaks of seconds or minutes, as in `# takes 30 seconds`.
"""

import doctest
import io
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

from hardpack_cli.app import COMMANDS, run

BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
ANY_COMMAND = f"(?:{'|'.join(COMMANDS)})"
INLINE = re.compile(rf"`hardpack ({ANY_COMMAND}\b[^`]*)`|(?<=\| )`({ANY_COMMAND} [^`]*)`(?= \|)")
PLACEHOLDER = re.compile(r"\b[A-Z]+\b|…|\[")
SAYS_SLOW = re.compile(r"\b(seconds|minutes?|hours?)\b")
QUICK_INLINE = ("demo", "yao", "check", "bounds")
MOST_SECONDS = 10


def output_of(command):
    """The exit status, standard output and standard error of one command line."""
    program, *arguments = shlex.split(command, comments=True)
    if program == "python":
        done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr
    assert program == "hardpack", f"cannot run {command}"
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        return run(arguments), out.getvalue(), err.getvalue()


def command_faults(command, everything, shown="", is_quick=True, says_slow=False):
    says_slow = says_slow or SAYS_SLOW.search(command)
    if not everything and (says_slow or not is_quick):
        inputs = re.sub(r"--(save|out|graph) \S+", "", command)
        files = re.findall(r"[\w/-]+\.(?:py|json|csv)\b", inputs)
        return [f"{command}: the page does not show {f}" for f in files if not Path(f).exists()]
    start = time.process_time()
    status, out, err = output_of(command)
    if status:
        return [f"{command}: status {status}: {err}"]
    if not doctest.OutputChecker().check_output(shown or "...", out, doctest.ELLIPSIS):
        return [f"{command}: the output differs:\n{out}"]
    if everything and not says_slow and (seconds := time.process_time() - start) > MOST_SECONDS:
        return [f"{command}: it takes {seconds:.0f} seconds, and the page does not say so"]
    return []


def block_faults(name, language, block, everything):
    if language == "python" and (header := re.match(r"# (\S+\.py)\n", block)):
        name = header[1]
    if name:
        Path(name).write_text(block, encoding="utf-8")
    elif language == "python":
        exec(block, {"__name__": "__main__"})
    if language == "console":
        for session in re.split(r"(?m)^\$ ", block)[1:]:
            command, _, shown = session.partition("\n")
            yield from command_faults(command, everything, shown)
    elif language == "sh":
        for command in re.findall(r"(?m)^(?:hardpack|python) .*", block):
            yield from command_faults(command, everything)
    elif language == "pycon":
        report = io.StringIO()
        examples = doctest.DocTestParser().get_doctest(block, {}, "a pycon block", None, 0)
        if doctest.DocTestRunner(verbose=False).run(examples, out=report.write).failed:
            yield report.getvalue()
    elif language in ("csv", "json"):
        reader = "yao" if '"instances"' in block else "play"
        reader = "check" if '"hardpack-proof"' in block else reader
        Path(f"example.{language}").write_text(block, encoding="utf-8")
        yield from command_faults(f"hardpack {reader} example.{language}", everything)


def page_faults(text, everything=False):
    """What goes wrong with the examples of a page, in the working folder.

    Unless ``everything``, slow commands are not run, nor are those in backticks outside
    QUICK_INLINE. Of these it is checked only that the files which they read are there.
    """
    faults = []
    with (
        mock.patch.dict(os.environ, COLUMNS="80"),
        mock.patch.object(sys, "stdin", io.StringIO()),
        mock.patch.object(sys, "path", ["", *sys.path]),
    ):
        for name, language, block in BLOCK.findall(text):
            faults += block_faults(name, language, block, everything)
        for line in BLOCK.sub("", text).splitlines():
            for command in map("".join, INLINE.findall(line)):
                if not PLACEHOLDER.search(command):
                    is_quick, says_slow = command.startswith(QUICK_INLINE), SAYS_SLOW.search(line)
                    command = f"hardpack {command}"
                    faults += command_faults(command, everything, "", is_quick, says_slow)
    return faults


if __name__ == "__main__":
    count = 0
    for page in sys.argv[1:]:
        text = Path(page).read_text(encoding="utf-8")
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            faults = page_faults(text, everything=True)
        print(f"{page}: {len(faults)} faults", *faults, sep="\n  ", flush=True)
        count += len(faults)
    sys.exit(1 if count else 0)
