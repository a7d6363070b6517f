"""Hints to glibc's allocator, for searches with millions of hits. Elsewhere they do nothing."""

import sys

import numpy as np

_LARGE_BLOCK = 16 << 20
_M_ARENA_MAX = -8


def keep_memory_at_hand() -> None:
    """Once it has freed so large a block, it stops handing each batch's arrays back to the system."""
    np.empty(_LARGE_BLOCK, np.uint8)


def give_back_memory() -> None:
    """It would keep what was freed in the middle of its heaps."""
    _call("malloc_trim", 0)


def share_one_heap() -> None:
    """Before many threads start. Each would otherwise keep a heap as large as its largest search needed."""
    _call("mallopt", _M_ARENA_MAX, 1)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux":
        import ctypes

        if function := getattr(ctypes.CDLL(None), name, None):
            function(*arguments)
