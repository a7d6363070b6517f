"""Apply a query's filters: which sections and passages they accept, and why they may accept none."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.catalogue.names import main_title
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import ORDER_BITS, Batch, Integers, Piece
from sandhi_index.query.filters import FACTS, REF, check_filter
from sandhi_index.query.tree import AnyOf, Filter, Negation, Node, children_of, filters_in

Mask = NDArray[np.bool_]

_PIECES_AT_ONCE = 5_000
_MOST_LISTED = 30
_FEW_WORKS = 8
MOST_PIECES_READ = 200_000
"""Reading the references of so many takes about two seconds."""

_runs: WeakKeyDictionary[Batch, tuple[Integers, Integers, Integers]] = WeakKeyDictionary()


def sections_matching(index: OpenIndex, scope: Filter) -> Mask:
    """Return a mask of the sections that a filter accepts. `ref:` accepts all, and so does its NOT.

    `work:` takes in the commentaries on a root text, whatever their titles.
    """
    if scope.name == REF:
        return np.ones(len(index.sections.all), bool)
    fitting = index.lookup.fitting(scope.name, scope.text)
    return index.sections.with_commentaries(fitting) if scope.name == "work" else fitting


def files_matching(index: OpenIndex, filters: Node) -> Mask:
    """Return a mask of the files in which a query of filters accepts any passage."""
    return index.sections.files_with(could_be(filters, len(index.sections.all), section_mask_getter(index)))


def pieces_matching(
    index: OpenIndex, scope: Filter, batch: Batch, within: Integers | None = None
) -> Integers:
    """Return the sorted numbers of the pieces that a filter accepts, among `within` or in the whole batch.

    `ref:` has to read each piece, so it is best applied when other parts of the query have left few.
    """
    if within is not None:
        chosen = within[np.append(files_matching(index, scope), False)[batch.files()[within]]]
    else:
        firsts, lengths, files = _file_runs(batch)
        kept = files_matching(index, scope)[files]
        firsts, lengths = firsts[kept], lengths[kept]
        chosen = np.arange(lengths.sum()) + (firsts + lengths - lengths.cumsum()).repeat(lengths)
    accepted = sections_matching(index, scope)
    if len(chosen) and (index.sections.files_with(accepted) & index.sections.files_with(~accepted)).any():
        chosen = chosen[accepted[index.sections.numbers(batch.ids(chosen))]]
    if scope.name == REF and len(chosen):
        lots = np.array_split(chosen, len(chosen) // _PIECES_AT_ONCE + 1)
        fits = [at_reference(index.snapshot.pieces(batch.ids(lot).tolist()), scope.text) for lot in lots]
        chosen = chosen[np.concatenate(fits)]
    return np.asarray(chosen)


def _file_runs(batch: Batch) -> tuple[Integers, Integers, Integers]:
    """Return the first piece, the length and the file of each run of live pieces from one file."""
    if batch not in _runs:
        files = batch.files()
        firsts = np.flatnonzero(np.append(len(files) > 0, files[1:] != files[:-1]))
        live = files[firsts] >= 0
        _runs[batch] = firsts[live], np.diff(firsts, append=len(files))[live], files[firsts[live]]
    return _runs[batch]


def at_reference(pieces: Iterable[Piece], typed: str) -> Mask:
    """Return a mask of the pieces that stand at a typed reference."""
    from sandhi_index.query.references import typed_reference

    check_filter(REF, typed)
    place = typed_reference(typed)
    assert place is not None
    return np.array([place.includes(piece.ref) for piece in pieces], bool)


def pieces_of_file(index: OpenIndex, number: int) -> Iterator[list[Piece]]:
    """Yield all of a file's pieces, some thousands at a time."""
    ids = range(number << ORDER_BITS, (number << ORDER_BITS) + index.snapshot.files[number].pieces)
    for first in range(0, len(ids), _PIECES_AT_ONCE):
        yield index.snapshot.pieces(ids[first : first + _PIECES_AT_ONCE])


def searched_sections(index: OpenIndex, tree: Node) -> Mask | None:
    """Return a mask of the sections in which the query could match; None if it has no filter."""
    return could_be(tree, len(index.sections.all), section_mask_getter(index)) if filters_in(tree) else None


def section_mask_getter(index: OpenIndex) -> Callable[[Filter], Mask | None]:
    """Return a function that gives a filter's mask of sections, or None for `ref:`."""
    return lambda scope: None if scope.name == REF else sections_matching(index, scope)


