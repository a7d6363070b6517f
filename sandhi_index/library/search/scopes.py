"""Which files a query's `work:` and `author:` let it search."""

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.query.tree import AnyOf, Filter, Node, Without, filters_in, parts_of


def files_in(index: OpenIndex, scope: Filter) -> NDArray[np.bool_]:
    return index.files_like("work" if scope.name == "work" else "author", scope.text)


def searched_files(index: OpenIndex, tree: Node) -> NDArray[np.bool_] | None:
    """The files in which the query could be satisfied, whatever words they hold; None if it has no filter."""
    return _may_be(index, tree, True) if filters_in(tree) else None


def _may_be(index: OpenIndex, tree: Node, outcome: bool) -> NDArray[np.bool_]:
    """The files in which a passage could give the query this outcome."""
    if isinstance(tree, Filter):
        return files_in(index, tree) if outcome else ~files_in(index, tree)
    if isinstance(tree, Without):
        return _may_be(index, tree.part, not outcome)
    parts = [_may_be(index, child, outcome) for child in parts_of(tree)]
    if not parts:
        return np.ones(len(index.files), bool)
    one_suffices = isinstance(tree, AnyOf) == outcome
    files: NDArray[np.bool_] = (np.logical_or if one_suffices else np.logical_and).reduce(parts)
    return files


def mistakes(index: OpenIndex, tree: Node) -> list[str]:
    """Why the filters may not do what was meant."""
    unknown = (scope for scope in filters_in(tree) if not files_in(index, scope).any())
    if said := [f"No {scope.name} in the index has {scope.text!r} in its name." for scope in unknown]:
        return said
    if (searched := searched_files(index, tree)) is not None and not searched.any():
        return ["No file fits all the filters at once. For either of two, write (work:gītā OR work:manu)."]
    return []
