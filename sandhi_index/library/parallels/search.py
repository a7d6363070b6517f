"""The parallels of one text."""

from sandhi_index.errors import QueryError
from sandhi_index.library.parallels.near_matches import Mask, closest
from sandhi_index.library.parallels.parallel import Parallel, parallels_of
from sandhi_index.library.parallels.quotations import sources_first
from sandhi_index.library.parallels.wording import read_wording
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import notices_for
from sandhi_index.library.search.scopes import mistakes, searched_files
from sandhi_index.plugin.parsing.library_syntax import parse_filters
from sandhi_index.query.tree import AllOf


class Parallels(list[Parallel]):
    """A text's parallels, the closest first."""

    has_more = False
    """Whether the limit has left some out."""
    notices: tuple[str, ...] = ()
    """What a reader should know before trusting the list."""


def files_within(index: OpenIndex, within: str | None) -> tuple[Mask | None, tuple[str, ...]]:
    """The files that some filters let through, or None for all; and the notices for a search of them."""
    tree = parse_filters(within) if within and within.strip() else AllOf(())
    if said := mistakes(index, tree):  # an empty list would pass for evidence
        raise QueryError(f"{said[0]} `sandhi-index info` lists the names.")
    return searched_files(index, tree), notices_for(index, tree)


def find_parallels(
    index: OpenIndex, text: str, limit: int, within: str | None, scheme: str | None
) -> Parallels:
    if limit < 0:
        raise QueryError(f"The limit can't be {limit}. Give a number of parallels, or 0 for all.")
    wording = read_wording(text, scheme)
    files, notices = files_within(index, within)
    matches = closest(index.snapshot, wording, files, limit)
    # The order among equals depends on their text, so all that equal the last one are read.
    least = matches[limit - 1].similarity if 0 < limit <= len(matches) else 0
    read = parallels_of(index.snapshot, text, [match for match in matches if match.similarity >= least])
    found = Parallels(sources_first(read)[: limit or None])
    found.has_more, found.notices = len(matches) > len(found), notices
    return found
