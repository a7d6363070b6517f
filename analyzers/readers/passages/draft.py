"""A passage in the making."""

from collections.abc import Sequence
from dataclasses import dataclass

from sandhi_index.analyzers.readers.passages.roles import Role


@dataclass(slots=True)
class PassageDraft:
    """Text between two marks. It may yet prove to be English, or half of a verse, and a mark a quotation's.

    A mark that stands alone, such as the line `Chapter 3`, gives a draft with no text.
    """

    text: str
    line: int
    ref: str
    """The mark that ends it, or what the markup calls it."""
    role: Role | None
    section: str
    page: str
    lead: str = ""
    """The mark that begins it."""
    continues: bool = False
    """Whether only a mark parts it from the draft before, with no end of a block between them."""
    asides: Sequence[str] = ()
    """The marks inside its sentences: pages, or the sources of quotations."""
    last_page: str = ""
    """Only if its text runs on to another page."""


def joined(drafts: Sequence[PassageDraft]) -> PassageDraft:
    """The first draft, with the text of the others on their own lines, and the last one's closing mark."""
    first = drafts[0]
    parts = [first.text]
    end = first.line + first.text.count("\n")
    for draft in drafts[1:]:
        parts += ["\n" * (draft.line - end) or " ", draft.text]
        end = draft.line + draft.text.count("\n")
        if draft.ref:
            first.ref, first.role = draft.ref, draft.role
        if (page := draft.last_page or draft.page) != first.page:
            first.last_page = page
    first.text = "".join(parts)
    return first
