"""Two hints to glibc's allocator, for searches with millions of hits. Elsewhere they do nothing."""

import sys

import numpy as np

_LARGE_BLOCK = 16 << 20


def keep_memory_at_hand() -> None:
    """Once it has freed so large a block, it stops handing each batch's arrays back to the system."""
    np.empty(_LARGE_BLOCK, np.uint8)


def give_back_memory() -> None:
    """It would keep what was freed in the middle of its heaps."""
    if sys.platform == "linux":
        import ctypes

        if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
            trim(0)
