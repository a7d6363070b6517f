"""Which sections have a fact, given as a table shows it or as someone types it."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.catalogue.names import Names, name_key, names_like, work_name
from sandhi_index.library.catalogue.works import Work
from sandhi_index.query.filters import FACTS, NONE, check_filter

Mask = NDArray[np.bool_]

_FILTERS_KEPT = 200
# Between the names in "Bādarāyaṇa, with Śaṅkara", or the words of a genre.
_BETWEEN_NAMES = re.compile(r"[,;&/|+]| and | with ")
_BETWEEN_WORDS = re.compile(r"[\s/()]+")


class Lookup:
    """An index from each value of each fact to the sections that have it."""

    def __init__(
        self, works: Sequence[Work], names: Names | None = None, file_titles: Sequence[str] = ()
    ) -> None:
        """`file_titles` has the title of each section's whole file, where that may differ from its own."""
        self._file_titles = file_titles
        self._works = works
        self.names = names or Names(works)
        self._sections: dict[str, dict[str, list[int]]] = {}
        self._keys: dict[str, list[str]] = {}
        self._fitting: dict[tuple[str, str], Mask] = {}

    def sections_by(self, fact: str) -> dict[str, list[int]]:
        """Return each value of a fact, with the sections that have it."""
        if fact not in self._sections:
            sections: dict[str, list[int]] = {}
            for number, work in enumerate(self._works):
                for value in work.values(fact):
                    sections.setdefault(value, []).append(number)
            self._sections[fact] = sections
        return self._sections[fact]

    @cached_property
    def work_names(self) -> list[str]:
        """What to call each section's work: its title, with its author if another work has that title too."""
        authors = {
            title: {self._works[number].author for number in numbers}
            for title, numbers in self.sections_by("work").items()
        }
        return [
            work_name(work.work, work.author) if len(authors[work.work]) > 1 else work.work
            for work in self._works
        ]

    def sections_by_work(self) -> dict[str, list[int]]:
        """Return each of the `work_names`, with its sections."""
        sections: dict[str, list[int]] = {}
        for number, name in enumerate(self.work_names):
            sections.setdefault(name, []).append(number)
        return sections

    def works_named(self, typed: str) -> list[str]:
        """Return the `work_names` that a name fits best."""
        if typed in self.work_names and typed not in self.sections_by("work"):
            return [typed]
        titles = [typed] if typed in self.sections_by("work") else self._whole("work", typed, None)
        numbers = np.flatnonzero(self.having("work", titles)).tolist() or self.names.closest(typed)
        return list(dict.fromkeys(self.work_names[number] for number in numbers))

    def having(self, fact: str, values: Iterable[str]) -> Mask:
        """Return a mask of the sections with exactly one of these values.

        An author who has no work alone stands for the joint ones, and several tags may be given whole.
        """
        wanted, sections = set(values), self.sections_by(fact)
        mask = np.zeros(len(self._works), bool)
        mask[[number for value in wanted for number in sections.get(value, ())]] = True
        if FACTS[fact].separators and (others := wanted - sections.keys()):
            mask |= self._where(lambda work: getattr(work, FACTS[fact].column) in others)
            if FACTS[fact].joint:
                mask |= self._where(lambda work: not others.isdisjoint(work.values(fact)[0].split("; ")))
        if fact == "work" and (others := wanted - sections.keys()):
            mask |= np.array([name in others for name in self.work_names], bool)
            mask[[number for number, title in enumerate(self._file_titles) if title in others]] = True
        return mask

    def fitting(self, fact: str, typed: str) -> Mask:
        """Return a mask of the sections that a filter accepts."""
        if (sections := self._fitting.get((fact, typed))) is None:
            if len(self._fitting) > _FILTERS_KEPT:
                self._fitting.clear()
            sections = self._fitting[fact, typed] = self._find(fact, typed)
            sections.flags.writeable = False
        return sections

    def _find(self, fact: str, typed: str) -> Mask:
        if typed.casefold() == NONE and fact != "work":
            return self.having(fact, ("", typed))
        if FACTS[fact].match == "years":
            from sandhi_index.query.dates import years_of

            check_filter(fact, typed)
            asked = years_of(typed)
            return self._where(lambda work: bool(asked and work.may_date_from(asked)))
        if fact == "work":
            return np.isin(np.arange(len(self._works)), self.names.fitting(typed))
        return self.having(fact, self._like(fact, typed))

    def named(self, fact: str, typed: str) -> list[str]:
        """Return the values that a name fits best: in full, however it is spelt, or else as a part."""
        values = self.sections_by(fact)
        # Śaṅkara and Śaṃkara are one author, but two titles that are spelt apart may be two works.
        if typed in values and not (typed and FACTS[fact].separators):
            return [typed]
        between = _BETWEEN_NAMES if FACTS[fact].separators else None
        alone = self._whole(fact, typed, None) if FACTS[fact].joint else []
        return alone or self._whole(fact, typed, between) or self._like(fact, typed)

    def shared_by(self, author: str) -> list[str]:
        """Return the joint authors among whom this one is."""
        alone = self._whole("author", author, None)
        return [value for value in self._whole("author", author, _BETWEEN_NAMES) if value not in alone]

    def _like(self, fact: str, typed: str) -> list[str]:
        """Return the values that a filter's text matches."""
        if FACTS[fact].match == "whole":
            return self._whole(fact, typed, _BETWEEN_WORDS)
        fits = names_like(self._keys_of(fact), typed)
        return [value for value, fit in zip(self.sections_by(fact), fits, strict=True) if fit]

    def _whole(self, fact: str, typed: str, between: re.Pattern[str] | None) -> list[str]:
        """Return the values that are this name in any spelling, or have it as a part between separators."""
        key = name_key(typed)

        def fits(value: str, value_key: str) -> bool:
            parts = between.split(value) if between else ()
            return key == value_key or (len(parts) > 1 and key in map(name_key, parts))

        pairs = zip(self.sections_by(fact), self._keys_of(fact), strict=True)
        return [value for value, value_key in pairs if value == typed or (key and fits(value, value_key))]

    def _keys_of(self, fact: str) -> list[str]:
        if fact not in self._keys:
            self._keys[fact] = [name_key(value) for value in self.sections_by(fact)]
        return self._keys[fact]

    def _where(self, test: Callable[[Work], bool]) -> Mask:
        return np.fromiter(map(test, self._works), bool, len(self._works))
