"""The forms that the DCS has, with their analyses, and suffix rules for the forms that it lacks.

Words are looked up many at once, by a polynomial hash of their folded letters.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, Cells
from sandhi_index.analyzers.folds import fold
from sandhi_index.morphology.parses import IN_COMPOUNDS, Parse
from sandhi_index.splitting.tagger import Arrays, Ints

Hashes = NDArray[np.uint64]

MAX_ENDING = 8
_MIN_TYPES_FOR_NEW_HEADWORD = 40
"""Only a rule that holds for so many headwords may propose a headword that the DCS lacks."""
_PAUSAL = {"M": "m", "s": "H", "r": "H", "d": "t"}
_CODES = bytes(CODE.get(chr(byte), 0) for byte in range(256))
_BASE = 0x9E3779B97F4A7C15
_FILTER_BITS = 22

_A_ENDING = (
    "(?:[aA][HmMn]?|At|e[nR]a|Aya|asya|[eO]|EH|[eA]By(?:aH|Am)|"
    "A[nR](?:Am|i)|ezu|ay[oA]H?|Asu|ABiH|Ay[AE][Hm]?)$"
)
_T_ENDING = "(?:[aA]n|a(?:n?t(?:[aA][mH]?|[eiO]|oH|su|[Iy].{0,5})?|dB.{2,4}))$"
# For each kind of participle: the patterns of its endings, each with the end of its stem.
_IN_ANA = (f"(?<=A[nR]){_A_ENDING}", "a")
_PARTICIPLE_ENDINGS = {
    "past participle": ((f"(?<=[twDQnR]av){_T_ENDING}", "at"), (_A_ENDING, "a")),
    "gerundive": ((_A_ENDING, "a"),),
    "present participle": (_IN_ANA, (_T_ENDING, "at")),
    "future participle": (_IN_ANA, (_T_ENDING, "at")),
    "perfect participle": (_IN_ANA, ("v(?:An|AMs.{1,2}|at|atsu|adB.{2,4})$", "vas")),
}


def spelling_key(word: str) -> str:
    """Return the folded spelling under which a form is looked up, the same for tatas and tataḥ."""
    return fold(word[:-1] + _PAUSAL.get(word[-1], word[-1]))


def codes_of(letters: str) -> Cells:
    return np.frombuffer(letters.encode().translate(_CODES), np.uint8)


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """Return `range(start, start + length)` for each pair, one after the other."""
    numbers: Ints = np.arange(lengths.sum()) + (starts - lengths.cumsum() + lengths).repeat(lengths)
    return numbers


class Tag(NamedTuple):
    part_of_speech: str
    """As the DCS names it: NOUN, ADJ, VERB, PRON, PART and so on. Empty if nothing is known."""
    parse: Parse

    @property
    def facets(self) -> tuple[object, ...]:
        """The parts that the tagger predicts, each by itself."""
        return self.part_of_speech, self.parse[:3], self.parse[4:], self.parse.gender

    @property
    def word_class(self) -> int:
        """A coarse class. A headword is likelier to have a new form in a class that it has been seen in."""
        if self.parse.category:
            return 0 if self.parse.person else 1
        if self.parse.case == IN_COMPOUNDS:
            return 2
        return 3 + ("", "masculine", "feminine", "neuter").index(self.parse.gender)


WORD_CLASSES = 7


class Entry(NamedTuple):
    """A word before sandhi, with one analysis. Letters are in SLP1."""

    word: str
    headword: str
    tag: Tag
    is_known: bool = True
    """Whether the DCS has the headword. If not, it is a guess from the word's ending."""

    @property
    def stem(self) -> str:
        """The word as a member of compounds is cited: its headword, but kṛta and not kṛ for a participle."""
        parse = self.tag.parse
        if parse.category not in _PARTICIPLE_ENDINGS:
            return self.headword
        if parse.case == IN_COMPOUNDS:
            return self.word
        for ending, replacement in _PARTICIPLE_ENDINGS[parse.category]:
            if found := re.compile(ending).search(self.word, 1):
                return self.word[: found.start()] + replacement
        return self.word


