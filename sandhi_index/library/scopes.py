"""Which files a query's `work:` and `author:` let it search."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from whoosh.query import Not, Or, Query

from sandhi_index.library.view import View
from sandhi_index.plugin.queries import Scope


def files_in(view: View, scope: Scope) -> NDArray[np.bool_]:
    return view.files_like("work" if scope.fieldname == "work" else "author", scope.text)


def searched_files(view: View, tree: Query) -> NDArray[np.bool_] | None:
    """The files in which the query could be satisfied, whatever words they hold; None if it has no filter."""
    return _may_be(view, tree, True) if list(_scopes(tree)) else None


def _may_be(view: View, tree: Query, outcome: bool) -> NDArray[np.bool_]:
    """The files in which a passage could give the query this outcome."""
    if isinstance(tree, Scope):
        return files_in(view, tree) if outcome else ~files_in(view, tree)
    if isinstance(tree, Not):
        return _may_be(view, tree.query, not outcome)
    parts = [_may_be(view, child, outcome) for child in tree.children()]
    if not parts:
        return np.ones(len(view.files), bool)
    one_suffices = isinstance(tree, Or) == outcome
    files: NDArray[np.bool_] = (np.logical_or if one_suffices else np.logical_and).reduce(parts)
    return files


def mistakes(view: View, tree: Query) -> list[str]:
    """Why the filters may not do what was meant."""
    unknown = (scope for scope in _scopes(tree) if not files_in(view, scope).any())
    if said := [f"No {scope.fieldname} in the index has {scope.text!r} in its name." for scope in unknown]:
        return said
    if (searched := searched_files(view, tree)) is not None and not searched.any():
        return ["No file fits all the filters at once. For either of two, write (work:gītā OR work:manu)."]
    return []


def _scopes(tree: Query) -> Iterator[Scope]:
    if isinstance(tree, Scope):
        yield tree
    for child in tree.children():
        yield from _scopes(child)
