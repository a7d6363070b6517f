"""Open a work by its name, at a reference."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.names import Meaning, Names, listed, looks_like_siglum, main_title
from sandhi_index.library.catalogue.sources import Sources
from sandhi_index.library.catalogue.works import Work, file_name
from sandhi_index.library.search.filtering import missing_reference, pieces_of_file
from sandhi_index.library.search.hits import Passage, passages_around
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.sections import Section
from sandhi_index.library.store import ORDER_BITS, Piece
from sandhi_index.query.filters import REF, check_filter
from sandhi_index.query.references import (
    Reference,
    in_named_book,
    is_relative,
    numberings_of,
    place_to_open,
    reference_of,
    typed_reference,
)

_MOST_TRIED = 12
_CITATION = re.compile(r"(\D+?)[ _,]+((?:line |after )?\d.*)")
_NO_TITLE_WORD = re.compile(r"\d| (?:\S{1,2}|[ivxIVX.,]+)$")


@dataclass(frozen=True)
class Excerpt:
    """Some passages of a work, in order. `Library.context` gives those around them."""

    work: Work
    passages: list[Passage]
    following: Passage | None  # the next one, unless the file ends here
    notices: tuple[str, ...]


class _Place(NamedTuple):
    """Where a file has a reference. The lesser of two is the better to open."""

    other_layer: bool = False  # only another layer of the file has it
    only_near: bool = False  # the passage is cited as "after" or "before" it
    foreign: bool = False  # the reference lacks the file's siglum, as a quotation's or a preface's does
    renumbered: bool = False  # its first number was taken for a book that has a name
    inexact: bool = False  # it was found in a range, or with other letters
    by_part: bool = False  # it was found by its first part: 2.1 for 2
    position: int = 0
    times: int = 1  # how many separate places have it

    @property
    def doubts(self) -> tuple[bool, ...]:
        return self.other_layer, self.only_near, self.foreign, self.renumbered, self.inexact, self.by_part


def excerpt_of(index: OpenIndex, name: str, ref: str | None, limit: int, offset: int) -> Excerpt:
    """Return `limit` passages of the named work, from `offset` passages after a reference."""
    if limit < 0 or offset < 0:
        raise SandhiIndexError(f"The limit and the offset can't be {min(limit, offset)}. Give 0 or more.")
    names = index.lookup.names
    name, ref = _name_and_reference(index, name, ref or "")
    if ref:
        check_filter(REF, ref)
    meaning, places = _choose_work(index, name, ref)
    sections = index.sections.all
    number, *others = sorted(places, key=lambda n: (places[n].doubts, names.rank(n), -sections[n].syllables))
    file = sections[number].file
    # One who names a file is shown the file, whatever layer it opens with.
    work = index.work(file) if meaning.kind == "file" else sections[number].work
    start, end = places[number].position + offset, index.files[file].pieces
    after = min(limit or end, end)
    passages = passages_around(index, work.source, start, 0, after) if start < end else []
    notices = (
        _name_notice(names, name, meaning, number),
        _place_notice(ref, places[number], work),
        _files_notice(work, [sections[other].work for other in others]),
    )
    following = passages[after] if len(passages) > after else None
    return Excerpt(work, passages[:after], following, tuple(filter(None, notices)))


def _name_and_reference(index: OpenIndex, name: str, ref: str) -> tuple[str, str]:
    """Move the boundary between the two where it was typed elsewhere: "yoga" "sutras 1.2", or "BhG_2.47"."""
    words = ref.split()
    for count in range(len(words), 0, -1):
        longer = " ".join([name, *words[:count]])
        # A name's key ignores a letter or two, so "Manusmṛti II" would pass for the title.
        if not _NO_TITLE_WORD.search(longer[len(name) :]) and index.lookup.names.whole(longer):
            return longer, " ".join(words[count:])
    cited = None if ref else _CITATION.fullmatch(name.strip())
    if not cited or name in index.lookup.sections_by("work"):
        return name, ref
    kinds = {meaning.kind for meaning in _meanings(index, name)}
    # "Kāvyādarśa 1.2" is a place, though it has the key of the title "Kāvyādarśa 1–2".
    is_place = kinds == {"part"} or (kinds == {"title"} and "." in cited[2])
    return (
        (cited[1], cited[2])
        if not kinds or (is_place and index.lookup.names.whole(cited[1]))
        else (name, ref)
    )


def _meanings(index: OpenIndex, name: str) -> list[Meaning]:
    """Return what a name may mean, which here may also be a file. A title comes before a file's stem."""
    names, sources = index.lookup.names, Sources(work.source for work in index.works).meant_by(name)
    if sources and ("." in name or not ((whole := names.whole(name)) and whole.kind == "title")):
        files = [index.lookup.sections_by("source")[source] for source in sources]
        by_first = {sections[0]: sections for sections in files}
        works = names.meaning("file", by_first).works
        return [Meaning("file", [[one for first in work for one in by_first[first]] for work in works])]
    return names.resolve(name)


