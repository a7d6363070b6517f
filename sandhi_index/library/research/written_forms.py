"""The forms in which a query's hits are written, and the words that they stand for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.analyzers.scripts.output import to_iast, widen_to_syllables
from sandhi_index.analyzers.scripts.spelling import letters_of
from sandhi_index.library.research.neighbours import as_written, fingerprints, to_slp1
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.hits import hits_at
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import Integers
from sandhi_index.matching.kernel.arrays import Stretches, copy_stretches, distinct

_SPELLINGS_SAMPLED = 15
# A letter, the first half of a doubled consonant, and the second half.
_DOUBLED = re.compile(r"(?=(.)([kgcjwqtdpbRnmylvSzs])((?i:\2)))")


@dataclass(frozen=True, slots=True)
class WrittenForm:
    """The letters that some hits show, in IAST whatever their script, with the sūtras that lead to them."""

    text: str
    likely: int
    possible: int
    rules: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Word:
    """What some hits are before sandhi: a real spelling for loose:, a form for stem:, or a headword."""

    text: str
    likely: int
    possible: int
    note: str


def words_of(found: HitTable) -> list[Word]:
    """Count the hits by their word before sandhi, the most frequent first."""
    return _count_by_label(found, [(reading.word, reading.note) for reading in found.matches.readings])


def headwords_of(found: HitTable) -> list[Word]:
    """Count the hits by headword, the most frequent first. Only `lemma:` and `root:` give one."""
    return _count_by_label(found, [(reading.headword, "") for reading in found.matches.readings])


def rows_of_word(found: HitTable, text: str) -> NDArray[np.bool_]:
    """Return a mask of the hits that are this word, in IAST, before sandhi."""
    return _rows_named(found, [reading.word for reading in found.matches.readings], text)


def rows_of_headword(found: HitTable, text: str) -> NDArray[np.bool_]:
    """Return a mask of the hits that have this headword, in IAST."""
    return _rows_named(found, [reading.headword for reading in found.matches.readings], text)


def _count_by_label(found: HitTable, labels: Sequence[tuple[str, str]]) -> list[Word]:
    """Count the hits by label. `labels` has a word in SLP1 and a note for each reading."""
    tallies = (tally.tolist() for tally in found.tally(found.matches.reading, len(labels)))
    words: dict[str, Word] = {}
    for (word, note), likely, possible in zip(labels, *tallies, strict=True):
        if word and (likely or possible):
            text = to_iast(word)
            known = words.get(text, Word(text, 0, 0, ""))
            words[text] = Word(text, known.likely + likely, known.possible + possible, known.note or note)
    return sorted(words.values(), key=lambda word: (-word.likely, -word.possible, word.text))


def _rows_named(found: HitTable, words: Sequence[str], text: str) -> NDArray[np.bool_]:
    return np.array([to_iast(word) == text for word in words], bool)[found.matches.reading]


class WrittenForms:
    """The hits of a query, grouped by their letters."""

    def __init__(self, index: OpenIndex, found: HitTable) -> None:
        self._index = index
        self._found = found
        prints = np.zeros(len(found), np.uint64)
        for lot, codes in _letters_of(found):
            prints[lot.rows] = fingerprints(lot.cells, codes, lot.bounds[:-1])
        kinds = distinct(prints)
        self._groups = np.searchsorted(kinds, prints)
        self._size = len(kinds)

    def table(self, limit: int | None) -> list[WrittenForm]:
        """Return the forms, the most frequent first."""
        likely, possible = self._found.tally(self._groups, self._size)
        chosen = np.lexsort((-possible, -likely))[:limit]
        rules = self._rules(chosen)
        table = []
        for group, single, doubled in self._spellings(chosen):
            text = to_iast(doubled if doubled == single or self._mostly_has(group, doubled) else single)
            table.append(
                WrittenForm(text, int(likely[group]), int(possible[group]), sort_sutras(rules[group]))
            )
        return sorted(table, key=lambda form: (-form.likely, -form.possible, form.text))

    def rows_of(self, text: str) -> NDArray[np.bool_]:
        """Return a mask of the hits that are written so."""
        spellings = list(self._spellings(np.arange(self._size)))
        letters = re.sub("[^A-Za-z]", "", letters_of(text, "iast"))
        groups = [group for group, single, _ in spellings if to_iast(single) == text] or [
            group
            for group, single, doubled in spellings
            if text in (to_iast(doubled), to_iast(restore_doubling(letters, single)))
        ]
        return np.isin(self._groups, groups)

    def _rules(self, groups: Integers) -> dict[int, set[str]]:
        """Return the sūtras that the hits of each group cite."""
        readings = self._found.matches.readings
        pairs = distinct(self._groups * len(readings) + self._found.matches.reading)
        rules: dict[int, set[str]] = {group: set() for group in groups.tolist()}
        for pair in pairs[np.isin(pairs // max(len(readings), 1), groups)].tolist():
            group, reading = divmod(pair, len(readings))
            rules[group].update(readings[reading].rules)
        return rules

    def _spellings(self, groups: Integers) -> Iterator[tuple[int, str, str]]:
        """Yield each group with its letters as indexed, and with the doubled consonants of its word."""
        example = np.zeros(self._size, np.int64)
        example[self._groups] = np.arange(len(self._groups))
        rows = np.sort(example[groups])
        examples = self._found.where(rows)
        for lot, codes in _letters_of(examples):
            for row, first, last in zip(rows[lot.rows], lot.bounds, lot.bounds[1:] - 1, strict=False):
                word = self._found.matches.readings[self._found.matches.reading[row]].word
                letters = to_slp1(lot.cells[first:last], codes[first:last])
                yield int(self._groups[row]), letters, restore_doubling(word.replace(" ", ""), letters)

    def _mostly_has(self, group: int, letters: str) -> bool:
        """Return whether most of a sample of a group's hits are written with these letters.

        Only the texts can tell *tattvam* from the end of *niyatatvam*, as the index folds both alike.
        """
        rows = np.flatnonzero(self._groups == group)
        rows = rows[np.argsort(self._found.ids[rows], kind="stable")][:: len(rows) // _SPELLINGS_SAMPLED + 1]
        agree = 0
        for hit in hits_at(self._index, "", self._found, rows):
            written = letters_of(
                hit.text[slice(*widen_to_syllables(hit.text, hit.start, hit.end))], hit.scheme
            )
            agree += letters.lstrip("'") in "".join(filter(str.isalpha, written))
        return 2 * agree >= len(rows)


def _letters_of(found: HitTable) -> Iterator[tuple[Stretches, Cells]]:
    """Yield each hit's written letters, then a blank in place of the cell that told how to read the last."""
    for lot in copy_stretches(found.texts, found.passages, found.matches.start, found.matches.end + 1):
        codes = as_written(lot.cells)
        codes[lot.bounds[1:] - 1] = 0
        yield lot, codes


def restore_doubling(word: str, letters: str) -> str:
    """Put back the doubling that the folds took out, wherever the word itself has it."""
    for before, half, rest in _DOUBLED.findall(word):
        if before + rest not in word.replace(before + half + rest, ""):
            letters = re.sub(f"{re.escape(before)}{rest}(?!(?i:{rest}))", before + half + rest, letters)
    return letters


def sort_sutras(rules: Iterable[str]) -> tuple[str, ...]:
    """Sort sūtra numbers as they stand in the Aṣṭādhyāyī."""
    return tuple(sorted(rules, key=lambda rule: ([int(part) for part in re.findall(r"\d+", rule)], rule)))
