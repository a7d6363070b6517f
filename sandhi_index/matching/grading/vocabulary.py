"""The training corpus's counts of strings of letters, as a hash table with two small counts for each."""

from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

Hashes = NDArray[np.uint32]
Bytes = NDArray[np.uint8]

BASE = 0x9E3779B1
"""Letters hash to the sum of their codes times BASE, BASE², ..., so running sums give any stretch."""
SLOT_BITS = 21
BUCKET_BITS = 18

_SCRAMBLE = np.uint32(0x85EBCA6B)


class Vocabulary(NamedTuple):
    """A hash table whose entry is a check byte and two counts of four bits.

    Each bucket has a shift, which moves its entries to free slots. For letters as they stand in a text,
    the counts are of the words that start with them and of those that are just they. For a `word_hash`,
    they are of its tokens and its works. A count n is kept as 3 + log2(n), and a string that is not there
    has 0.
    """

    shifts: Bytes
    entries: NDArray[np.uint16]

    def counts(self, hashes: Hashes) -> tuple[Bytes, Bytes]:
        """Return the first and the second count of each hash."""
        bucket, slot, check = addresses(hashes)
        slot ^= self.shifts.take(bucket)
        entry = self.entries.take(slot)
        entry ^= check
        both = entry.astype(np.uint8)
        both *= (entry < 256).view(np.uint8)
        return both >> np.uint8(4), both & np.uint8(15)

    def first_count(self, hashed: int) -> int:
        """Return the first count of one hash. Without numpy's calls, a new word compiles 0.3 ms sooner."""
        mixed = (hashed ^ hashed >> 16) * int(_SCRAMBLE) & 0xFFFFFFFF
        entry = self.entries.item(mixed >> 32 - SLOT_BITS ^ self.shifts.item(hashed >> 32 - BUCKET_BITS))
        return int(entry >> 4 & 15) if entry >> 8 == mixed & 255 else 0


def addresses(hashes: Hashes) -> tuple[Hashes, Hashes, NDArray[np.uint16]]:
    """Return each hash's bucket, its slot before the bucket's shift, and its check in the high byte."""
    mixed = hashes >> np.uint32(16)
    mixed ^= hashes
    mixed *= _SCRAMBLE
    check = mixed.astype(np.uint16) << np.uint16(8)
    return hashes >> np.uint32(32 - BUCKET_BITS), mixed >> np.uint32(32 - SLOT_BITS), check


def word_hash(text: str) -> int:
    """Return the 32-bit hash of a word or a trait."""
    return crc32(text.encode())


def powers(first: int, count: int) -> Hashes:
    """Return `count` powers of BASE, from the exponent `first` on, which may be negative."""
    found = np.full(count, BASE, np.uint32)
    found[0] = pow(BASE, first, 1 << 32)
    return found.cumprod(dtype=np.uint32)
