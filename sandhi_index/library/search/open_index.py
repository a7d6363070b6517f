"""One commit of an index, with what searches derive from it and share."""

import weakref
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.library.search.names import name_key, names_like
from sandhi_index.library.store import ORDER_BITS, IndexedFile, Snapshot
from sandhi_index.matching.kernel.letters import Letters

Facet = Literal["work", "author", "source"]

_SPECIMEN_PIECES = 1500


class OpenIndex:
    """Keeps a snapshot open for as long as a library or any of its results needs it."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.groups: dict[str, Any] = {}  # the rows of a table of counts, by what they are of
        self._keys: dict[Facet, list[str]] = {}
        weakref.finalize(self, snapshot.close)

    @cached_property
    def files(self) -> tuple[IndexedFile, ...]:
        """Every file's record. A plain search doesn't ask, as it needs only a few."""
        return tuple(self.snapshot.files)

    def files_with(self, facet: Facet, name: str) -> NDArray[np.bool_]:
        """Which files have exactly this work, author or source."""
        return np.array([getattr(file, facet) == name for file in self.files], bool)

    def files_named(self, facet: Facet, name: str) -> NDArray[np.bool_]:
        """The files that a name fits best: letter for letter, else however spelt, else as a part."""
        if (exact := self.files_with(facet, name)).any():
            return exact
        key = name_key(name)
        whole = np.array([bool(key) and other == key for other in self._keys_of(facet)], bool)
        return whole if whole.any() else self.files_like(facet, name)

    def files_like(self, facet: Facet, part: str) -> NDArray[np.bool_]:
        """Which files' work, author or source holds `part`, however it is spelt."""
        return names_like(self._keys_of(facet), part)

    def _keys_of(self, facet: Facet) -> list[str]:
        if facet not in self._keys:
            self._keys[facet] = [name_key(getattr(file, facet)) for file in self.files]
        return self._keys[facet]

    @cached_property
    def specimen(self) -> tuple[Letters, float]:
        """Pieces from evenly spaced places, and how many times as many pieces the library has."""
        firsts = np.cumsum([0, *(file.pieces for file in self.files)])
        count = min(int(firsts[-1]), _SPECIMEN_PIECES)
        places = np.arange(count) * firsts[-1] // max(count, 1)
        files = np.searchsorted(firsts, places, side="right") - 1
        pieces = self.snapshot.pieces((files << ORDER_BITS | places - firsts[files]).tolist())
        by_scheme: dict[str, list[str]] = {}
        for file, piece in zip(files.tolist(), pieces, strict=True):
            by_scheme.setdefault(self.files[file].scheme, []).append(piece.text)
        cells = (one for scheme, texts in by_scheme.items() for one in cells_of_all(texts, scheme))
        return Letters.of(cells), int(firsts[-1]) / max(count, 1)
