"""The two output streams: UTF-8 everywhere, colour only in a terminal, and no text that can steer it."""

import errno
import io
import os
import re
import shutil
import sys
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from itertools import islice
from pathlib import Path
from typing import TextIO

PIPE_WIDTH = 160

# The terminal's own colours, which suit light and dark alike.
BOLD = "1"
DIM = "2"
ERROR = "1;31"
LIKELY = "1;31"
POSSIBLE = "4"
REFERENCE = "36"

_STEERS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class ClosedPipe(BaseException):
    """The reader has gone, as `head` does. It is no `OSError`, which Click would turn into status 1."""


def use_utf8() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, or no console on Windows
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")


def as_typed(argument: str) -> str:
    """An argument's text, also where the locale didn't let Python decode it."""
    try:
        return argument.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    except UnicodeEncodeError:
        return argument.encode("utf-8", "replace").decode()


def harmless(text: str) -> str:
    """One line of the same length, with nothing in it that a terminal would obey."""
    return _STEERS.sub(lambda sign: " " if sign[0].isspace() else "\ufffd", text)


def paint(text: str, style: str, stream: TextIO | None = None) -> str:
    """Text from outside must have been through `harmless`."""
    return f"\x1b[{style}m{text}\x1b[0m" if text and _has_colour(stream or sys.stdout) else text


@cache
def _has_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not stream.isatty():
        return False
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
        kernel, escapes = ctypes.windll.kernel32, 4
        if not kernel.GetConsoleMode(handle, ctypes.byref(mode)):
            return False
        return bool(kernel.SetConsoleMode(handle, mode.value | escapes))
    return True


def columns() -> int:
    return max(shutil.get_terminal_size((PIPE_WIDTH, 24)).columns, 40)


@cache
def character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1


def width(text: str) -> int:
    """The columns that a terminal gives to some text."""
    return len(text) if text.isascii() else sum(map(character_width, text))


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def write(texts: Iterable[str]) -> None:
    """Send ready lines to standard output."""
    lines = iter(texts)
    while lot := "".join(islice(lines, 200)):
        try:
            sys.stdout.write(lot)
        except OSError as failure:
            raise _closed_or(failure) from None


def say(*lines: str) -> None:
    write(f"{line}\n" for line in lines or [""])


def flush() -> None:
    try:
        sys.stdout.flush()
    except OSError as failure:
        raise _closed_or(failure) from None


def _closed_or(failure: OSError) -> BaseException:
    # Windows reports a closed pipe as an invalid argument.
    return ClosedPipe() if failure.errno in (errno.EPIPE, errno.EINVAL) else failure


def close() -> None:
    """Drop what can't be written, or Python would complain of it on leaving."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def notice(message: str, label: str = "note", style: str = DIM) -> None:
    """One line on standard error, in its place among the output."""
    with suppress(OSError):
        sys.stdout.flush()
    with suppress(OSError):
        print(paint(f"{label}:", style, sys.stderr), harmless(message), file=sys.stderr, flush=True)


def error(message: str) -> None:
    notice(message, "error", ERROR)
