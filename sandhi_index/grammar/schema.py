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


def _add_category(series: str) -> int:
    """Add a category to Table 1, and return its number."""
    _ROWS.append(series)
    return len(_ROWS) - 1


# Table 1, in SLP1. Commas join a bracketed group, whose letters share one bit of Part 2.
# ~y is a nasal y, V the upadhmānīya, Z the jihvāmūlīya, and # the ru that stands for a final s.
VOWEL = _add_category("a A i I u U f F x e E o O")
SEMIVOWEL = _add_category("y r l v ~y ~v ~l")
CONSONANT = _add_category("k K g G N c C j J Y w W q Q R t T d D n p P b B m S z s h")
SPECIAL = _add_category("M H V Z ' #")
SHORT_A = _add_category("a")
A_VARNA = _add_category("a A")
SHORT_AN = _add_category("i u a")
LONG_AN = _add_category("I U A")
SHORT_AK = _add_category("i u f,x a")
LONG_AK = _add_category("I U F A")
SHORT_IK = _add_category("i u f x")
LONG_IK = _add_category("I U F")
R_VARNA = _add_category("f F x")
EN = _add_category("e o")
AIC = _add_category("E O")
EC = _add_category("o O e E")
GUNA = _add_category("e o ar al")
R_VRDDHI = _add_category("Ar Ar Al")
AYADI = _add_category("av Av ay Ay")
AVAN = _add_category("ava")
YAN = _add_category("y v r l")
NASAL_YAN = _add_category("~y ~v r ~l")
VARGA = _add_category("k,K,g,G,N c,C,j,J,Y w,W,q,Q,R t,T,d,D,n p,P,b,B,m")
SIBILANT = _add_category("S z s")
SA = _add_category("s")
HA = _add_category("h")
STOP = _add_category("k,K,g,G c,C,j,J w,W,q,Q t,T,d,D p,P,b,B")
NASAL = _add_category("N Y R n m")
MA = _add_category("m")
VELAR = _add_category("k K g G N")
PALATAL = _add_category("c C j J Y S")
RETROFLEX = _add_category("w W q Q R z")
DENTAL = _add_category("t T d D n s")
LABIAL = _add_category("p P b B m")
KHAR = _add_category("k K c C w W t T p P S z s")
VOICED = _add_category("g G N j J Y q Q R d D n b B m h")
CAY = _add_category("k c w t p")
VOICELESS_ASPIRATE = _add_category("K C W T P")
JAS = _add_category("g j q d b")
VOICED_ASPIRATE = _add_category("G J Q D B")
VOICED_STOP = _add_category("g G j J q Q d D b B")
KHAY = _add_category("k K c C w W t T p P")
ANUSVARA = _add_category("M")
VISARGA = _add_category("H")
UPADHMANIYA = _add_category("V")
JIHVAMULIYA = _add_category("Z")
AVAGRAHA = _add_category("'")
RU = _add_category("#")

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
        """Return a copy with the bit of category `source` unset and that of `target` set. Part 2 stays."""
        return Representation(self.part1 ^ _PART_1[source] | _PART_1[target], self.part2)

    @property
    def packed(self) -> bytes:
        """Both parts as bytes, for use as a dictionary key."""
        return self.part1.tobytes() + self.part2.tobytes()


@dataclass(frozen=True, eq=False, slots=True)
class Letter:
    """A letter with its representation in each of its categories. `part1` is the union of their Parts 1."""

    symbol: str
    part1: frozenbitarray
    representations: Mapping[int, Representation]

    def is_in(self, category: int) -> int:
        """Return 1 if the letter is in the category, and else 0: the paper's x₁(n)."""
        return self.part1[category]

    def is_at(self, category: int, place: int) -> int:
        """Return 1 if the letter is at this place in the category's series: the paper's x₁(n) ∧ x₂(m)."""
        return self.part1[category] and self.representations[category].part2[place]

    def part2(self, *categories: int) -> frozenbitarray:
        """Return the letter's Part 2 in the first of these categories that holds it."""
        return self.representations[self._first_of(categories)].part2

    def moved(self, *sources: int, to: int) -> "Letter":
        """Return the letter at the same place in category `to`: i moved from SHORT_IK to YAN is y.

        The place is taken from the first of `sources` that holds this letter.
        """
        source = self._first_of(sources)
        return _LETTER_BY_BITS[self.representations[source].moved(source, to).packed]

    def _first_of(self, categories: tuple[int, ...]) -> int:
        """Return the first of the categories that holds the letter."""
        for category in categories:
            if self.part1[category]:
                return category
        raise ValueError(f"{self.symbol!r} is in none of the categories {categories}")


def _bits(length: int, *set_bits: int) -> frozenbitarray:
    """Return a bit array of this length with just the given bits set."""
    return frozenbitarray([place in set_bits for place in range(length)])


_PART_1 = {category: _bits(PART_1_BITS, overall, category) for category, overall in _OVERALL.items()}
_PART_2 = [_bits(PART_2_BITS, place) for place in range(PART_2_BITS)]


def _build_letters() -> dict[str, Letter]:
    """Build every letter of Table 1, keyed by its symbol."""
    found: dict[str, dict[int, Representation]] = {}
    for category, part1 in _PART_1.items():
        for group, part2 in zip(TABLE[category], _PART_2, strict=False):
            for symbol in group:
                found.setdefault(symbol, {}).setdefault(category, Representation(part1, part2))
    return {
        symbol: Letter(symbol, _bits(PART_1_BITS, *ways, *(_OVERALL[way] for way in ways)), ways)
        for symbol, ways in found.items()
    }


LETTERS = _build_letters()
LETTERS["X"] = LETTERS["x"]  # Table 1 has no long ḷ, which behaves as the short one does

NULL = Letter("", _bits(PART_1_BITS), {})
"""No letter: what stands beyond the end of the words."""

# A bracketed group reads back as its first letter.
_LETTER_BY_BITS = {
    Representation(part1, part2).packed: LETTERS[group[0]]
    for category, part1 in _PART_1.items()
    for group, part2 in zip(TABLE[category], _PART_2, strict=False)
}


def letter(symbol: str) -> Letter:
    """Return the letter with this SLP1 symbol, or `NULL` if there is none."""
    return LETTERS.get(symbol, NULL)


def is_am(sound: Letter) -> int:
    """Whether the sound is in the pratyāhāra aM: a vowel, a semivowel, a nasal or h."""
    return sound.is_in(VOWEL) or sound.is_in(SEMIVOWEL) or sound.is_in(NASAL) or sound.is_in(HA)
