"""A file's marks, sorted into series: those of one siglum, on one side of their text."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from sandhi_index.analyzers.readers.passages.draft import PassageDraft
from sandhi_index.analyzers.readers.passages.notation import plain_number, without_roman_numerals
from sandhi_index.analyzers.readers.passages.order import ReferenceOrder, order_of
from sandhi_index.analyzers.readers.passages.roles import Role

_SHAPE = re.compile(r"(\D*)\d+([.,:/ ‑](?=\d))?")


@dataclass
class Series:
    shape: str
    role: Role
    drafts: list[PassageDraft]

    def __len__(self) -> int:
        return len(self.drafts)

    @cached_property
    def refs(self) -> list[str]:
        if self.role is Role.LEADING:
            return [draft.lead for draft in self.drafts]
        return [draft.ref for draft in self.drafts]

    @cached_property
    def order(self) -> ReferenceOrder:
        return order_of(self.refs)

    @property
    def siglum(self) -> str:
        return self.shape.strip(" ._,:/")

    @property
    def is_tagged(self) -> bool:
        """`Vv_1.2` is how e-texts mark their own verses. Other works are cited with a space."""
        return self.shape.endswith("_")

    @property
    def stands_alone(self) -> bool:
        """Whether its marks are mostly on lines of their own."""
        return 2 * sum(not draft.text for draft in self.drafts) > len(self)

    def forget(self, drafts: list[PassageDraft]) -> None:
        for draft in drafts:
            if self.role is Role.LEADING:
                draft.lead = ""
            else:
                draft.ref = ""


def series_in(drafts: list[PassageDraft]) -> list[Series]:
    # Hashing an enum's member runs Python code, so the key has the role's id.
    found: dict[tuple[str, int], list[PassageDraft]] = defaultdict(list)
    leading, heading = id(Role.LEADING), Role.HEADING
    for draft in drafts:
        if (ref := draft.ref) and draft.role is not heading:
            found[shape_of(ref), id(draft.role)].append(draft)
        if draft.lead:
            found[shape_of(draft.lead), leading].append(draft)
    roles = {id(role): role for role in Role}
    return [Series(shape, roles[role], members) for (shape, role), members in found.items()]


def shape_of(ref: str) -> str:
    """The siglum, or without one the sign after the first number: `Vv_`, `Vv `, `.`. Nothing for `12`."""
    if end := ref.find("_") + 1:
        return "_" if ref[0].isdigit() else ref[:end]  # the first is an insertion's line: 1.3b*18_01
    if plain_number(ref) is not None:
        return ""
    shape = _SHAPE.match(without_roman_numerals(ref))
    return (shape[1] or shape[2] or "") if shape else ref
