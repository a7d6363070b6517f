"""Wall-clock time and peak memory."""

import math
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sandhi_index.errors import SandhiIndexError

Command = Sequence[str | Path]

# What the installed `sandhi-index` script runs, with no need for it to be on the PATH.
SANDHI_INDEX = (sys.executable, "-c", "from sandhi_index.cli.main import command; command()")
# An installed package has its bytecode. Without this, a checkout might be compiled again in each process.
_ENVIRONMENT = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: int  # the highest sum of the resident sizes of a process and its children, mapped files included


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile(values: Iterable[float], percent: int) -> float:
    """By nearest rank."""
    ordered = sorted(values)
    return ordered[math.ceil(len(ordered) * percent / 100) - 1]


def run(command: Command, watch: Callable[[int], None] | None = None) -> None:
    """Run a command that exits with 1 for "no hits" and says why on standard error if it fails."""
    with tempfile.TemporaryFile() as errors:
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, env=_ENVIRONMENT) as process:
            if watch:
                threading.Thread(target=watch, args=(process.pid,), daemon=True).start()
            process.communicate()
        errors.seek(0)
        said = errors.read().decode(errors="replace")
    if process.returncode not in (0, 1) or "Traceback" in said:
        raise SandhiIndexError(f"{' '.join(map(str, command))} failed: {said.strip()}")


def cost_of(command: Command) -> Cost:
    import psutil  # type: ignore[import-untyped, unused-ignore]

    peaks = [0]

    def watch(pid: int) -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while parent.is_running():
                # Listing children reads the whole process table, so it is done less often.
                family = [parent, *parent.children(recursive=True)]
                for _ in range(20):
                    with suppress(psutil.NoSuchProcess):
                        peaks.append(sum(process.memory_info().rss for process in family))
                    time.sleep(0.01)

    return Cost(seconds_of(lambda: run(command, watch)), max(peaks))
