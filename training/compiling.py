"""numba's compiler, for the few loops that numpy can't express."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile a function with numba on its first call."""
    return cast(_Function, numba.njit(function, fastmath=True, error_model="numpy"))
