"""Headings that recur, such as `Verse 1` in every chapter, and so need those above them to name a place."""

import re
from collections import Counter
from collections.abc import Sequence

from sandhi_index.analyzers.readers.passages.notation import names_a_part

_DIGITS = re.compile(r"[\d.,:]+|\b[IVXL]+\b")
_NUMBERED = re.compile(r"\S+ (\d+)")
_DEEPEST = 4


def full_titles(titles: Sequence[str]) -> list[str]:
    """`Chapter 2` and `Verse 1` make `Chapter 2.1`. A heading of a kind that never recurs stays as it is."""
    recurring = {title for title, count in Counter(titles).items() if count > 1}
    if 3 * sum(title in recurring for title in titles) < len(titles):  # two chapters may just share a name
        return list(titles)
    kinds = [_kind(title, recurs=title in recurring) for title in titles]
    inner = {kind for kind, title in zip(kinds, titles, strict=True) if title in recurring}
    above: dict[str, str] = {}
    """The full title of each heading that is still open, by its kind, from the outermost."""
    full = []
    for kind, title in zip(kinds, titles, strict=True):
        while above and (kind in above or kind not in inner or len(above) >= _DEEPEST):
            above.popitem()
        above[kind] = _beneath(next(reversed(above.values()), ""), title)
        full.append(above[kind])
    return full


def _kind(title: str, *, recurs: bool) -> str:
    """The last word. Single words that recur, such as `mūlam` and `ṭīkā`, take turns on one level."""
    words = _DIGITS.sub(" ", title).lower().replace("ऽ", " ").split()
    if recurs and len(words) == 1 and not _DIGITS.search(title):
        return "*"
    return words[-1] if words else ""


def _beneath(outer: str, title: str) -> str:
    numbered = _NUMBERED.fullmatch(title)
    if numbered and outer[-1:].isdigit() and names_a_part(title):
        return f"{outer}.{numbered[1]}"
    return f"{outer}, {title}" if outer else title
