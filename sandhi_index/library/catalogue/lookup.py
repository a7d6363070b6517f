"""Which files have a fact, given as a table shows it or as someone types it."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.catalogue.names import name_key, names_like, work_name
from sandhi_index.library.catalogue.works import Work
from sandhi_index.query.filters import FACTS, NONE, check_filter

Mask = NDArray[np.bool_]

_FILTERS_KEPT = 200
# Between the names in "Bādarāyaṇa, with Śaṅkara", or the words of a genre.
_BETWEEN_NAMES = re.compile(r"[,&/|+]| and | with ")
_BETWEEN_WORDS = re.compile(r"[\s/()]+")


class Lookup:
    """An index from each value of each fact to the files that have it."""

    def __init__(self, works: Sequence[Work]) -> None:
        self._works = works
        self._files: dict[str, dict[str, list[int]]] = {}
        self._keys: dict[str, list[str]] = {}
        self._fitting: dict[tuple[str, str], Mask] = {}

    def files_by(self, fact: str) -> dict[str, list[int]]:
        """Return each value of a fact, with the files that have it."""
        if fact not in self._files:
            files: dict[str, list[int]] = {}
            for number, work in enumerate(self._works):
                for value in work.values(fact):
                    files.setdefault(value, []).append(number)
            self._files[fact] = files
        return self._files[fact]

    @cached_property
    def work_names(self) -> list[str]:
        """What to call each file's work: its title, with its author if another work has that title too."""
        authors = {
            title: {self._works[number].author for number in numbers}
            for title, numbers in self.files_by("work").items()
        }
        return [
            work_name(work.work, work.author) if len(authors[work.work]) > 1 else work.work
            for work in self._works
        ]

    def files_by_work(self) -> dict[str, list[int]]:
        """Return each of the `work_names`, with its files."""
        files: dict[str, list[int]] = {}
        for number, name in enumerate(self.work_names):
            files.setdefault(name, []).append(number)
        return files

    def works_named(self, typed: str) -> list[str]:
        """Return the `work_names` that a title fits best, or else a title and an author in either order."""
        if typed in self.work_names and typed not in self.files_by("work"):
            return [typed]
        if titles := self.named("work", typed):
            numbers = np.flatnonzero(self.having("work", titles)).tolist()
        else:
            key = name_key(typed)
            numbers = [
                number
                for number, work in enumerate(self._works)
                if work.author
                and key in (name_key(work.work + work.author), name_key(work.author + work.work))
            ]
        return list(dict.fromkeys(self.work_names[number] for number in numbers))

    def having(self, fact: str, values: Iterable[str]) -> Mask:
        """Return a mask of the files with exactly one of these values. Joint authors may be given whole."""
        wanted, files = set(values), self.files_by(fact)
        mask = np.zeros(len(self._works), bool)
        mask[[number for value in wanted for number in files.get(value, ())]] = True
        if FACTS[fact].separators and wanted - files.keys():
            mask |= self._where(lambda work: getattr(work, FACTS[fact].column) in wanted)
        if fact == "work" and wanted - files.keys():
            mask |= np.array([name in wanted for name in self.work_names], bool)
        return mask

    def fitting(self, fact: str, typed: str) -> Mask:
        """Return a mask of the files that a filter accepts."""
        if (files := self._fitting.get((fact, typed))) is None:
            if len(self._fitting) > _FILTERS_KEPT:
                self._fitting.clear()
            files = self._fitting[fact, typed] = self._find(fact, typed)
            files.flags.writeable = False
        return files

    def _find(self, fact: str, typed: str) -> Mask:
        if typed.casefold() == NONE and fact != "work":
            return self.having(fact, ("", typed))
        if FACTS[fact].match == "years":
            from sandhi_index.query.dates import years_of

            check_filter(fact, typed)
            asked = years_of(typed)
            return self._where(lambda work: bool(asked and (years := work.years) and years.overlaps(asked)))
        values = self._like(fact, typed)
        return self.having(fact, self.works_named(typed) if fact == "work" and not values else values)

    def named(self, fact: str, typed: str) -> list[str]:
        """Return the values that a name fits best: in full, however it is spelt, or else as a part."""
        values = self.files_by(fact)
        # Śaṅkara and Śaṃkara are one author, but two titles that are spelt apart may be two works.
        if typed in values and not (typed and FACTS[fact].separators):
            return [typed]
        between = _BETWEEN_NAMES if FACTS[fact].separators else None
        return self._whole(fact, typed, between) or self._like(fact, typed)

    def _like(self, fact: str, typed: str) -> list[str]:
        """Return the values that a filter's text matches."""
        if FACTS[fact].match == "whole":
            return self._whole(fact, typed, _BETWEEN_WORDS)
        fits = names_like(self._keys_of(fact), typed)
        return [value for value, fit in zip(self.files_by(fact), fits, strict=True) if fit]

    def _whole(self, fact: str, typed: str, between: re.Pattern[str] | None) -> list[str]:
        """Return the values that are this name in any spelling, or have it as a part between separators."""
        key = name_key(typed)

        def fits(value: str, value_key: str) -> bool:
            parts = between.split(value) if between else ()
            return key == value_key or (len(parts) > 1 and key in map(name_key, parts))

        pairs = zip(self.files_by(fact), self._keys_of(fact), strict=True)
        return [value for value, value_key in pairs if value == typed or (key and fits(value, value_key))]

    def _keys_of(self, fact: str) -> list[str]:
        if fact not in self._keys:
            self._keys[fact] = [name_key(value) for value in self.files_by(fact)]
        return self._keys[fact]

    def _where(self, test: Callable[[Work], bool]) -> Mask:
        return np.fromiter(map(test, self._works), bool, len(self._works))
