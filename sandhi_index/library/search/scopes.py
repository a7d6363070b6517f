"""Which files a query's `work:` and `author:` let it search."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from whoosh.query import Not, Or, Query

from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.plugin.queries import Scope


def files_in(index: OpenIndex, scope: Scope) -> NDArray[np.bool_]:
    return index.files_like("work" if scope.fieldname == "work" else "author", scope.text)


def searched_files(index: OpenIndex, tree: Query) -> NDArray[np.bool_] | None:
    """The files in which the query could be satisfied, whatever words they hold; None if it has no filter."""
    return _may_be(index, tree, True) if list(_scopes(tree)) else None


def _may_be(index: OpenIndex, tree: Query, outcome: bool) -> NDArray[np.bool_]:
    """The files in which a passage could give the query this outcome."""
    if isinstance(tree, Scope):
        return files_in(index, tree) if outcome else ~files_in(index, tree)
    if isinstance(tree, Not):
        return _may_be(index, tree.query, not outcome)
    parts = [_may_be(index, child, outcome) for child in tree.children()]
    if not parts:
        return np.ones(len(index.files), bool)
    one_suffices = isinstance(tree, Or) == outcome
    files: NDArray[np.bool_] = (np.logical_or if one_suffices else np.logical_and).reduce(parts)
    return files


def mistakes(index: OpenIndex, tree: Query) -> list[str]:
    """Why the filters may not do what was meant."""
    unknown = (scope for scope in _scopes(tree) if not files_in(index, scope).any())
    if said := [f"No {scope.fieldname} in the index has {scope.text!r} in its name." for scope in unknown]:
        return said
    if (searched := searched_files(index, tree)) is not None and not searched.any():
        return ["No file fits all the filters at once. For either of two, write (work:gītā OR work:manu)."]
    return []


def _scopes(tree: Query) -> Iterator[Scope]:
    if isinstance(tree, Scope):
        yield tree
    for child in tree.children():
        yield from _scopes(child)
