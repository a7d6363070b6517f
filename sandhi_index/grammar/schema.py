"""The bit schema of Kasmir Raja, Rajitha and Lakshmanan (2014): Table 1, and letters made of bits.

A *representation* of a letter is Part 1, whose set bit names a category, and Part 2, whose set bit
is the letter's place in that category's series. The series run in parallel, so a rule changes a
letter by moving its Part 1 bit to another category and keeping Part 2.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from bitarray import frozenbitarray

PART_1_BITS = 48
PART_2_BITS = 16

_ROWS: list[str] = []


def _row(series: str) -> int:
    _ROWS.append(series)
    return len(_ROWS) - 1


# Table 1, in SLP1. Commas join a bracketed group, whose letters share one bit of Part 2.
# ~y is a nasal y, V the upadhmānīya, Z the jihvāmūlīya, and # the ru that stands for a final s.
VOWEL = _row("a A i I u U f F x e E o O")
SEMIVOWEL = _row("y r l v ~y ~v ~l")
CONSONANT = _row("k K g G N c C j J Y w W q Q R t T d D n p P b B m S z s h")
SPECIAL = _row("M H V Z ' #")
SHORT_A = _row("a")
A_VARNA = _row("a A")
SHORT_AN = _row("i u a")
LONG_AN = _row("I U A")
SHORT_AK = _row("i u f,x a")
LONG_AK = _row("I U F A")
SHORT_IK = _row("i u f x")
LONG_IK = _row("I U F")
R_VARNA = _row("f F x")
EN = _row("e o")
AIC = _row("E O")
EC = _row("o O e E")
GUNA = _row("e o ar al")
R_VRDDHI = _row("Ar Ar Al")
AYADI = _row("av Av ay Ay")
AVAN = _row("ava")
YAN = _row("y v r l")
NASAL_YAN = _row("~y ~v r ~l")
VARGA = _row("k,K,g,G,N c,C,j,J,Y w,W,q,Q,R t,T,d,D,n p,P,b,B,m")
SIBILANT = _row("S z s")
SA = _row("s")
HA = _row("h")
STOP = _row("k,K,g,G c,C,j,J w,W,q,Q t,T,d,D p,P,b,B")
NASAL = _row("N Y R n m")
MA = _row("m")
VELAR = _row("k K g G N")
PALATAL = _row("c C j J Y S")
RETROFLEX = _row("w W q Q R z")
DENTAL = _row("t T d D n s")
LABIAL = _row("p P b B m")
KHAR = _row("k K c C w W t T p P S z s")
VOICED = _row("g G N j J Y q Q R d D n b B m h")
CAY = _row("k c w t p")
VOICELESS_ASPIRATE = _row("K C W T P")
JAS = _row("g j q d b")
VOICED_ASPIRATE = _row("G J Q D B")
VOICED_STOP = _row("g G j J q Q d D b B")
KHAY = _row("k K c C w W t T p P")
ANUSVARA = _row("M")
VISARGA = _row("H")
UPADHMANIYA = _row("V")
JIHVAMULIYA = _row("Z")
AVAGRAHA = _row("'")
RU = _row("#")

TABLE = tuple(tuple(tuple(group.split(",")) for group in series.split()) for series in _ROWS)
"""For each category, its series; each place in a series is a group of one or more letters."""

VOWELS = "".join(vowel for (vowel,) in TABLE[VOWEL]).replace("x", "xX")
"""In SLP1, with the long ḷ that Table 1 lacks."""

# Which of the four overall categories each of the others belongs to.
_OVERALL = {
    **dict.fromkeys(range(SHORT_A, AVAN + 1), VOWEL),
    **dict.fromkeys(range(YAN, NASAL_YAN + 1), SEMIVOWEL),
    **dict.fromkeys(range(VARGA, KHAY + 1), CONSONANT),
    **dict.fromkeys(range(ANUSVARA, RU + 1), SPECIAL),
}


class Representation(NamedTuple):
    """A letter as a member of one category."""

    part1: frozenbitarray
    part2: frozenbitarray

    def moved(self, source: int, target: int) -> "Representation":
        """Unset one category's bit, set another's, and keep Part 2."""
        return Representation(self.part1 ^ _PART_1[source] | _PART_1[target], self.part2)

    @property
    def packed(self) -> bytes:
        return self.part1.tobytes() + self.part2.tobytes()


@dataclass(frozen=True, eq=False, slots=True)
class Letter:
    """A letter with all its representations. `part1` is their Parts 1 laid over one another."""

    symbol: str
    part1: frozenbitarray
    representations: Mapping[int, Representation]

    def is_in(self, category: int) -> int:
        """The paper's x₁(n)."""
        return self.part1[category]

    def is_at(self, category: int, place: int) -> int:
        """The paper's x₁(n) ∧ x₂(m)."""
        return self.part1[category] and self.representations[category].part2[place]

    def part2(self, *categories: int) -> frozenbitarray:
        """Part 2 in the first of these categories that holds the letter."""
        return self.representations[self._first_of(categories)].part2

    def moved(self, *sources: int, to: int) -> "Letter":
        """The letter that stands in `to` where this one stands in the first source that holds it."""
        source = self._first_of(sources)
        return _REPRESENTED[self.representations[source].moved(source, to).packed]

    def _first_of(self, categories: tuple[int, ...]) -> int:
        for category in categories:
            if self.part1[category]:
                return category
        raise ValueError(f"{self.symbol!r} is in none of the categories {categories}")


def _bits(length: int, *set_bits: int) -> frozenbitarray:
    return frozenbitarray([place in set_bits for place in range(length)])


_PART_1 = {category: _bits(PART_1_BITS, overall, category) for category, overall in _OVERALL.items()}
_PART_2 = [_bits(PART_2_BITS, place) for place in range(PART_2_BITS)]


def _letters() -> dict[str, Letter]:
    found: dict[str, dict[int, Representation]] = {}
    for category, part1 in _PART_1.items():
        for group, part2 in zip(TABLE[category], _PART_2, strict=False):
            for symbol in group:
                found.setdefault(symbol, {}).setdefault(category, Representation(part1, part2))
    return {
        symbol: Letter(symbol, _bits(PART_1_BITS, *ways, *(_OVERALL[way] for way in ways)), ways)
        for symbol, ways in found.items()
    }


LETTERS = _letters()
LETTERS["X"] = LETTERS["x"]  # Table 1 has no long ḷ, which behaves as the short one does

NULL = Letter("", _bits(PART_1_BITS), {})
"""No letter: what stands beyond the end of the words."""

# A bracketed group reads back as its first letter.
_REPRESENTED = {
    Representation(part1, part2).packed: LETTERS[group[0]]
    for category, part1 in _PART_1.items()
    for group, part2 in zip(TABLE[category], _PART_2, strict=False)
}


def letter(symbol: str) -> Letter:
    """The letter with this SLP1 symbol, or the null letter."""
    return LETTERS.get(symbol, NULL)


def is_am(sound: Letter) -> int:
    """Whether it is sonorous: a vowel, a semivowel, a nasal or h."""
    return sound.is_in(VOWEL) or sound.is_in(SEMIVOWEL) or sound.is_in(NASAL) or sound.is_in(HA)
