"""The parallels of one text."""

from sandhi_index.errors import QueryError
from sandhi_index.library.parallels.near_match import NearMatch, ranked
from sandhi_index.library.parallels.parallel import Parallel, parallels_of
from sandhi_index.library.parallels.places import near_matches
from sandhi_index.library.parallels.quotations import sources_first
from sandhi_index.library.parallels.wording import Wording, read_wording
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import notices_for, refuse_mistakes
from sandhi_index.library.search.searched import Searched
from sandhi_index.parallels import closeness
from sandhi_index.plugin.parsing.library_syntax import parse_filters
from sandhi_index.query.tree import AllOf

_LEAST_SHARE = 0.6
"""Of a text's letters, in order. Any line has over half of another's."""


class Parallels(list[Parallel]):
    """A text's parallels, the closest first."""

    has_more = False
    """Whether the limit has left some out."""
    notices: tuple[str, ...] = ()
    """What a reader should know before trusting the list."""


def searched_within(index: OpenIndex, within: str | None) -> tuple[Searched, tuple[str, ...]]:
    """The part of the library that some filters let through, and the notices for a search of it."""
    tree = parse_filters(within) if within and within.strip() else AllOf(())
    refuse_mistakes(index, tree)
    return Searched(index, tree), notices_for(index, tree)


def find_parallels(
    index: OpenIndex, text: str, limit: int, within: str | None, scheme: str | None
) -> Parallels:
    if limit < 0:
        raise QueryError(f"The limit can't be {limit}. Give a number of parallels, or 0 for all.")
    searched, notices = searched_within(index, within)
    found = parallels_in(searched, text, limit, scheme)
    found.notices = notices
    return found


def parallels_in(searched: Searched, text: str, limit: int, scheme: str | None) -> Parallels:
    """Raises `UnusableText` if the text can't have parallels."""
    matches = _closest(searched, read_wording(text, scheme), limit)
    # The order among equals depends on their text, so all that equal the last one are read.
    least = matches[limit - 1].similarity if 0 < limit <= len(matches) else 0
    read = parallels_of(searched.index, text, [match for match in matches if match.similarity >= least])
    found = Parallels(sources_first(read)[: limit or None])
    found.has_more = len(matches) > len(found)
    return found


def _closest(searched: Searched, wording: Wording, most: int) -> list[NearMatch]:
    """At least the `most` closest that are worth showing, or all for 0."""
    least = closeness.least_possible(len(wording.analysis().cells))
    matches = near_matches(searched, wording, most, max(least, _LEAST_SHARE))
    return list(
        ranked(m for m in matches if m.alignment.core.score >= closeness.SHARED_LINE or m.reaches(least))
    )
