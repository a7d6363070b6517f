"""Where a Sanskrit word or phrase ends in a query, and which field a place in it belongs to.

Whoosh's taggers can't tell: `'` is an avagraha, and `~`, `^`, `.`, `"` are letters in ITRANS and Velthuis.
"""

import re
from collections.abc import Callable

from sandhi_index.query.pasted import QUOTES as QUOTES

OPERATORS = frozenset({"AND", "OR", "NOT", "ANDNOT", "ANDMAYBE", "REQUIRE"})
NAME = re.compile(r"(\w+):")
SURROGATE = re.compile("[\ud800-\udfff]")
"""What Python makes of a byte that is not valid UTF-8."""

_WORD = re.compile(f'(?:[^\\s(){QUOTES}]|"(?=[sn]))+')
_BOOST = re.compile(r"\^(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)$")
_FUZZINESS = re.compile("~[0-9]?(?:/[1-9][0-9]*)?$")
_QUOTE = re.compile(f"[{QUOTES}]")
_SLOP = re.compile("~[1-9][0-9]*")
_RANGE = re.compile(r"[\[{][^\]}]*[\]}]")
_SINGLE_QUOTED = re.compile(r"(?<!\w)'((?:(?!\W').)+?.?)'(?=[\s\])}]|$)")
_PIECE = re.compile(r"(?P<name>\w+):|[()]|\s+|[^\s()]+")


def word_end(text: str, pos: int, fuzzy: bool) -> int:
    """Return the end of the word at `pos`, before any `^2` boost and, with `fuzzy`, any `~1`."""
    word = _WORD.match(text, pos)
    end = word.end() if word else pos + 1
    for suffix in (_BOOST, _FUZZINESS) if fuzzy else (_BOOST,):
        if found := suffix.search(text, pos + 1, end):
            end = found.start()
    return end


def closing_quote(text: str, pos: int) -> int | None:
    """Return the position of the quote that closes the one at `pos`, or None."""
    for quote in _QUOTE.finditer(text, pos + 1):
        at = quote.start()
        if is_velthuis(text, at):
            continue
        if is_velthuis(text, pos):
            # In `"siva OR "tat tvam"` and `"siva OR "sa eva"`, the later quotes are a pair of their own.
            opens = text[at - 1] in " (:" and text[at + 1 : at + 2].strip() not in ("", ")")
            inside = text[pos + 1 : at]
            if opens or ('"' in inside and not OPERATORS.isdisjoint(inside.split())):
                return None
        return at
    return None


def single_quoted_end(text: str, pos: int) -> int | None:
    """Return the end of a 'quoted term' at `pos`, or None if it holds an operator or an avagraha."""
    found = _SINGLE_QUOTED.match(text, pos)
    if not found or not OPERATORS.isdisjoint(words := found[1].split()):
        return None
    return found.end() if len(words) < 2 or found[1].count("(") == found[1].count(")") else None


def is_velthuis(text: str, pos: int) -> bool:
    """Whether the quote at `pos` could be the start of Velthuis's ś or ṅ."""
    return text[pos : pos + 2] in ('"s', '"n')


def slop_end(text: str, pos: int) -> int:
    """Return the end of a `~3` at `pos`, or `pos` if there is none."""
    slop = _SLOP.match(text, pos)
    return slop.end() if slop else pos


def range_end(text: str, pos: int) -> int | None:
    """Return the end of a `[1 TO 5]` at `pos`, or None."""
    found = _RANGE.match(text, pos)
    return found.end() if found else None


def value_end(text: str, pos: int) -> int:
    """Return the end of the word, phrase, range or bracket after a prefix that ends at `pos`."""
    while name := NAME.match(text, pos):
        pos = name.end()
    if text.startswith("(", pos):
        depth = 0
        for bracket in re.compile("[()]").finditer(text, pos):
            depth += 1 if bracket[0] == "(" else -1
            if not depth:
                return bracket.end()
        return len(text)
    if _QUOTE.match(text, pos) and (close := closing_quote(text, pos)):
        return close + 1
    word = _WORD.match(text, pos)
    return range_end(text, pos) or (word.end() if word else pos)


def fields_by_position(text: str, field_named: Callable[[str], str | None]) -> list[str | None]:
    """Return, for each character, the field that a `name:` or an enclosing `name:( )` gives it, or None."""
    fields: list[str | None] = []
    enclosing: list[str | None] = [None]
    field = None
    for piece in _PIECE.finditer(text):
        fields += [field] * len(piece[0])
        if piece["name"]:
            field = field_named(piece["name"]) or field
        elif piece[0] == "(":
            enclosing.append(field)
        elif piece[0] == ")" or piece[0].isspace():
            if piece[0] == ")" and len(enclosing) > 1:
                enclosing.pop()
            field = enclosing[-1]
    return fields
