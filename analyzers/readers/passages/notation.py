"""How a reference is written, and the `Locus` that it is parsed into: a siglum, numbers and a pāda."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

Numbers = tuple[int, ...]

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
_TOKEN = re.compile(rf"(?:{SIGLUM}(?:{NUMBER})?|{NUMBER}|{TAGGED}|{_WORD});?")

DIGIT = re.compile(f"[{_DIGITS}]")
LETTER = re.compile(r"[^\W\d_]")
_TO_ASCII = {
    code: str(unicodedata.digit(chr(code))) for code in range(0x900, 0xD80) if DIGIT.match(chr(code))
}
_ROMAN = re.compile(r"(?<![^\W_])[IVX]{1,6}(?=[.,_ ] ?\d)")
_ROMAN_DIGITS = {"I": 1, "V": 5, "X": 10}
_PARTS = re.compile(
    r"(?P<prefix>(?!\d)[^_]*_(?=.*\d)\D*|.*\bp\. ?(?=\d+$)|\D*)"
    r"(?P<numbers>\d{1,9}(?:(?:-\d{1,9}){2,8}(?![.,]?\d)"
    r"|(?:(?:[.,:/_]|[):.]? (?!1/2)|-(?=\d+[:_]))\d{1,9})*))"
    r"(?:[a-h]{0,4}[-–](?:\d+[.,])*(?P<last>\d{1,9}))?"
)
_NUMBER = re.compile(r"\d+")
_PADA = re.compile(r"(.*\d[A-Z]?|.*(?=_))[._ ]?([a-h]{1,4}|[a-h]-[a-h]|[क-घ]{1,2}|[अब])")
_INSERTION = re.compile(r"(.*[*@]\d+[A-Za-z]?)[_:]\d")
_PART = re.compile(rf"(?:{UNIT}|Chapter|Adhy[aā]ya|Sarga|Parivarta|Canto|Book|Section|Part|Act)\b", re.I)
NAMES_A_PAGE = re.compile(r"\b(?:p\.|page|line|folio)", re.I)
_ASCII_DIGITS = "0123456789"
_IN_PLACE = _ASCII_DIGITS + ".,:abcdefghrvABCDEFGH"
_ANY_NUMBER = 987_654_321


@dataclass(slots=True)  # never changed once made, but a frozen one takes three times as long to make
class Locus:
    """A parsed reference to a verse, a part of a work or a page."""

    text: str
    """As it is cited: `BhG_2.47ab`."""
    series: str
    """What the references of one numbering share: all before the numbers (`BhG_`, `Vaidya `, `p. `),
    or else the sign between them (`.`). Empty for a plain number."""
    numbers: Numbers
    """(2, 47). Of a range, its first place."""
    last: int = 0
    """Where a range ends: 6 for `1.4-6`."""
    pada: str = ""
    """The letters of a part of a verse: `ab`."""
    insertion: str = ""
    """For a line that a critical edition prints below its text, the passage: `1.3b*18` for `1.3b*18_01`."""
    form: str = ""
    """What set it off in the text, where that tells numberings apart: its opening bracket, for example."""
    is_after: bool = False
    """Whether the text stands after the place, as the numbered sentences of a commentary do."""
    second: int = 0
    """A number that follows it between daṇḍas of its own: 7 for `|| 3 || 7 ||`."""

    @property
    def siglum(self) -> str:
        """The abbreviation of the work or the edition: `BhG`."""
        return self.series.strip(" ._,:/-")

    @property
    def is_tagged(self) -> bool:
        """Whether it has the form `BhG_2.47`, which e-texts keep for their own references."""
        return self.series[-1:] == "_"

    @property
    def is_plain(self) -> bool:
        """Whether it is like `12`, `12ab` or `12-13`, which name no chapter and no work."""
        return not self.series and bool(self.numbers)

    @property
    def is_page(self) -> bool:
        return NAMES_A_PAGE.search(self.series) is not None

    @property
    def names_a_part(self) -> bool:
        """Whether it is like `Chapter 3` or `Verse 7`."""
        return _PART.match(self.series) is not None

    def covers(self, verse: int) -> bool:
        """Return whether its last number is this one, or its range includes it."""
        return bool(self.numbers) and self.numbers[-1] <= verse <= max(self.numbers[-1], self.last)

    def whole_verse(self) -> "Locus":
        """Return the locus without its pāda."""
        return replace(self, text=self.text.removesuffix(self.pada).rstrip("._ "), pada="")

    def through(self, end: "Locus") -> "Locus":
        """Return the range from here to `end`."""
        if end.text == self.text:
            return self
        return replace(self, text=span_of(self.text, end.text), last=(0, *end.numbers)[-1], pada="")

    def within(self, outer: "Locus", joiner: str = ".") -> "Locus":
        """Return this plain number as a place inside `outer`: `2.47` for 47 in chapter 2."""
        numbers = outer.numbers + self.numbers
        return Locus(outer.text + joiner + self.text, outer.series or ".", numbers, self.last, self.pada)

    def as_page(self) -> "Locus":
        """Return bare numbers as a page's: `p. 12`."""
        return self if self.siglum else replace(self, text="p. " + self.text, series="p. ")