def _choose_work(index: OpenIndex, name: str, ref: str) -> tuple[Meaning, dict[int, _Place]]:
    """Return the name's meaning, and the sections of its one work with the reference. Raise if unsure."""
    names = index.lookup.names
    if not (meanings := _meanings(index, name)):
        raise SandhiIndexError(_unknown_name(index, name, ref))
    for meaning in meanings:
        works = meaning.works + [work for work in meaning.rivals if _places(index, work, ref)]
        # The work that a siglum usually means may number its text otherwise, so a reference can't choose.
        if len(works) == 1 or (meaning.kind != "siglum" and len(works) <= _MOST_TRIED):
            places = [_places(index, work, ref) for work in works]
            works = [list(found) for found in places if found]
            if len(works) == 1:
                return meaning, next(filter(None, places))
        if works:
            labels = listed([names.label(work) for work in works], _MOST_TRIED)
            way_out = "Type more of one" if meaning.kind == "part" else "Name one"
            raise SandhiIndexError(f"{name!r} fits {len(works)} works. {way_out}: {labels}.")
    first = meanings[0]
    said = missing_reference(
        index, np.isin(np.arange(len(index.files)), index.sections.files[first.rows]), ref
    )
    said = said or f"No work called {name!r} has the reference {ref}."
    if first.kind not in ("title", "file"):
        said = f"{name!r} fits {listed([names.label(work) for work in first.works])}. {said}"
    raise SandhiIndexError(said)


def _unknown_name(index: OpenIndex, name: str, ref: str) -> str:
    """Return the message for a name that fits nothing, with the works that it may have been meant for."""
    names = index.lookup.names
    guesses = names.guesses(name)
    if looks_like_siglum(name) and 1 < len(guesses) <= _MOST_TRIED:
        guesses = [work for work in guesses if _places(index, work[:1], ref)]
    perhaps = f" It may stand for: {listed([names.label(work) for work in guesses])}." if guesses else ""
    return f"No work in the index is called {name!r}.{perhaps} `sandhi-index catalogue` lists them."


def _places(index: OpenIndex, sections: Sequence[int], ref: str) -> dict[int, _Place]:
    """Return those of some sections that have a reference, each with its place."""
    places = {number: _place_in(index, number, ref) if ref else _Place() for number in sections}
    return {number: place for number, place in places.items() if place is not None}


def _place_in(index: OpenIndex, number: int, ref: str) -> _Place | None:
    """Return the best place for a reference or a line in a section's file; None if it has none."""
    ref = place_to_open(ref, lambda other: _place_in(index, number, other) is not None)
    asked = typed_reference(ref)
    assert asked is not None
    section = index.sections.all[number]
    pieces = [piece for lot in pieces_of_file(index, section.file) for piece in lot]
    if asked.label == "line" and asked.first:
        return _place_of_line(pieces, asked.first[0])
    if place := _best_place(index, section, pieces, asked):
        return place
    # Books can be counted only in a file that has them all.
    if main_title(section.work.work) == section.work.work:
        renumbered = in_named_book(asked, (piece.ref for piece in pieces))
        if renumbered and (place := _best_place(index, section, pieces, renumbered)):
            return place._replace(renumbered=True)
    return None


