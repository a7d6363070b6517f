"""What a reference looks like, and its parts: a siglum, numbers, and perhaps the letters of a pāda."""

import re
import unicodedata

_DIGITS = "0-9०-९০-৯੦-੯૦-૯୦-୯௦-௯౦-౯೦-೯൦-൯"
CAPITAL = "[A-ZĀĪŪṚṜḶŚṢÑṄṆṬḌ]"
VERSE_END = ("//", "||", "॥", "।।", "৷৷")
STOPS = "/|।॥৷"
TWO_STOPS = rf"(?:[{STOPS}] ?[{STOPS}]|॥)"

_IN_NUMBER = r"[\d.,:*@_\\()\[\]=+\"–-]|(?<=\d)[/|।](?=\d)|\{\d{1,4}\}"
# Python's \w leaves out the vowel signs of the Indian scripts.
IN_WORD = r"(?:[^\W_]|[\u0900-\u0963\u0981-\u0d63])"
_WORD_END = r"(?![^\W\d_]|[\u0900-\u0963])"
NUMBER = (
    rf"[*(\[=\"]{{0,3}}\d(?:{_IN_NUMBER}|(?<=\d)(?:[a-h]{{3,6}}|[A-Za-zक-घअब]{{1,2}}){_WORD_END}){{0,32}}"
)
TAGGED = (
    rf"[*_]?[^\W\d_]{IN_WORD}{{0,15}}(?:[.-][^\W_]{{1,6}}|\([A-Z][a-z]{{0,3}}\))?_(?!_)[A-Za-z*.,_(\[-]{{0,12}}\d"
    rf"(?:{_IN_NUMBER}|;(?=\d)|(?<![A-Za-z\"])[A-Za-z]{{1,6}}{_WORD_END}){{0,32}}"
)
SIGLUM = rf"(?:[(\[]?{CAPITAL}[^\s\d]{{0,15}}(?:(?<=\()\d\)(?= \d))?|(?:[^\s\d.॰]{{1,6}}[.॰]){{1,5}})"
UNIT = "(?:Verse|VERSE|[SŚ]h?loka|S[uū]tra|[Kk]ārikā|श्लोक)"
_WORD = r"(?:=|&|§|and|end|of|on|page|line|folio|verse|note)"
_TOKEN = rf"(?:{SIGLUM}(?:{NUMBER})?|{NUMBER}|{TAGGED}|{_WORD});?"

DIGIT = re.compile(f"[{_DIGITS}]")
LETTER = re.compile(r"[^\W\d_]")
_IS_TOKEN = re.compile(_TOKEN).fullmatch
is_one_token = re.compile(rf"{NUMBER}|{TAGGED}").fullmatch
DOTTED = re.compile(r"\d\\?[.,:-]\d")

_SINGLE_DIGITS = {
    code: str(unicodedata.digit(chr(code)))
    for code in range(0x900, 0xD80)
    if re.match(f"[{_DIGITS}]", chr(code))
}
LEVEL_HYPHEN = "‑"
"""Stands for a hyphen that parts chapter and verse, as in `2-47`. An ordinary one makes a range."""
_NUMBERS = re.compile(r"\d{1,9}(?:(?:[.,:/_ ‑]|[):] |-(?=\d+[:_]))\d{1,9})*")
_SEPARATOR = re.compile(r"\D+")
_RANGE_END = re.compile(r"[a-h]{0,4}[-–](?:\d+[.,])*(\d{1,9})")
_ROMAN = re.compile(r"(?<![^\W_])[IVX]{1,6}(?=[.,_ ] ?\d)")
_ROMAN_DIGITS = {"I": 1, "V": 5, "X": 10}
_PLAIN = re.compile(r"\*?(\d{1,9})(?:[^\d.,:/_ ‑][^.,:]{0,12}| 1/2|\D)?")
_ONLY_NUMBERS = re.compile(r"\d(?:[\d.,:a-hrv]|(?<=\d)[A-Z])*")
_PART = re.compile(rf"(?:{UNIT}|Chapter|Adhy[aā]ya|Sarga|Parivarta|Canto|Book|Section|Part|Act)\b", re.I)
_TEXT_ID = re.compile(r"[a-z-]+\d[\d.]*:")
"""As SuttaCentral names a text: `sf36:`."""
_NO_DIGITS = re.compile(r"\D*")


