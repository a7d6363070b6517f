"""The entry point: set up the process, run a command, and turn errors into exit statuses."""

import atexit
import gc
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from sandhi_index.cli.output import console
from sandhi_index.errors import SandhiIndexError

ERROR = 2
INTERRUPTED = 130


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status. Print any error as one line."""
    try:
        status = _dispatch(arguments)
        console.flush()
        return status
    except KeyboardInterrupt:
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
        if os.environ.get("SANDHI_INDEX_DEBUG"):
            raise
        # Python's own status for a crash is 1, which a script would take for "no hits".
        advice = "Please report it; SANDHI_INDEX_DEBUG=1 shows more."
        console.error(f"sandhi-index has a fault: {error!r}. {advice}")
    return ERROR


def _dispatch(arguments: Sequence[str]) -> int:
    """Run a simple query directly and any other command through Typer. Return the exit status."""
    from sandhi_index.cli.shortcut import run_simple_query

    if (status := run_simple_query(arguments)) is not None:
        return status
    from sandhi_index.cli.application import dispatch

    return dispatch(arguments)


def main() -> NoReturn:
    """Set up the process, run the command in `sys.argv`, and exit with its status."""
    warnings.filterwarnings("ignore", category=SyntaxWarning)  # Whoosh, when it is first compiled
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads takes longer than a search
    gc.set_threshold(100_000)  # collecting during the imports would free almost nothing
    console.use_utf8()
    sys.unraisablehook = _exit_on_interrupt_in_finalizer
    status = run(sys.argv[1:])
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a Ctrl-C from here on would print a traceback
    console.close()
    gc.freeze()  # skips the garbage collection at exit
    sys.exit(status)


def command() -> NoReturn:
    """Run `main`, then end the process without Python's slow freeing of every object.

    This is the console script. Other `atexit` handlers still run.
    """
    statuses: list[int] = []

    @atexit.register  # the first to be registered is the last to run
    def leave() -> None:
        if statuses:
            console.close()
            os._exit(statuses[0])

    try:
        main()
    except SystemExit as ending:
        statuses += [ending.code] if isinstance(ending.code, int) else []
        raise


def _exit_on_interrupt_in_finalizer(failure: "sys.UnraisableHookArgs") -> None:
    """Exit on a Ctrl-C that lands in a finalizer, which Python would print and then ignore."""
    if failure.exc_type is KeyboardInterrupt:
        os._exit(INTERRUPTED)
    sys.__unraisablehook__(failure)
