"""A reference for every passage: its own, or the nearest thing that would lead a reader to it."""

from collections.abc import Callable

from sandhi_index.analyzers.readers.model import SourcePassage
from sandhi_index.analyzers.readers.passages.collector import Draft
from sandhi_index.analyzers.readers.passages.references import VERSE_END, Role

_VERSE_LINE = 160


def cited(drafts: list[Draft], line_of: Callable[[int], int] | None, unit: str) -> list[SourcePassage]:
    """`line_of` maps the drafts' lines to the file's, which are called `unit`s."""
    _forget_quotations(drafts)
    _qualify_repeated_numbers(drafts)
    _share_with_first_halves(drafts)
    passages = []
    section = nearest = ""
    entered = {""}
    follows = False
    opening = (Role.LEADING, Role.HEADING)
    for draft in drafts:
        line = line_of(draft.line) if line_of else draft.line
        ref = draft.ref
        if draft.section != section:
            # Back in an outer section, as a commentary is after its sūtra, the inner one is nearer.
            section = draft.section
            follows = section in entered and bool(nearest)
            nearest = nearest if follows else section
            entered.add(section)
        if ref:
            nearest, follows = ref, draft.role not in opening
        else:
            ref = "after " + nearest if follows else nearest
            ref = f"{ref}, {draft.page}" if ref and draft.page else ref or draft.page
        passages.append(SourcePassage(draft.text, ref or f"{unit} {line}", line))
    return passages


def _forget_quotations(drafts: list[Draft]) -> None:
    """A bracket after a line numbers it only in a file that does so as a rule. Else it cites another work."""
    role = Role.TRAILING
    trailing = [draft for draft in drafts if draft.role is role]
    if 4 * len(trailing) < len(drafts):
        for draft in trailing:
            draft.ref, draft.role = "", None


def _qualify_repeated_numbers(drafts: list[Draft]) -> None:
    """Where each chapter counts from 1, the chapter is part of the reference."""
    heading = Role.HEADING
    numbered = [draft for draft in drafts if draft.ref.isdigit() and draft.role is not heading]
    if len({draft.ref for draft in numbered}) < len({(draft.section, draft.ref) for draft in numbered}):
        for draft in numbered:
            if draft.section:
                draft.ref = draft.section + ("." if draft.section[-1].isdigit() else ", ") + draft.ref


def _share_with_first_halves(drafts: list[Draft]) -> None:
    """Where each line of a verse is a passage, the number after the last belongs to those before it."""
    for at in [at for at, draft in enumerate(drafts) if at and draft.ref and not drafts[at - 1].ref]:
        last = drafts[at]
        if last.role is not Role.CLOSING or not _is_one_line(last):
            continue
        for draft in reversed(drafts[max(at - 3, 0) : at]):
            if (
                draft.ref
                or draft.section != last.section
                or draft.text.endswith(VERSE_END)
                or not _is_one_line(draft)
            ):
                break
            draft.ref, draft.role = last.ref, last.role


def _is_one_line(draft: Draft) -> bool:
    return len(draft.text) <= _VERSE_LINE and "\n" not in draft.text
