"""Tells a query's syntax from text that was pasted into it.

In a query with no operator or prefix, brackets and stray quotation marks are the text's own. Beside operators
they are syntax, and only references and free-standing signs are passed over.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from sandhi_index.plugin.parsing import lexing
from sandhi_index.query.limits import MAX_TERMS
from sandhi_index.query.pasted import (
    DANDAS,
    MARKUP,
    has_danda,
    has_free_danda,
    has_letter,
    looks_pasted,
    references_in,
)
from sandhi_index.query.pasted_terms import Surroundings

_RUN = re.compile(r"\w+|.", re.S)
_WORD = re.compile(r"(?:\S[-\u2010\u00ad¬][ \t]*\r?\n[ \t]*(?=\w)|\S)+")
_SIGNS = re.compile(r"(?<![^\s()])[^\s()*]+(?![^\s()])")
_BOOST_OR_RANGE = re.compile(r"(?<=\S)\^[0-9.]+(?![^\s)])|[\[{][^\]}]*\bTO\b[^\]}]*[\]}]|\*:\*")
_VERSE_END = re.compile(rf"(?:[{DANDAS}]{{2}}|॥)[ \t\r]*\n|[{DANDAS}]\s*\n[ \t\r]*\n")
_VISARGA_INSIDE = re.compile("[aiueo]:[kpsśṣ]")
_LIKENESS = 0.75

Kind = Literal["word", "phrase", "syntax", "nothing", "break"]


class Portion(NamedTuple):
    """A break is where one passage may end and the next begin."""

    start: int
    end: int
    kind: Kind


@dataclass(frozen=True)
class Syntax:
    """What one parser takes for syntax."""

    prefixes: Sequence[str]
    is_field: Callable[[str], object]
    operator_end: Callable[[str, int], int | None]
    has_other_words: bool
    """Whether a number or an English word can be found too, so that it takes more to show a pasted text."""


@dataclass(frozen=True)
class Portions:
    starting_at: dict[int, Portion]
    """Whatever is missing here is left to the taggers."""
    around: Surroundings


def portions_of(text: str, syntax: Syntax, scheme: str | None) -> Portions:
    if text.isalpha():
        return Portions({}, Surroundings())
    marked = list(_marked(text, syntax))
    ends = [0, *(end for portion in marked for end in portion[:2]), len(text)]
    between = list(zip(ends[::2], ends[1::2], strict=True))
    unmarked = " ".join(text[start:end] for start, end in between)
    unquoted = Surroundings(quoted=Surroundings.has_quotation(unmarked))
    if syntax.has_other_words and not _is_plainly_pasted(unmarked):
        return Portions({}, unquoted)
    if any(portion.kind == "syntax" for portion in marked):
        noise = (portion for start, end in between for portion in _noise(text, start, end))
        return Portions({portion.start: portion for portion in noise}, unquoted)
    if not looks_pasted(unmarked):
        return Portions({}, unquoted)
    portions = sorted(
        [*marked, *(portion for start, end in between for portion in _pasted(text, start, end))]
    )
    terms = [portion for portion in portions if portion.kind in ("word", "phrase")]
    around = Surroundings.of(" ".join(text[start:end] for start, end, _ in terms), scheme)
    if not around.pasted:
        return Portions({}, unquoted)
    if len(terms) > MAX_TERMS:
        portions = [portion for portion in portions if portion.start < terms[MAX_TERMS].start]
    return Portions({portion.start: portion for portion in _without_holes(portions, len(text))}, around)


def _is_plainly_pasted(text: str) -> bool:
    words = text.split()
    return has_free_danda(text) or (len(words) > 3 and sum(not w.isascii() for w in words) > 2)


def _marked(text: str, syntax: Syntax) -> Iterator[Portion]:
    """The phrases, the operators, and each prefix with what it applies to."""
    is_text = has_danda(text)
    pos = 0
    while run := _RUN.match(text, pos):
        if markup := MARKUP.match(text, pos):  # its quotation marks open no phrase
            pos = markup.end()
            continue
        portion = _phrase(text, pos, is_text)
        if not portion and (end := _syntax_end(text, pos, syntax, is_text)):
            portion = Portion(pos, end, "syntax")
        if portion:
            yield portion
        pos = portion.end if portion else run.end()


def _phrase(text: str, pos: int, is_text: bool) -> Portion | None:
    if text[pos] not in lexing.QUOTES or (lexing.is_velthuis(text, pos) and text[pos - 1 : pos].isalpha()):
        return None
    if (close := lexing.closing_quote(text, pos)) is None:
        return None
    if (end := lexing.slop_end(text, close + 1)) > close + 1:
        return Portion(pos, end, "syntax")
    return Portion(pos, end, "nothing" if is_text and not has_letter(text[pos:end]) else "phrase")


def _syntax_end(text: str, pos: int, syntax: Syntax, is_text: bool) -> int | None:
    if end := syntax.operator_end(text, pos):
        return end
    if found := _BOOST_OR_RANGE.match(text, pos):
        return found.end()
    if text[pos] == "√" and not is_text:  # short for lemma:
        return lexing.value_end(text, pos + 1)
    name = lexing.NAME.match(text, pos)
    if name and (
        name[1] in syntax.prefixes
        or syntax.is_field(name[1])
        or is_mistaken_prefix(text, pos, syntax.prefixes, is_text)
    ):
        return lexing.value_end(text, name.end())
    return None


def is_mistaken_prefix(text: str, pos: int, prefixes: Sequence[str], is_text: bool) -> bool:
    """Whether the `name:` at `pos` was meant for a prefix. Else its colon is a visarga or punctuation."""
    name = lexing.NAME.match(text, pos)
    if not name or not (name[1].isascii() and name[1].isalpha()):
        return False
    from difflib import get_close_matches

    from sandhi_index.analyzers.scripts.english import is_english

    has_value = has_letter(text[name.end() : name.end() + 2].partition(" ")[0])
    if get_close_matches(name[1].lower(), prefixes, 1, _LIKENESS) and (has_value or not is_text):
        return True
    if is_text:
        return False
    if is_english(name[1], "iast") and name[1].islower():
        return True
    return has_value and not _VISARGA_INSIDE.match(text, name.end() - 2) and not looks_pasted(text)


def _pasted(text: str, start: int, end: int) -> Iterator[Portion]:
    stretch = text[start:end]
    rest = list(stretch)
    for first, last, parts_text in references_in(stretch, is_whole=stretch == text):
        rest[first:last] = " " * (last - first)
        if parts_text:
            yield Portion(start + first, start + last, "break")
    for token in _WORD.finditer("".join(rest)):
        if has_letter(token[0]):
            yield Portion(start + token.start(), start + token.end(), "word")
        elif _VERSE_END.search(stretch, token.start(), token.end() + 8):
            yield Portion(start + token.start(), start + token.end(), "break")


def _noise(text: str, start: int, end: int) -> Iterator[Portion]:
    """References and signs beside words. One that stands alone is an operator's operand, and stays."""
    stretch = text[start:end]
    if not has_letter(stretch) and not has_danda(stretch):
        return
    for portion in _pasted(text, start, end):
        inside = text[portion.start : portion.end]
        if portion.kind == "break" and inside.count("(") == inside.count(")"):
            yield portion
    for signs in _SIGNS.finditer(stretch):
        if not has_letter(signs[0]) and not re.search(f"[{lexing.QUOTES}^]", signs[0]):
            yield Portion(start + signs.start(), start + signs.end(), "nothing")


def _without_holes(portions: list[Portion], length: int) -> Iterator[Portion]:
    at = 0
    for portion in [*portions, Portion(length, length, "nothing")]:
        if portion.start > at:
            yield Portion(at, portion.start, "nothing")
        if portion.start >= at:
            yield portion
            at = portion.end
