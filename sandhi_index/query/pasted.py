"""Text copied from an edition: which of it is words, and which is references and punctuation.

To take a word for part of a reference only widens a search, while to seek a reference's letters gives a false
zero. So this goes further than the readers, which must lose no text.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

DANDAS = "|/।॥৷¦‖"
QUOTES = '"“”„'

MARKUP = re.compile(
    r"</\w+>|<\w+ ?/>|<\w+(?: [\w:]+=[^<>\n]{0,200})>|(?<!\S)<(?:l|lg|p|div|head)>"
    r"|<(\w+)>(?=[^\n]{0,999}</\1>)"
    r"|&(?:amp|lt|gt|quot|nbsp|#\d+);"
)
"""Tags and entities, but not the letters that an editor supplies: ri<pu>r."""

_MANY_WORDS = 4
_MOST_SIGLA = 3
_LONGEST_REFERENCE = 40

# Python's \w leaves out the vowel signs of the Indian scripts, and combining marks.
_MARKS = "\u0300-\u036f\u0900-\u0963\u0981-\u0d63"
_LETTER = re.compile(r"[^\W\d_ऽ²³¹⁰-₉ʼ]")
_DIGIT = re.compile(r"\d")
_TOKEN = re.compile(r"\S+")
_BRACKETS = r"()\[\]{}<>⟨⟩"
_IN_BRACKETS = re.compile(rf"[(\[{{<⟨]([^{_BRACKETS}\n]{{1,60}})[)\]}}>⟩]")
_BETWEEN_DANDAS = re.compile(
    rf"(?:(?<=[{DANDAS}]{{2}})|(?<=॥))((?: ?[^\s\d{DANDAS}]{{1,16}} ){{0,2}} ?\d[\d.,:–-]{{0,16}}"
    rf"(?: ?[^\s{DANDAS}]{{1,2}})?| ?[ivxlcIVXLC.]{{1,12}}) ?(?=[{DANDAS}]{{2}}|॥)"
)
_UNIT = re.compile(rf"(?:[^\s{DANDAS}]|(?<=\d)[{DANDAS}](?=\d))+")
_LETTER_RUN = re.compile(rf"(?:[^\W\d_]|[{_MARKS}])+")
_ABBREVIATION = re.compile(r"[(\[]?(?:[^\s.॰]{1,6}[.॰])+[,:]?|=")
_WITH_A_LONG_VOWEL = re.compile(r"[^\d_]{2,}[āīūeo][13][^\d_]*")
_FREE_DANDA = re.compile(r"[।॥]|(?<![^\s'])[|/]|[|/](?![^\s'])|\|\|")
_STROKES = re.compile(r"(?<=[\u0900-\u0d7f] )(?:ll?|II?)(?![^\s\d])")
_PRINTED_SIGN = re.compile(
    rf"[{DANDAS},;!“”„‘«»‹›…—–%&@#§†‡\[\]{{}}<>⟨⟩]|--|\.\.|[^\s(:]\(\w|\([^()]*\)\w|\d|(?<!\S)[^\w\s()*\"]+(?!\S)"
)


class PastedReference(NamedTuple):
    """A stretch of pasted text that is a reference or markup."""

    start: int
    end: int
    parts_text: bool
    """Whether the words on its two sides may be apart in an index: in two passages, or around it."""


def has_letter(text: str) -> bool:
    return _LETTER.search(text) is not None


def has_danda(text: str) -> bool:
    return any(danda in text for danda in DANDAS)


def has_free_danda(text: str) -> bool:
    """Return whether the text has a daṇḍa that is not the stroke of 24/7 or and/or."""
    return _FREE_DANDA.search(text) is not None


def looks_pasted(text: str) -> bool:
    """Return whether this was copied from a text. In a few bare words, an odd sign is more likely a typo."""
    words = len(text.split())
    if words == 1 and text.isascii() and not has_danda(text):
        return re.search(r"[a-z][(\[]|[)\]][a-z]", text) is not None
    return words >= _MANY_WORDS or _PRINTED_SIGN.search(text) is not None


def references_in(text: str, is_whole: bool = True) -> list[PastedReference]:
    """Find verse numbers, citations, page numbers and markup, in order. A whole query keeps some word."""
    signs = [
        PastedReference(*sign.span(), False) for form in (MARKUP, _STROKES) for sign in form.finditer(text)
    ]
    if not _DIGIT.search(text) and not has_danda(text):
        return sorted(signs)
    found, rest = signs, _blanked(text, [sign for sign in signs if text[sign.start] in "<&"])
    for finder in (_known_to_readers, _in_brackets, _between_dandas, _numbered):
        more = list(finder(rest))
        found = [old for old in found if not any(new.start <= old.start < new.end for new in more)] + more
        rest = _blanked(rest, more)
    if has_letter(rest) or not is_whole:
        return sorted(found)
    # What looked like a title and its number was all of the line.
    return [PastedReference(*token.span(), False) for token in _TOKEN.finditer(text) if _is_number(token[0])]


def without_references(text: str) -> str:
    """Replace the references in a text with spaces, so that it keeps its length."""
    return _blanked(text, references_in(text))


def as_phrase(text: str) -> str:
    """Return the query that seeks all of a text as one phrase."""
    text = text.strip()
    if re.fullmatch(r'".*"', text, re.DOTALL) and not re.search('"[^sn]|[“”„]', text[1:-1]):
        return text
    # Before s and n, the mark may be Velthuis's ś and ṅ.
    return '"' + re.sub('[“”„]|"(?![sn])', "", text) + '"'


def _blanked(text: str, references: list[PastedReference]) -> str:
    characters = list(text)
    for start, end, _ in references:
        characters[start:end] = " " * (end - start)
    return "".join(characters)


def _known_to_readers(text: str) -> Iterator[PastedReference]:
    """Find the references that the file readers would find."""
    if _DIGIT.search(text):
        from sandhi_index.analyzers.readers.passages.marks import Role, marks_in

        for mark in marks_in(text):
            if mark.role is Role.TRAILING and text[mark.start].isdigit():
                continue  # `_numbered` takes its sigla too
            if mark.start == mark.end or _WITH_A_LONG_VOWEL.fullmatch(text, mark.start, mark.end):
                continue
            yield PastedReference(mark.start, mark.end, mark.role not in (Role.ASIDE, Role.PAGE))


def _in_brackets(text: str) -> Iterator[PastedReference]:
    """Find references such as `(gītā 2.47)` and `(cf. Divy 362.12ff.)`."""
    for group in _IN_BRACKETS.finditer(text):
        words = [token for token in group[1].split() if has_letter(token) and not _DIGIT.search(token)]
        if any(map(_is_number, group[1].split())) and sum(not _is_siglum(word) for word in words) <= 1:
            yield PastedReference(*group.span(), has_letter(group[1]) or _is_at_a_stop(text, *group.span()))


def _between_dandas(text: str) -> Iterator[PastedReference]:
    """Find references such as `॥ गीता २.४७ ॥` and `|| iv ||`."""
    for between in _BETWEEN_DANDAS.finditer(text):
        if has_letter(text[: between.start()]):
            yield PastedReference(*between.span(), True)


def _numbered(text: str) -> Iterator[PastedReference]:
    """Find any other number, with the sigla before it."""
    units = list(_UNIT.finditer(text))
    for place, unit in enumerate(units):
        if not _is_number(unit[0]):
            continue
        first = place
        while first > max(0, place - _MOST_SIGLA) and _is_siglum(units[first - 1][0]):
            if text[units[first - 1].end() : units[first].start()] != " ":
                break
            first -= 1
        start, end = units[first].start(), unit.end()
        yield PastedReference(start, end, has_letter(text[start:end]) or _is_at_a_stop(text, start, end))


def _is_number(unit: str) -> bool:
    """Return whether this is like `1.12cd`, `Ragh_1.1` or `Uv5:1`, and no word with a footnote's number."""
    digit = _DIGIT.search(unit)
    if not digit or len(unit) > _LONGEST_REFERENCE or _WITH_A_LONG_VOWEL.fullmatch(unit):
        return False
    before, after = unit[: digit.start()], _LETTER_RUN.findall(unit, digit.end())
    if any(len(run) > 2 and not re.fullmatch("[a-h]{3,6}", run) for run in after):
        return before[:1].isupper() and "_" in unit
    name = before.strip("([{<⟨*'")
    return not has_letter(name) or name[0].isupper() or bool(_ABBREVIATION.fullmatch(name.rstrip("_")))


def _is_siglum(token: str) -> bool:
    if _DIGIT.search(token):
        return False
    return token.lstrip("([{<⟨")[:1].isupper() or _ABBREVIATION.fullmatch(token) is not None


def _is_at_a_stop(text: str, start: int, end: int) -> bool:
    """Return whether a daṇḍa or a line end stands beside this span."""
    before, after = text[max(0, start - 4) : start].rstrip(" "), text[end : end + 4].lstrip(" ")
    return any(sign in DANDAS + "\n" for sign in before[-1:] + after[:1])


def words_in(text: str) -> Iterator[re.Match[str]]:
    """Yield what stands between spaces and has a letter."""
    return (token for token in _TOKEN.finditer(text) if has_letter(token[0]))
