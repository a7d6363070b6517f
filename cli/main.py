"""The `sandhi-index` command: how a process starts, and how every command ends."""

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
    """Run one command, and give its exit status."""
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
    from sandhi_index.cli.shortcut import everyday_query

    if (status := everyday_query(arguments)) is not None:
        return status
    from sandhi_index.cli.application import dispatch

    return dispatch(arguments)


def main() -> NoReturn:
    warnings.filterwarnings("ignore", category=SyntaxWarning)  # Whoosh, when it is first compiled
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads takes longer than a search
    gc.set_threshold(100_000)  # nearly all that the imports allocate stays
    console.use_utf8()
    sys.unraisablehook = _in_finalizer
    status = run(sys.argv[1:])
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # nothing is left to tidy, or to catch the exception
    console.close()
    gc.freeze()  # spares the collector's last pass
    sys.exit(status)


def command() -> NoReturn:
    """`main` for a process of its own, which needn't free its objects one by one before it ends."""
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


def _in_finalizer(failure: "sys.UnraisableHookArgs") -> None:
    """Python would print a Ctrl-C that lands in a finalizer, and then carry on."""
    if failure.exc_type is KeyboardInterrupt:
        os._exit(INTERRUPTED)
    sys.__unraisablehook__(failure)