class Spellings:
    """Words as one array of letter codes, so that any part of any word can be hashed at once."""

    def __init__(self, codes: Cells, lengths: Ints) -> None:
        self.codes, self.lengths, self.starts = codes, lengths, lengths.cumsum() - lengths
        self.powers = np.full(len(codes) + 1, _BASE, np.uint64).cumprod()
        self._inverses = np.full(len(codes) + 1, pow(_BASE, -1, 1 << 64), np.uint64).cumprod()
        self._sums = np.zeros(len(codes) + 1, np.uint64)
        np.cumsum(self.powers[1:] * codes, out=self._sums[1:])

    @classmethod
    def of(cls, words: list[str]) -> "Spellings":
        return cls(codes_of("".join(words)), np.array([len(word) for word in words], np.intp))

    def hashes(self, starts: Ints, ends: Ints) -> Hashes:
        hashes: Hashes = (self._sums[ends] - self._sums[starts]) * self._inverses[starts]
        return hashes

    def whole(self) -> Hashes:
        return self.hashes(self.starts, self.starts + self.lengths)


class _HashIndex:
    """Finds hashes in a sorted array. A table of their top bits spares most absent ones the binary search."""

    def __init__(self, hashes: Hashes) -> None:
        self._hashes, self._may_have = hashes, np.zeros(1 << _FILTER_BITS, np.bool_)
        self._may_have[self._top(hashes)] = True

    @staticmethod
    def _top(hashes: Hashes) -> Ints:
        return (hashes >> np.uint64(64 - _FILTER_BITS)).astype(np.intp)

    def find(self, hashes: Hashes) -> Ints:
        """Return the position of each hash, or -1."""
        found = np.full(len(hashes), -1)
        maybe = np.flatnonzero(self._may_have[self._top(hashes)])
        places = self._hashes[:-1].searchsorted(hashes[maybe])
        found[maybe] = np.where(self._hashes[places] == hashes[maybe], places, -1)
        return found


class Analyses(NamedTuple):
    """Possible analyses of some words, one a row, in the order of the words."""

    word: Ints
    headword: Ints
    """-1 for a headword that the DCS lacks."""
    tag: Ints
    rule: Ints
    """-1 where the DCS has this analysis of the form. Rule 0 leaves a word as it is, and knows no grammar."""
    support: Ints
    """Tokens with this analysis; for a rule, the headwords that it holds for with this tag."""

    def take(self, rows: Ints) -> "Analyses":
        return Analyses(*(column[rows] for column in self))