def _best_place(
    index: OpenIndex, section: Section, pieces: Sequence[Piece], asked: Reference
) -> _Place | None:
    """Return the best place for a reference among the pieces of a section's file; None if none has it."""
    has_letters, depth = any(map(str.isalpha, asked.typed)), len(asked.first)
    sigla = {reference_of(siglum).label for siglum in index.snapshot.files[section.file].sigla}
    places: list[_Place] = []
    starts: list[int] = []
    inside = False
    for position, piece in enumerate(pieces):
        if not asked.includes(piece.ref):
            # Commentary and pages may interrupt a place, but the next number ends it.
            inside = inside and not _is_another_place(piece.ref, pieces[starts[-1]].ref)
            continue
        found = numberings_of(piece.ref)
        # A hit's own reference must lead to its passage, though others have the same numbers.
        own = piece.ref.strip() == asked.typed.strip() and has_letters
        place = _Place(
            other_layer=index.sections.at(section.file << ORDER_BITS | position) is not section and not own,
            only_near=is_relative(piece.ref) and not own,
            foreign=bool(sigla) and found[0].label not in sigla and not own,
            inexact=all(one.first[:depth] != asked.first for one in found) or (has_letters and not own),
            by_part=all(len(one.first) > depth for one in found),
            position=position,
        )
        places.append(place)
        if not inside and not any(place.doubts):
            starts.append(position)
            inside = True
    # Within a file, chapter 2 comes before a later verse or colophon that is numbered 2.
    best = min(places, key=lambda place: place._replace(by_part=False), default=None)
    return best._replace(times=len(starts)) if best and not best.by_part else best


def _is_another_place(ref: str, earlier: str) -> bool:
    """Return whether a reference is of the same series as an earlier one."""
    one, other = reference_of(ref), reference_of(earlier)
    return one.label == other.label and len(one.first) == len(other.first)


def _place_of_line(pieces: Sequence[Piece], line: int) -> _Place | None:
    """Return the place of the piece that holds a line; None if the file ends before it."""
    for position, piece in enumerate(pieces):
        if piece.line >= line:
            return _Place(position=max(position - (piece.line > line), 0))
    if pieces and line <= pieces[-1].line + pieces[-1].text.count("\n"):
        return _Place(position=len(pieces) - 1)
    return None


def _name_notice(names: Names, name: str, meaning: Meaning, opened: int) -> str:
    """Return a sentence on which work was opened, unless the name is its title and no other's."""
    others = [names.label(work) for work in (*meaning.works, *meaning.rivals) if opened not in work]
    if meaning.kind in ("title", "file") and not others:
        return ""
    label = names.label([opened])
    said = f"{name!r} is only a part of a title. This is {label}." if meaning.kind == "part" else ""
    lacking = f" The other works that it fits lack this reference: {listed(others)}." if others else ""
    return (said or f"{name!r} is taken for {label}.") + lacking


def _place_notice(ref: str, place: _Place, work: Work) -> str:
    """Return a sentence if the place opened may not be the one that was meant."""
    if place.other_layer:
        return (
            f"No passage of {work.work} itself has the reference {ref}. This is the other layer of its file."
        )
    if place.renumbered:
        return f"This file names its books. The first number of {ref} is taken for a book's place in it."
    if place.only_near:
        return f"No passage has the number {ref} itself. This is the text beside it."
    if place.times > 1:
        return f"The reference {ref} stands at {place.times} places in this file. This is the first."
    return ""


def _files_notice(work: Work, others: Sequence[Work]) -> str:
    """Return a sentence that names the work's other files, if it has any."""
    names = list(dict.fromkeys(file_name(other.source) for other in others if other.source != work.source))
    if not names:
        return ""
    return f"This is {file_name(work.source)}. For another file of the work, give its name: {listed(names)}."
