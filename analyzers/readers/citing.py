"""A reference for every passage: its own, or the nearest thing that would lead a reader to it."""

from collections.abc import Callable

from sandhi_index.analyzers.readers.collector import Draft
from sandhi_index.analyzers.readers.model import Passage
from sandhi_index.analyzers.readers.references import Role

_VERSE_LINE = 160
_VERSE_END = ("//", "||", "॥", "।।")


def cited(drafts: list[Draft], line_of: Callable[[int], int] | None, unit: str) -> list[Passage]:
    """`line_of` maps the drafts' lines to the file's, which are called `unit`s."""
    _forget_quotations(drafts)
    _qualify_repeated_numbers(drafts)
    _share_with_first_halves(drafts)
    passages = []
    section = nearest = ""
    for draft in drafts:
        line = line_of(draft.line) if line_of else draft.line
        ref = draft.ref
        if draft.section != section:
            section = nearest = draft.section
        if not ref:
            ref = f"{nearest}, {draft.page}" if nearest and draft.page else nearest or draft.page
        elif draft.role is Role.LEADING or ref == section:
            nearest = ref
        else:
            nearest = "after " + ref
        passages.append(Passage(draft.text, ref or f"{unit} {line}", line))
    return passages


def _forget_quotations(drafts: list[Draft]) -> None:
    """A bracket after a line numbers it only in a file that does so as a rule. Else it cites another work."""
    trailing = [draft for draft in drafts if draft.role is Role.TRAILING]
    if 4 * len(trailing) < len(drafts):
        for draft in trailing:
            draft.ref, draft.role = "", None


def _qualify_repeated_numbers(drafts: list[Draft]) -> None:
    """Where each chapter counts from 1, the chapter is part of the reference."""
    numbered = [draft for draft in drafts if draft.ref.isdigit() and draft.ref != draft.section]
    if len({draft.ref for draft in numbered}) < len({(draft.section, draft.ref) for draft in numbered}):
        for draft in numbered:
            if draft.section:
                draft.ref = draft.section + ("." if draft.section[-1].isdigit() else ", ") + draft.ref


def _share_with_first_halves(drafts: list[Draft]) -> None:
    """Where each line of a verse is a passage, the number after the last belongs to those before it."""
    for at in [at for at, draft in enumerate(drafts) if not draft.ref]:
        for following in drafts[at : at + 4]:
            if len(following.text) > _VERSE_LINE or "\n" in following.text:
                break
            if following.ref:
                if following.role is Role.CLOSING and following.section == drafts[at].section:
                    drafts[at].ref, drafts[at].role = following.ref, Role.CLOSING
                break
            if following.text.endswith(_VERSE_END):
                break
