"""Dates as people type them: `400`, `-200`, `2nd c. BCE`, `c. 700–750`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

EARLIEST, LATEST = -9999, 2999
EXAMPLES = "400, -200, 2nd c. BCE or c. 700-750"


@dataclass(frozen=True, slots=True)
class Years:
    """A range with both its ends. Years BCE are negative."""

    first: int
    last: int

    def __str__(self) -> str:
        """Format the years for display: 200–100 BCE, up to 400, since 1200."""
        first, last = (
            f"{-year} BCE" if year < 0 else f"{year}{' CE' * (EARLIEST < self.first < 0)}"
            for year in (self.first, self.last)
        )
        if self.first == EARLIEST or self.last == LATEST:
            return f"up to {last}" if self.first == EARLIEST else f"since {first}"
        if self.first == self.last:
            return first
        return f"{first.removesuffix(' BCE') if self.last < 0 else first}–{last}"

    def overlaps(self, other: "Years") -> bool:
        return self.first <= other.last and other.first <= self.last

    def lies_in(self, other: "Years") -> bool:
        return other.first <= self.first and self.last <= other.last

    @property
    def is_open(self) -> bool:
        return self.first == EARLIEST or self.last == LATEST

    @property
    def middle(self) -> int:
        """The middle year; for `before 400` or `after 400`, the nearest year that is known to fit."""
        if self.first == EARLIEST:
            return self.last
        return self.first if self.last == LATEST else (self.first + self.last) // 2

    @property
    def century(self) -> str:
        """The century of the middle year, as in `2nd c. BCE`."""
        number = (max(abs(self.middle), 1) + 99) // 100
        ending = "th" if 11 <= number % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
        return f"{number}{ending} c. {'BCE' if self.middle < 0 else 'CE'}"


_NUMBER_WORDS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
).split()
_ABOUT = r"(?:circa|ca?|about|around|approx(?:imately)?|probably|perhaps|fl|d|between|from|the)(?![a-z])\.?"
# The years of a century that each word means.
_PORTIONS = {
    **dict.fromkeys(("early", "beginning"), (1, 33)),
    **dict.fromkeys(("mid", "middle"), (34, 66)),
    **dict.fromkeys(("late", "end"), (67, 100)),
    "1st half": (1, 50),
    "2nd half": (51, 100),
}
_END = rf"""
    (?:{_ABOUT}\ ?)*
    (?:(?P<portion>{"|".join(map(re.escape, _PORTIONS))})(?:\ of)?(?:\ the)?[ -]?)?
    (?:(?P<era_before>bce?|ce|ad)\ ?)?
    (?P<minus>-)?(?P<number>\d{{1,4}})(?:\.0+)?(?P<ordinal>st|nd|rd|th)?[ -]??
    (?:(?P<unit>centur(?:y|ies)|cent|cc?|millennium)(?![a-z])\.?\ ?)?
    (?P<era>bce?|ce|ad)?
"""
_BETWEEN = r" ?(?:-|/|\.\.|\bto\b|\band\b|\bor\b) ?"
_OPEN_START = r"(?:before|by|until|up to|pre-?|<=?|\* ?to|to\b) ?(.+)"
_OPEN_END = r"(?:after|since|post-?|>=?) ?(.+)|(.+?) ?(?:\bto(?: \*)?|\+| onwards?| or later)"


@lru_cache(maxsize=1 << 12)
def years_of(text: str) -> Years | None:
    """Parse a date or a range. Return None if the text is no date, or runs backwards."""
    text = _normalise(text) if len(text) < 200 else ""
    if before := re.fullmatch(_OPEN_START, text):
        years = _parse_closed(before[1])
        return years and Years(
            EARLIEST, years.first - 1 if re.match("before|pre|<(?!=)", text) else years.last
        )
    if after := re.fullmatch(_OPEN_END, text):
        years = _parse_closed(after[1] or after[2])
        return years and Years(years.last + 1 if re.match("after|post|>(?!=)", text) else years.first, LATEST)
    return _parse_closed(text)


def _normalise(text: str) -> str:
    """Normalise a date's digits, dashes, eras and number words."""
    text = unicodedata.normalize("NFKC", text).casefold()
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    text = re.sub(r"[?~≈()\[\]{}]", " ", text)
    text = re.sub(r"\b(b\. ?c(?:\. ?e)?|c\. ?e|a\. ?d)\b\.?", lambda era: re.sub(r"[. ]", "", era[0]), text)
    text = re.sub(r"(?<![\d,])(\d),(\d{3})\b", r"\1\2", text)
    for number, word in enumerate(_NUMBER_WORDS, start=1):
        text = re.sub(rf"\b{word}\b", f"{number}{('st', 'nd', 'th')[min(number, 3) - 1]}", text)
    return " ".join(text.split()).rstrip(".")


def _parse_closed(text: str) -> Years | None:
    """Parse one date, or a range that has both its ends."""
    if one := _parse_end(text):
        return _range(one, one)
    # A dash may join two ends or be a minus sign, so try each.
    for joint in re.finditer(_BETWEEN, text):
        if (first := _parse_end(text[: joint.start()])) and (last := _parse_end(text[joint.end() :])):
            return _range(first, last, may_abbreviate=joint[0].strip() in ("-", "/"))
    return None


def _parse_end(text: str) -> dict[str, str] | None:
    """Split one end of a range into its number, unit, era and so on; None if it is no date."""
    found = re.fullmatch(_END, text.strip(), re.VERBOSE)
    if not found:
        return None
    end = found.groupdict("")
    return {**end, "era": end["era"] or end["era_before"]}


def _range(first: dict[str, str], last: dict[str, str], *, may_abbreviate: bool = False) -> Years | None:
    """Join two ends into a range. In `4th-2nd c. BCE` the first borrows its unit and era from the last."""
    if int(first["number"]) <= 21:
        first = {**first, "unit": first["unit"] or last["unit"]}
    if not first["minus"]:
        first = {**first, "era": first["era"] or last["era"]}
    start, end = _years(first), _years(last)
    if start is None or end is None:
        return None
    # 1150-75 ends in 1175. But 1000-200 and 500-50 are more likely years BCE without their era.
    is_short = len(last["number"]) == 2 < len(first["number"]) and not re.fullmatch(
        r"\d00|1000", first["number"]
    )
    if may_abbreviate and is_short and 0 < end.last < start.first:
        end = Years(year := int(first["number"][:-2] + last["number"]), year)
    elif start.first < 0 < end.last < -start.first and first["era"] and not last["era"]:
        return None  # "500 BCE-200" may end in either era
    return Years(start.first, end.last) if EARLIEST < start.first <= end.last < LATEST else None


def _years(end: dict[str, str]) -> Years | None:
    """Return the years that one end of a range covers."""
    number, is_bce = int(end["number"]), bool(end["minus"]) or end["era"].startswith("b")
    if not (end["unit"] or end["ordinal"]):
        return Years(year := -number if is_bce else number, year)
    length = 1000 if end["unit"] == "millennium" else 100
    before = -number * length - 1 if is_bce else (number - 1) * length
    low, high = _PORTIONS.get(end["portion"], (1, 100))
    return Years(before + 1 + (low - 1) * length // 100, before + high * length // 100) if number else None
