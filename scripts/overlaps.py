"""List the files of an index that another mostly contains, as candidates for `duplicate_of`.

    python scripts/overlaps.py INDEX [--least SHARE] [--short]

A file's share in another is the part of its runs of 16 letters that the other has too. Spacing and spelling
are set aside, but a variant reading or a misprint spoils every run that crosses it.
"""

import argparse
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import KEY
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.catalogue.works import file_name
from sandhi_index.library.search.filtering import pieces_of_file
from sandhi_index.library.search.open_index import OpenIndex

_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], np.uint64)
_ONE_RUN_IN = 16


def runs_of(index: OpenIndex, number: int, short: bool) -> NDArray[np.uint64]:
    """The hashes of a file's runs. Only some are kept, but the same ones in every file."""
    texts = [piece.text for pieces in pieces_of_file(index, number) for piece in pieces]
    letters = KEY[np.frombuffer(b"".join(cells_of_all(texts, index.files[number].scheme)), np.uint8)]
    if len(letters) < 16:
        return np.zeros(0, np.uint64)
    eights = np.ndarray(len(letters) - 7, np.uint64, letters, strides=(1,))
    hashes = eights * _MIXERS[0] if short else eights[:-8] * _MIXERS[0] + eights[8:] * _MIXERS[1]
    return np.unique(hashes[hashes < 2**64 // _ONE_RUN_IN])


def overlaps(index: OpenIndex, least: float, short: bool) -> Iterator[tuple[int, int, float, float]]:
    """A file, another, the first's share in the second, and the second's in the first."""
    runs = [runs_of(index, number, short) for number in range(len(index.files))]
    every, owners = np.concatenate(runs), np.repeat(np.arange(len(runs)), [len(own) for own in runs])
    order = every.argsort()
    every, owners = every[order], owners[order]
    for number, own in enumerate(runs):
        firsts = every.searchsorted(own)
        lengths = every.searchsorted(own, "right") - firsts
        places = np.arange(lengths.sum()) + (firsts + lengths - lengths.cumsum()).repeat(lengths)
        shared = np.bincount(owners[places], minlength=len(runs))
        for other in np.flatnonzero(shared >= max(least * len(own), 1)).tolist():
            if other != number:
                yield number, other, shared[other] / len(own), shared[other] / len(runs[other])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index")
    parser.add_argument("--least", type=float, default=0.6, help="the least share that is listed")
    parser.add_argument(
        "--short", action="store_true", help="runs of 8 letters, which any large file has many of"
    )
    asked = parser.parse_args()
    opened = OpenIndex(open_store(asked.index).snapshot())
    for one, other, share, reverse in overlaps(opened, asked.least, asked.short):
        names = (file_name(opened.files[number].source) for number in (one, other))
        print(*names, f"{share:.2f}", f"{reverse:.2f}", sep="\t")