def has_digit(text: str) -> bool:
    return DIGIT.search(text) is not None


def has_letter(text: str) -> bool:
    return LETTER.search(text) is not None


def is_citation(text: str) -> bool:
    """Whether this is nothing but numbers and sigla, like `ChU 6.2.3` or `पा.सू. १.१.१`."""
    tokens = text.strip("#_").split() if len(text) <= 60 else []
    return 0 < len(tokens) <= 8 and has_digit(text) and all(map(_IS_TOKEN, tokens))


def tidy(ref: str) -> str:
    """A reference as it is cited: in ASCII digits, without the punctuation around it."""
    ref = ref.replace("\\", "").strip(' \t.,:;/=_"').replace("|", ".")
    if not ref.isascii():
        ref = ref.replace("।", ".").translate(_SINGLE_DIGITS)
    if ref[:1].isalnum() and ref[-1:].isalnum():
        return ref
    if ref[:1] + ref[-1:] in ("()", "[]", "**", "##"):
        return ref[1:-1].strip("_")
    for opener, closer in ("()", "[]", "{}"):
        if opener not in ref:
            ref = ref.rstrip(closer)
        elif closer not in ref:
            ref = ref.lstrip(opener)
    return ref


def without_roman_numerals(ref: str) -> str:
    """`IV.131` counts as `4.131`."""

    def value(numeral: re.Match[str]) -> str:
        digits = [_ROMAN_DIGITS[letter] for letter in numeral[0]]
        return str(sum(-a if a < b else a for a, b in zip(digits, [*digits[1:], 0], strict=True)))

    return _ROMAN.sub(value, ref) if "I" in ref or "V" in ref or "X" in ref else ref


def siglum_of(ref: str) -> str:
    """What stands before the first digit."""
    return found[0] if (found := _NO_DIGITS.match(ref)) else ""


def numbers_of(ref: str) -> tuple[int, ...]:
    """(2, 1, 7) for `Vv_2,1.7ab`. Of a range, its first place."""
    found = _NUMBERS.search(without_roman_numerals(ref))
    return tuple(map(int, _SEPARATOR.split(found[0]))) if found else ()


def last_numbers_of(ref: str) -> range:
    """The verses that a reference covers: 4 to 6 for `Vv 1.4-6`."""
    found = _NUMBERS.search(ref := without_roman_numerals(ref))
    if not found:
        return range(0)
    first = int(_SEPARATOR.split(found[0])[-1])
    end = _RANGE_END.match(ref, found.end())
    return range(first, max(first, int(end[1]) if end else 0) + 1)


def plain_number(ref: str) -> int | None:
    """12 for `12`, `12ab` and `12-13`, which say nothing of a chapter or a work. Else None."""
    if ref.isdecimal() and len(ref) < 10:
        return int(ref)
    return int(plain[1]) if (plain := _PLAIN.fullmatch(ref)) else None


def names_a_part(ref: str) -> bool:
    """As `Chapter 3` and `Verse 7` do."""
    return _PART.match(ref) is not None


def is_surely_own(ref: str) -> bool:
    """Whether a mark by its very form belongs to the text, and is no page or source."""
    return "_" in ref or names_a_part(ref)


def span_of(first: str, last: str) -> str:
    """From one place to another. A siglum that both have is given once."""
    if first == last or not last or not first:
        return first or last
    siglum = first[: first.find(":") + 1] if _TEXT_ID.match(first) else siglum_of(first)
    if last.startswith(siglum) and _ONLY_NUMBERS.fullmatch(last, len(siglum)):
        last = last[len(siglum) :]
    return f"{first}–{last}"
