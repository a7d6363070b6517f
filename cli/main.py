"""The `sandhi-index` command: which commands there are, and how every one of them ends."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Annotated

import typer

from sandhi_index.analyzers.errors import SandhiIndexError
from sandhi_index.cli import console

ERROR = 2
INTERRUPTED = 130

# Each command's module. Only the one that is run gets imported and inspected.
COMMANDS = {
    "build": "building",
    "query": "searching",
    "count": "counting",
    "written": "research",
    "dispersion": "research",
    "collocates": "research",
    "forms": "grammar",
    "join": "grammar",
    "info": "inspecting",
    "remove": "building",
    "serve": "serving",
}

# Typer has its own copy of Click in some versions, and exports only this child of the class.
_UsageError = typer.BadParameter.__mro__[1]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        console.say(f"sandhi-index {version('sandhi-index')}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find a Sanskrit word in a library of e-texts, however sandhi has changed it.

    \b
      sandhi-index query samṛddhiḥ --sample   try it on the bundled sample
      sandhi-index build my-texts/            index your own files
      sandhi-index query samṛddhiḥ            search them
      sandhi-index serve                      search them in a browser

    Each command has its own --help.
    """


def application(names: Sequence[str] = tuple(COMMANDS)) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_overview)
    for name in names:
        app.command(name)(getattr(import_module(f"sandhi_index.cli.{COMMANDS[name]}"), name))
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command, and give its exit status."""
    try:
        known = arguments and arguments[0] in COMMANDS
        command = typer.main.get_command(application(arguments[:1]) if known else application())
        # With the arguments given outright, Click doesn't take `dharm*` for a pattern of files on Windows.
        status = command.main(list(arguments) or ["--help"], "sandhi-index", standalone_mode=False)
        console.flush()
        return int(status or 0)
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except (console.ClosedPipe, BrokenPipeError):
        return 0
    except SandhiIndexError as error:
        console.error(str(error))
    except MemoryError:
        console.error("There isn't enough memory for this. Close other programs, or ask for less at once.")
    except OSError as error:
        console.error(f"{error.filename or 'Reading or writing failed'}: {error.strerror or error}.")
    except Exception as error:
        console.error(_explained(error, arguments))
    return ERROR


def _explained(error: Exception, arguments: Sequence[str]) -> str:
    if isinstance(error, _UsageError):
        command = f" {arguments[0]}" if arguments and arguments[0] in COMMANDS else ""
        message = " ".join(getattr(error, "format_message")().split())  # noqa: B009
        return f"{message.rstrip('.')}. See `sandhi-index{command} --help`."
    if os.environ.get("SANDHI_INDEX_DEBUG"):
        raise error
    # Python's own status for a crash is 1, which a script would take for "no hits".
    return f"sandhi-index has a fault: {error!r}. Please report it; SANDHI_INDEX_DEBUG=1 shows more."


def main() -> int:
    warnings.filterwarnings("ignore", category=SyntaxWarning)  # Whoosh, when it is first compiled
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads takes longer than a search
    gc.set_threshold(100_000)  # nearly all that the imports allocate stays
    console.use_utf8()
    status = run(sys.argv[1:])
    with suppress(KeyboardInterrupt):
        console.close()
    gc.freeze()  # spares the collector's last pass
    return status