def parse_locus(text: str, form: str = "") -> Locus:
    """Parse a tidy reference. One without a number, such as a heading, is a series by itself."""
    verse = text.rstrip("abcdefgh")
    stem = verse.rstrip(_ASCII_DIGITS)
    number, pada = verse.removeprefix(stem), text.removeprefix(verse)
    if number and len(text) - len(stem) < 10 and len(pada) <= 4 and (known := _parse_stem(stem)):
        return Locus(text, known[0], (*known[1], int(number)), 0, pada, "", form)
    return _parse(text, form)


@lru_cache(maxsize=4096)
def _parse_stem(stem: str) -> tuple[str, Numbers] | None:
    """Return the series and the outer numbers of `BhG_2.`, so that a chapter's verses share one parse."""
    locus = _parse(f"{stem}{_ANY_NUMBER}", "")
    is_usual = locus.numbers[-1:] == (_ANY_NUMBER,) and not locus.insertion and not stem.endswith(" 1/")
    return (locus.series, locus.numbers[:-1]) if is_usual else None


def _parse(text: str, form: str) -> Locus:
    parts = _PARTS.match(_ROMAN.sub(_arabic, text) if "I" in text or "V" in text or "X" in text else text)
    if not parts:
        return Locus(text, text, ())
    prefix, numbers = parts["prefix"], tuple(map(int, _NUMBER.findall(parts["numbers"])))
    insertion = _INSERTION.match(text) if "*" in text or "@" in text else None
    if "_" in text:
        series = "_" if text[0].isdigit() else text[: text.index("_") + 1]
    elif DIGIT.search(prefix):  # a page of a volume: "Bibl. Ind. 98, IV,2, p. 211"
        series = siglum_of(prefix) + "p. "
    elif len(numbers) > 1:
        series = prefix or parts["numbers"].lstrip(_ASCII_DIGITS)[0]
    else:
        series = "" if prefix == "*" else prefix
    pada = _PADA.fullmatch(text) if text[-1].isalpha() else None
    last = int(parts["last"] or 0)
    return Locus(
        text, series, numbers, last, pada[2] if pada else "", insertion[1] if insertion else "", form
    )


def _arabic(roman: re.Match[str]) -> str:
    digits = [_ROMAN_DIGITS[letter] for letter in roman[0]]
    return str(sum(-a if a < b else a for a, b in zip(digits, [*digits[1:], 0], strict=True)))


def has_digit(text: str) -> bool:
    return DIGIT.search(text) is not None


def has_letter(text: str) -> bool:
    return LETTER.search(text) is not None


@lru_cache(maxsize=4096)
def is_citation(text: str) -> bool:
    """Return whether this is nothing but numbers and sigla, like `ChU 6.2.3` or `पा.सू. १.१.१`."""
    tokens = text.strip("#_").split() if len(text) <= 60 else []
    return 0 < len(tokens) <= 8 and has_digit(text) and all(map(_TOKEN.fullmatch, tokens))


def tidy(ref: str) -> str:
    """Return a reference as it is cited: in ASCII digits, without the punctuation around it."""
    ref = ref.replace("\\", "").strip(' \t.,:;/=_"').replace("|", ".")
    if not ref.isascii():
        ref = ref.replace("।", ".").translate(_TO_ASCII)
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


def siglum_of(ref: str) -> str:
    """Return what stands before the first digit."""
    return ref[: digit.start()] if (digit := DIGIT.search(ref)) else ref


def span_of(first: str, last: str) -> str:
    """Return the range from one reference to another. A name that both begin with is given once."""
    if first == last or not last or not first:
        return first or last
    # The name may hold digits, as a volume's does, or SuttaCentral's "sf36:".
    volume, page, _ = first.rpartition("p. ")
    is_text_id = first[0].islower() and ":" in first
    name = volume + page or (first[: first.index(":") + 1] if is_text_id else siglum_of(first))
    rest = last.removeprefix(name)
    is_numbers = rest[:1].isdigit() and (name.endswith("p. ") or not rest.strip(_IN_PLACE))
    return f"{first}–{rest if is_numbers else last}"