def could_be(tree: Node, size: int, mask_of: Callable[[Filter], Mask | None], outcome: bool = True) -> Mask:
    """Return a mask of the sections or pieces for which the query could have this truth value.

    Words, and filters for which `mask_of` gives None, may be true or false anywhere.
    """
    if isinstance(tree, Filter) and (mask := mask_of(tree)) is not None:
        return mask if outcome else ~mask
    if isinstance(tree, Negation):
        return could_be(tree.part, size, mask_of, not outcome)
    parts = [could_be(child, size, mask_of, outcome) for child in children_of(tree)]
    if not parts:
        return np.ones(size, bool)
    one_suffices = isinstance(tree, AnyOf) == outcome
    combined: Mask = (np.logical_or if one_suffices else np.logical_and).reduce(parts)
    return combined


def filter_notices(index: OpenIndex, tree: Node) -> list[str]:
    """Return a sentence for each filter that matches nothing."""
    scopes = filters_in(tree)
    unknown = (scope for scope in scopes if scope.name != REF and not sections_matching(index, scope).any())
    if said := [_no_match_message(index, scope) for scope in unknown]:
        return said
    if (searched := searched_sections(index, tree)) is None:
        return []
    if not searched.any():
        return ["No file fits all the filters at once. For either of two, write (work:gītā OR work:manu)."]
    places = (scope.text for scope in scopes if scope.name == REF)
    files = index.sections.files_with(searched)
    return [said_of for place in places if (said_of := missing_reference(index, files, place))]


def fitted_notices(index: OpenIndex, tree: Node) -> list[str]:
    """Return a sentence for each `work:` that fits a few works, unless it is just the one work's title."""
    typed = dict.fromkeys(scope.text for scope in filters_in(tree) if scope.name == "work")
    return [said for name in typed if (said := _fitted_notice(index, name))]


def _fitted_notice(index: OpenIndex, typed: str) -> str:
    names = index.lookup.names
    rows = np.flatnonzero(sections_matching(index, Filter("work", typed))).tolist()
    works = names.meaning("part", rows).works
    written = f'work:"{typed}"' if " " in typed else f"work:{typed}"
    if not 0 < len(works) <= _FEW_WORKS:
        has_commentaries = len(rows) > index.lookup.fitting("work", typed).sum()
        return f"{written} takes in commentaries. For root texts alone, add layer:text." * bool(
            has_commentaries
        )
    whole, labels = names.whole(typed), [names.label(work) for work in works]
    is_a_title = whole is not None and whole.kind == "title"
    # A title such as "Rāmāyaṇa 2–3" tells what the name doesn't: that the rest is absent.
    if is_a_title and len(works) == 1 and (main_title(labels[0]) == labels[0] or main_title(typed) != typed):
        return ""
    if len(works) == 1:
        return f"{written} fits only {labels[0]}."
    absent = "" if whole else " No work in the index has just that title."
    return f"{written} fits {len(works)} works: {'; '.join(labels)}.{absent}"


def _no_match_message(index: OpenIndex, scope: Filter) -> str:
    """Return the message for a filter that matches no file."""
    fact = FACTS[scope.name]
    if fact.match == "part":
        return f"No {fact.name} in the index has {scope.text!r} in its name."
    known = sorted(filter(None, index.lookup.sections_by(fact.name)))
    if not known:
        return f"No work in the index has a {fact.name} yet. See `sandhi-index catalogue --help`."
    if fact.match == "years":
        return f"No work in the index has a {fact.name} that fits {scope.text!r}."
    listed = ", ".join(known[:_MOST_LISTED]) + ", …" * (len(known) > _MOST_LISTED)
    return f"No work in the index has the {fact.name} {scope.text!r}. Choose from: {listed}."


def missing_reference(index: OpenIndex, files: Mask, typed: str) -> str:
    """Return a message if none of these files has the reference, and else ""."""
    example, checked = "", 0
    for number in np.flatnonzero(files).tolist():
        for pieces in pieces_of_file(index, number):
            if at_reference(pieces, typed).any():
                return ""
            example = example or next((piece.ref for piece in pieces[len(pieces) // 2 :] if piece.ref), "")
            checked += len(pieces)
        if checked > MOST_PIECES_READ and files[number + 1 :].any():
            return ""
    where = index.work(int(files.argmax())).work if files.sum() == 1 else "the works searched"
    hint = f"A reference there looks like {example}." if example else "The text there has no references."
    return f"No passage of {where} has the reference {typed}. {hint}"
