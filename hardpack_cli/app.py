"""The table of commands, and the exit status for each kind of failure."""

import io
import sys
from pkgutil import resolve_name
from typing import Annotated

import typer

import hardpack
from hardpack.display import printable
from hardpack.plugins.loading import summary
from hardpack_cli.options import with_groups
from hardpack_cli.repeated_options import Command
from hardpack_cli.terminal import reporting_remarks
from hardpack_cli.wildcards import expanded

BAD_INPUT, BAD_PLUGIN = 2, 3

# Each command's module in this package, and its function there.
COMMANDS = {
    "demo": "demo:demo",
    "verify": "claims:verify",
    "bounds": "bounds:bounds",
    "yao": "distributions:yao_bound",
    "prove": "prove:prove",
    "sweep": "sweeps:sweep",
    "plot": "figures:plot",
    "table": "sweeps:write_table",
    "play": "play:play",
    "check": "check:check",
    "solve": "distributions:solve",
    "attack": "discovery:attack",
    "search": "discovery:search",
    "list": "listing:list_all",
}


def _app(first_word: str) -> typer.Typer:
    """The command-line app. If the first word is a command, load only that one, for speed."""
    app = typer.Typer(
        callback=_top_level,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        command = resolve_name(f"hardpack_cli.{COMMANDS[name]}")
        # A summary that is given as short_help is wrapped; otherwise it would be cut off.
        app.command(name, cls=Command, short_help=summary(command))(with_groups(command))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hardpack {hardpack.__version__}")
        raise typer.Exit


def _top_level(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Lower bounds for online vector packing with free disposal.

    \b
    Example:
      hardpack demo -k 8 -a newest
    """


@reporting_remarks()
def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = expanded(arguments) or ["--help"]
    try:
        status = _app(arguments[0])(arguments, prog_name="hardpack", standalone_mode=False)
        sys.stdout.flush()
    except typer.TyperException as error:
        message = error.format_message() if hasattr(error, "format_message") else str(error)
        command = f" {arguments[0]}" if arguments[0] in COMMANDS else ""
        return _fail(f"{message.rstrip('.')} (see hardpack{command} --help)", BAD_INPUT)
    except hardpack.PluginError as error:
        return _fail(str(error), BAD_PLUGIN)
    except hardpack.HardpackError as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("this machine ran out of memory; choose a smaller size", BAD_INPUT)
    except (BrokenPipeError, SystemExit) as error:  # typer exits on a closed pipe
        if any(isinstance(cause, BrokenPipeError) for cause in (error, error.__context__)):
            return 0
        return _fail("a plug-in ended the program", BAD_PLUGIN)
    except OSError as error:
        return _fail(str(error), BAD_INPUT)
    return status or 0


def _fail(message: str, status: int) -> int:
    print("error:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)
    return status
