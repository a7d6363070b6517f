"""The time to find a verse's parallels, and all that one work shares with the corpus."""

import random
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from statistics import median

from benchmarks.bench import Bench
from benchmarks.measuring import SANDHI_INDEX, cost_of, percentile, seconds_of
from benchmarks.peers import PAGE, ripgrep
from benchmarks.tables import Figure, megabytes, timed_against
from sandhi_index.errors import QueryError
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.library import Library
from sandhi_index.library.store import ORDER_BITS

_WORK = "Manusmṛti"
_VERSE = range(70, 131)
"""Characters."""
_WARM_UP = 10
_DRAWS_A_VERSE = 20


def near_matches(bench: Bench) -> Iterator[Figure]:
    library = Library(bench.index)
    rounds = []
    for verse in _verses(bench, _WARM_UP + bench.queries):
        with suppress(QueryError):  # a passage may be mostly numbers
            ours = seconds_of(partial(library.parallels, verse, limit=PAGE))
            rounds.append((ours, seconds_of(partial(ripgrep, bench.text, max(verse.split(), key=len)))))
    if rounds := rounds[-bench.queries :]:
        against = partial(timed_against, peer="ripgrep's median", theirs=median(rg for _, rg in rounds))
        yield against("Parallels of a verse: median", median(ours for ours, _ in rounds))
        yield against("Parallels of a verse: 95th percentile", percentile((ours for ours, _ in rounds), 95))
    if not any(file.work.casefold() == _WORK.casefold() for file in library.info().files):
        print(f"parallels --work is left out, as the corpus has no {_WORK}", file=sys.stderr)
        return
    cost = cost_of([*SANDHI_INDEX, "parallels", "--work", _WORK, "--index", bench.index])
    work = f"`parallels --work {_WORK.lower()}`"
    yield timed_against(work, cost.seconds, "a build", bench.build.seconds)
    yield Figure(f"Peak memory of {work}, mapped index included", megabytes(cost.memory), "", "")


def _verses(bench: Bench, count: int) -> list[str]:
    """Passages of a verse's length, drawn evenly from the corpus."""
    chance = random.Random(bench.seed)
    with closing(open_store(bench.index).snapshot()) as snapshot:
        sizes = [file.pieces for file in snapshot.files]
        files = chance.choices(range(len(sizes)), sizes, k=count * _DRAWS_A_VERSE)
        pieces = snapshot.pieces(file << ORDER_BITS | chance.randrange(sizes[file]) for file in files)
    return list(dict.fromkeys(piece.text for piece in pieces if len(piece.text) in _VERSE))[:count]
