"""Write to standard output and error: in UTF-8, in colour only in a terminal, and without control codes."""

import errno
import io
import os
import re
import shutil
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from pathlib import Path
from typing import TextIO

_PIPE_WIDTH = 160

# The terminal's own colours, which suit light and dark alike.
BOLD = "1"
DIM = "2"
ERROR = "1;31"
LIKELY = "1;31"
POSSIBLE = "4"
REFERENCE = "36"

_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class ClosedPipe(BaseException):
    """The program reading our output has quit, as `head` does.

    It is not an `OSError`, which Click would turn into status 1.
    """


def use_utf8() -> None:
    """Make both output streams write UTF-8 and Unix line ends, whatever the locale."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, or no console on Windows
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")


def decode_argument(argument: str) -> str:
    """Return a command-line argument as valid text, even if the locale could not decode it."""
    try:
        return argument.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    except UnicodeEncodeError:
        return argument.encode("utf-8", "replace").decode()


def sanitize(text: str) -> str:
    """Replace line breaks and terminal control characters, keeping the text's length."""
    return _CONTROL_CHARACTERS.sub(lambda sign: " " if sign[0].isspace() else "\ufffd", text)


def paint(text: str, style: str, stream: TextIO | None = None) -> str:
    """Return the text in an ANSI style, if the stream shows colour. `sanitize` untrusted text first."""
    return f"\x1b[{style}m{text}\x1b[0m" if text and _has_colour(stream or sys.stdout) else text


@cache
def _has_colour(stream: TextIO) -> bool:
    """Return whether a stream shows colour. On Windows, also switch its escape codes on."""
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
    """Return the terminal's width, or a fixed width if there is no terminal."""
    return max(shutil.get_terminal_size((_PIPE_WIDTH, 24)).columns, 40)


@cache
def character_width(character: str) -> int:
    """Return how many terminal columns a character takes: 0, 1 or 2."""
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1


def width(text: str) -> int:
    """Return how many terminal columns a text takes."""
    return len(text) if text.isascii() else sum(map(character_width, text))


def plural(count: int, noun: str) -> str:
    """Return a count with its noun, as in "1 file" or "2,000 files"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def write(texts: Iterable[str]) -> None:
    """Write lines that already end in a newline to standard output. Raise `ClosedPipe` if it is closed."""
    lines = iter(texts)
    while chunk := "".join(islice(lines, 200)):
        try:
            sys.stdout.write(chunk)
        except OSError as failure:
            raise _classify_write_error(failure) from None


def say(*lines: str) -> None:
    """Print each argument as a line on standard output, or a blank line if there is none."""
    write(f"{line}\n" for line in lines or [""])


def flush() -> None:
    """Flush standard output. Raise `ClosedPipe` if it is closed."""
    try:
        sys.stdout.flush()
    except OSError as failure:
        raise _classify_write_error(failure) from None


def _classify_write_error(failure: OSError) -> BaseException:
    """Return `ClosedPipe` if that is what a write error means, or else the error itself."""
    # Windows reports a closed pipe as an invalid argument.
    return ClosedPipe() if failure.errno in (errno.EPIPE, errno.EINVAL) else failure


def close() -> None:
    """Flush both streams and discard what can't be written, so that Python doesn't complain at exit."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


_said: list[set[str]] = []


def notice(message: str, label: str = "note", style: str = DIM) -> None:
    """Print a labelled line on standard error, flushing standard output first to keep the order."""
    if _said and label == "note":
        if message in _said[-1]:
            return
        _said[-1].add(message)
    with suppress(OSError):
        sys.stdout.flush()
    with suppress(OSError):
        print(paint(f"{label}:", style, sys.stderr), sanitize(message), file=sys.stderr, flush=True)


@contextmanager
def each_notice_once() -> Iterator[None]:
    """Within this block, print no notice that it has already printed."""
    _said.append(set())
    try:
        yield
    finally:
        _said.pop()


def error(message: str) -> None:
    """Print an error message on standard error."""
    notice(message, "error", ERROR)
