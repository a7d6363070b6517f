"""Open a work by its name, at a reference."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.names import name_key
from sandhi_index.library.catalogue.sources import Sources
from sandhi_index.library.catalogue.works import Work, file_name
from sandhi_index.library.search.filtering import at_reference, missing_reference, pieces_of_file
from sandhi_index.library.search.hits import Passage, passages_around
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.query.filters import REF, check_filter
from sandhi_index.query.references import place_to_open, typed_reference

_MOST_TRIED = 12
_MOST_NAMED = 6


@dataclass(frozen=True)
class Excerpt:
    """Some passages of a work, in order. `Library.context` gives those around them."""

    work: Work
    passages: list[Passage]
    following: Passage | None  # the next one, unless the file ends here
    notices: tuple[str, ...]


def excerpt_of(index: OpenIndex, name: str, ref: str | None, limit: int, offset: int) -> Excerpt:
    """Return `limit` passages of the named work, from `offset` passages after a reference."""
    if limit < 0 or offset < 0:
        raise SandhiIndexError(f"The limit and the offset can't be {min(limit, offset)}. Give 0 or more.")
    starts = _starts(index, name, ref)
    number, *others = starts
    # A duplicate under a title of its own is no other work.
    distinct = [one for one in starts if not any(first in starts for first in index.catalogue.originals(one))]
    if len(titles := _titles(index, distinct)) > 1:
        raise SandhiIndexError(f"{name!r} fits {len(titles)} works. Type more of one: {_listed(titles)}.")
    work, start, end = index.work(number), starts[number] + offset, index.files[number].pieces
    after = min(limit or end, end)
    passages = passages_around(index, work.source, start, 0, after) if start < end else []
    names = [file_name(index.work(other).source) for other in others]
    notices = [
        f"This is {file_name(work.source)}. For another file of the work, give its name: {_listed(names)}."
    ]
    return Excerpt(
        work,
        passages[:after],
        passages[after] if len(passages) > after else None,
        tuple(notices * bool(others)),
    )


def _starts(index: OpenIndex, name: str, ref: str | None) -> dict[int, int]:
    """Return the files that the name may mean, each with the position of the reference in it."""
    every = _files_called(index, name)
    opening = [number for number in every if name_key(index.work(number).work).startswith(name_key(name))]
    # "manu" is first of all the Manusmṛti, though other titles hold those letters too.
    for files in filter(None, (opening, [number for number in every if number not in opening])):
        if not ref or len(_titles(index, files)) > _MOST_TRIED:
            return dict.fromkeys(files, 0)
        check_filter(REF, ref)
        positions = {number: _position_of(index, number, ref) for number in files}
        if starts := {number: start for number, start in positions.items() if start is not None}:
            return starts
    said = missing_reference(index, np.isin(np.arange(len(index.files)), opening or every), ref or "")
    raise SandhiIndexError(said or f"No work called {name!r} has the reference {ref}.")


def _files_called(index: OpenIndex, name: str) -> list[int]:
    """Return the files with this name, title or part of a title; the longest first, and duplicates last."""
    sources = Sources(work.source for work in index.works).meant_by(name)
    titles = index.lookup.named("work", name)
    is_a_title = "." not in name and any(name_key(title) == name_key(name) for title in titles)
    files = (
        index.lookup.having("source", sources)
        if sources and not is_a_title
        else index.lookup.having("work", titles)
    )
    files = index.sections.files_with(files)
    if not files.any():
        raise SandhiIndexError(
            f"No work in the index is called {name!r}. `sandhi-index catalogue` lists them."
        )
    numbers: list[int] = np.flatnonzero(files).tolist()
    return sorted(numbers, key=lambda n: (bool(index.work(n).duplicate_of), -index.files[n].syllables))


def _position_of(index: OpenIndex, number: int, ref: str) -> int | None:
    """Return the position in a file of the first piece at a reference or a line; None if it has none."""
    ref = place_to_open(ref, lambda other: _position_of(index, number, other) is not None)
    place = typed_reference(ref)
    line = place.first[0] if place and place.label == "line" and place.first else None
    first = 0
    loosely = None
    for pieces in pieces_of_file(index, number):
        if line is not None:
            # Pieces stand in the order of their lines, and the last says how far the file goes.
            if later := [n for n, piece in enumerate(pieces) if piece.line >= line]:
                return max(first + later[0] - (pieces[later[0]].line > line), 0)
            if first + len(pieces) == index.files[number].pieces and line <= pieces[-1].line + pieces[
                -1
            ].text.count("\n"):
                return first + len(pieces) - 1
        else:
            for n in np.flatnonzero(at_reference(pieces, ref)).tolist():
                # A hit's own reference must lead to its passage, though others have the same numbers.
                if pieces[n].ref.strip() == ref.strip() or not any(map(str.isalpha, ref)):
                    return int(first + n)
                loosely = first + n if loosely is None else loosely
        first += len(pieces)
    return loosely


def _titles(index: OpenIndex, files: Sequence[int]) -> list[str]:
    return list(dict.fromkeys(index.work(number).work for number in files))


def _listed(names: Sequence[str]) -> str:
    return "; ".join(names[:_MOST_NAMED]) + "; …" * (len(names) > _MOST_NAMED)