@dataclass(frozen=True, eq=False)
class FormTable:
    """`training/splitter/vocabulary.py` describes the arrays."""

    arrays: Arrays

    @cached_property
    def tags(self) -> list[Tag]:
        return [Tag(name, Parse(*fields)) for name, *fields in (tag.split(",") for tag in self.lines("tags"))]

    def lines(self, name: str) -> list[str]:
        return self.arrays[name].tobytes().decode().split("\n")

    def find_forms(self, words: Spellings) -> Ints:
        """Return each word's number among the forms, or -1."""
        return self._indexes["form"].find(words.whole())

    def attested(self, forms: Ints) -> Analyses:
        """Return the analyses that the DCS has of these forms."""
        known = np.flatnonzero(forms >= 0)
        owners, rows = self._children("form", forms[known])
        headword, tag, count = (
            self.arrays[f"analysis_{name}"][rows].astype(np.intp) for name in ("headword", "tag", "count")
        )
        return Analyses(known[owners], headword, tag, np.full(len(rows), -1), count)

    def guessed(self, words: Spellings, chosen: Ints) -> Analyses:
        """Return the analyses that suffix rules give for the chosen words: devena to deva, by ena to a."""
        tried = np.minimum(words.lengths[chosen], MAX_ENDING + 1)
        word = chosen.repeat(tried)
        start, end = words.starts[word], (words.starts + words.lengths)[word]
        stem_end = end - ranges(np.zeros_like(tried), tried)
        endings = self._indexes["ending"].find(words.hashes(stem_end, end))
        known = np.flatnonzero(endings >= 0)
        stems, stem_lengths = words.hashes(start[known], stem_end[known]), (stem_end - start)[known]

        owners, rule = self._children("ending", endings[known])
        shift = words.powers[stem_lengths - 1]
        headword = self._indexes["headword"].find(
            stems[owners] + shift[owners] * self.arrays["rule_hash"][rule]
        )
        is_productive = self.arrays["rule_types"][rule] >= _MIN_TYPES_FOR_NEW_HEADWORD
        kept = np.flatnonzero((headword >= 0) | is_productive)
        again, rows = self._children("rule", rule[kept])
        kept = kept[again]
        tag, count = (self.arrays[f"outcome_{name}"][rows].astype(np.intp) for name in ("tag", "types"))
        return Analyses(word[known[owners[kept]]], headword[kept], tag, rule[kept], count)

    def entry(self, key: str, form: int, headword: int, tag: int, rule: int) -> Entry:
        """Return an analysis of the word with these folded letters, in its usual spelling."""
        ending, replacement = self._rules[max(rule, 0)].split(",")
        stem = key[: len(key) - len(ending)]
        name = self._headwords[headword] if headword >= 0 else _unfolded(stem + replacement)
        if form >= 0:
            word = self._forms[form]
        else:
            # The headword still has the letters that folding dropped from the stem: tattva for tatva.
            spellings = (name[:length] + ending for length in range(len(stem), len(stem) + 3))
            word = _unfolded(next((one for one in spellings if fold(one) == key), key))
        # A word ends as in a pause, but keeps an r of its own: antaḥ of anta, and antar.
        has_r = key.endswith("aH") and f"{word[:-1]}r" == re.sub("f$", "ar", name)
        return Entry(word[:-1] + ("r" if has_r else key[-1]), name, self.tags[tag], headword >= 0)

    def _children(self, parent: str, numbers: Ints) -> tuple[Ints, Ints]:
        """Return the rows of the next table that belong to these rows, each after its place in `numbers`."""
        sizes = self.arrays[f"{parent}_size"][numbers].astype(np.intp)
        return np.arange(len(numbers)).repeat(sizes), ranges(self._firsts[parent][numbers], sizes)

    @cached_property
    def _firsts(self) -> dict[str, Ints]:
        sizes = {name: self.arrays[f"{name}_size"] for name in ("form", "ending", "rule")}
        return {name: size.cumsum(dtype=np.intp) - size for name, size in sizes.items()}

    @cached_property
    def _indexes(self) -> dict[str, _HashIndex]:
        return {name: _HashIndex(self.arrays[f"{name}_hash"]) for name in ("form", "headword", "ending")}

    @cached_property
    def _forms(self) -> list[str]:
        return self.lines("forms")

    @cached_property
    def _headwords(self) -> list[str]:
        return self.lines("headwords")

    @cached_property
    def _rules(self) -> list[str]:
        return self.lines("rules")


_UNFOLDS = tuple(
    (re.compile(folded), usual)
    for folded, usual in (
        *(("(?<!sa)M(?=[kKgG])", "N"), ("(?<!sa)M(?=[cCjJ])", "Y"), ("M(?=[wWqQR])", "R")),
        *(("(?<!^sa)M(?=[tTdDn])", "n"), ("M(?=[pPbBm])", "m"), ("(?<=[aAiIuUfeEoO])C", "cC")),
    )
)


def _unfolded(letters: str) -> str:
    """Return the usual spelling of folded letters, as far as rules can tell it."""
    for folded, usual in _UNFOLDS if "M" in letters or "C" in letters else ():
        letters = folded.sub(usual, letters)
    return letters
