"""Which passages a typed reference means: `2.47`, `2.*`, `2.1-10`.

Editions write one place as `BhG_02.047`, `2,47ab` or `II.47`, so only the numbers are compared. A place
includes its parts, and the unnumbered passages that are cited as "after" it.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import lru_cache

EXAMPLES = "2.47, 2.* or 2.1-10"

Numbers = tuple[int, ...]

_RELATIVE = re.compile(r"^(?:after|before) ")
_ROMAN = re.compile(r"(?<![^\s_.,-])(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})(?=[.,] ?(?:\d|\*|[ivx]+[.,]\d))")
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_PLACE = re.compile(
    r"(?P<label>[^\W\d_]+\d+[^\W\d_]*_(?=\d)|\D*)"  # a siglum may hold digits, as in "Ram1_2.3"
    r"(?P<first>\d{1,9}(?:(?:[.,:;/_|{}\[\]]|_comma_| (?=\d)(?<=\d )){1,2}\d{1,9})*)"
    r"(?P<quarters>[a-h]{1,4}\b)?"
    r"(?: ?(?:-|to) ?(?P<last>\d{1,9}(?:[.,]\d{1,9})*))?"
)
_TWO_NUMBERINGS = re.compile(r"(?P<label>\D*)(\d+(?:[.,]\d+)+)/(\d+(?:[.,]\d+)+)(?![\d/])")
_BOOK = re.compile("(?:sthana|kanda|khanda|parvan?|skandha)$")
# These count the lines or pages of a file, not the parts of a work.
_PHYSICAL = frozenset(("line", "p", "page", "fol"))
_LONGEST = 200


@dataclass(frozen=True, slots=True)
class Reference:
    """A place or a run of places. One without numbers, as "Prologue", is all label."""

    label: str
    first: Numbers = ()
    last: Numbers = ()
    quarters: str = ""  # the pādas of a verse, as "ab"
    pattern: str = ""  # with wildcards that are not just a last part, as "*.1"
    typed: str = ""

    def includes(self, ref: str) -> bool:
        """Return whether a passage with this reference stands at the place."""
        return bool(ref and ref == self.typed) or any(map(self._includes, numberings_of(ref)))

    def _includes(self, other: "Reference") -> bool:
        if not (other.label.endswith(self.label) if self.label else other.label not in _PHYSICAL):
            return False
        if self.pattern:
            return bool(other.first) and fnmatchcase(".".join(map(str, other.first)), self.pattern)
        if not self.first or not other.first:
            return not self.first and other.label == self.label
        if self.quarters and other.quarters and self.first == self.last:
            return self.first == other.first and bool(set(self.quarters) & set(other.quarters))
        return other.first[: len(self.last)] <= self.last and other.last[: len(self.first)] >= self.first


@lru_cache(maxsize=1 << 12)
def reference_of(ref: str) -> Reference:
    """Parse a passage's reference."""
    text = _normalise(ref)
    found = _PLACE.match(text)
    if not found:
        return Reference(_letters(text))
    first, last = _numbers(found["first"]), _numbers(found["last"] or "")
    last = first[: max(len(first) - len(last), 0)] + last
    return Reference(_letters(found["label"]), first, max(first, last), found["quarters"] or "")


def numberings_of(ref: str) -> tuple[Reference, ...]:
    """Parse a passage's reference, and each half of one that is numbered in two ways: `3.14/1,3.14`."""
    if "/" in ref and (found := _TWO_NUMBERINGS.match(ref)):
        return reference_of(ref), *(reference_of(found["label"] + half) for half in found.groups()[1:])
    return (reference_of(ref),)


def is_relative(ref: str) -> bool:
    """Return whether a passage has no number of its own, and is cited as "after" or "before" another."""
    return bool(_RELATIVE.match(ref))


@lru_cache(maxsize=1 << 8)
def typed_reference(typed: str) -> Reference | None:
    """None if the text names no place."""
    text = re.sub(r"[.,:]\*$", "", _normalise(typed).removeprefix("[").removesuffix("]").strip())
    text = re.sub(r"(?<=\d)[.,] (?=\d)", ".", text)  # as in "3, 56"
    text = re.sub(
        r"(?<![\d.,])\d+(?:-\d+){2,}$", lambda run: run[0].replace("-", "."), text
    )  # 1-2-3 is no range
    if re.search(r"(?<!\d)\*|\*$|\?", text):
        label, pattern = re.split(r"(?=[\d*?])", text, maxsplit=1)
        pattern = re.sub(r"(?<![\d*?])0+(?=\d)", "", re.sub("[,:;]", ".", pattern))
        return (
            Reference(_letters(label), pattern=pattern, typed=typed)
            if re.fullmatch(r"[\d.*?]+", pattern)
            else None
        )
    reference, found = reference_of(text), _PLACE.match(text)
    # Some editions number the parts of 23 as 23-1 and 23-2, so only a range in full can run backwards.
    if found and len(last := _numbers(found["last"] or "")) > 1 and reference.last[-len(last) :] != last:
        return None
    return replace(reference, typed=typed) if reference.label or reference.first else None


def place_to_open(typed: str, has_place: Callable[[str], bool]) -> str:
    """Return the one place that is meant, where a range would make no sense: 3-56 is 3.56 if 3 has parts."""
    dashed = re.fullmatch(r"(\D*\d+) ?- ?(\d+[a-h]*)", _normalise(typed))
    return f"{dashed[1]}.{dashed[2]}" if dashed and has_place(f"{dashed[1]}.?*") else typed


def in_named_book(asked: Reference, refs: Iterable[str]) -> Reference | None:
    """Return a place as it is cited among these references, if they name their books in place of numbers.

    So 1.2.3 is Sūtrasthāna 2.3 where that book is the first. None if the books have no names.
    """
    labels = dict.fromkeys(reference_of(ref).label for ref in refs)
    books = [label for label in labels if _BOOK.search(label)]
    if asked.label or len(books) < 2 or not asked.first or not 1 <= asked.first[0] <= len(books):
        return None
    first, last = asked.first[1:] or (1,), asked.last[1:] or (1,)
    return Reference(books[asked.first[0] - 1], first, max(first, last), asked.quarters)


def _normalise(text: str) -> str:
    """Normalise a reference: small letters, Arabic digits, and no "after" or "before"."""
    text = _RELATIVE.sub("", text[:_LONGEST].strip().casefold())
    if not text.isascii():
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), re.sub("[\u2010-\u2015]", "-", text))
        text = text.replace("।", ".")
    return _ROMAN.sub(_arabic, text)


def _arabic(roman: re.Match[str]) -> str:
    units = roman[0].lstrip("x")
    return str(10 * (len(roman[0]) - len(units)) + _ROMAN_UNITS.index(units))


def _numbers(text: str) -> Numbers:
    return tuple(map(int, re.findall(r"\d+", text)))


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text)))
