"""The parallels of one text."""

import re
from collections import Counter

from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.errors import QueryError
from sandhi_index.library.parallels.near_match import NearMatch, Wording, near_matches, ranked, read_wording
from sandhi_index.library.parallels.parallel import Parallel, parallels_of
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import notices_for, refuse_mistakes
from sandhi_index.library.search.searched import Searched
from sandhi_index.parallels.alignment import SHARED_LINE, least_possible
from sandhi_index.plugin.library_syntax import parse_filters
from sandhi_index.query.pasted import DANDAS
from sandhi_index.query.tree import AllOf

# -- The order among equally close parallels: the passage that is the text, before those that quote it.


_MOST_TIMES_THE_TEXT = 3
"""A verse is no long passage beside one of its lines."""
_REACH = 80
_STOP = re.compile(f"[{DANDAS}]")
# An apostrophe that follows a space and precedes a letter may be an avagraha, but only after e, o or ā.
_QUOTATION_MARK = re.compile("[\"“”„‘«»]|[^\\seoā]['’]|['’](?!\\w)|[^eoā] '")
_ITI = re.compile("it[iIye]|^.?[Ie]t[iy]")


def sources_first(parallels: list[Parallel]) -> list[Parallel]:
    """Sorts parallels that stand by similarity and then by length.

    Long passages take turns by file, or a commentary that often quotes a sentence would fill the first page.
    """
    equals = Counter(parallel.similarity for parallel in parallels)
    turns: Counter[tuple[float, bool, str]] = Counter()

    def rank(parallel: Parallel) -> tuple[float, bool, int]:
        if equals[parallel.similarity] == 1 or len(parallel.text) <= _MOST_TIMES_THE_TEXT * len(
            parallel.match
        ):
            return -parallel.similarity, False, 0
        quotes = _is_quotation(parallel)
        turns[turn := (parallel.similarity, quotes, parallel.source)] += 1
        return -parallel.similarity, quotes, turns[turn]

    return sorted(parallels, key=rank)


def _is_quotation(parallel: Parallel) -> bool:
    """Whether the match's sentence has a quotation mark, or iti after it."""
    text, start, end = parallel.text, parallel.start, parallel.end
    before = _STOP.split(text[max(start - _REACH, 0) : start])[-1]
    after = _STOP.split(text[end : end + _REACH])[0]
    if _QUOTATION_MARK.search(f" {before}{parallel.match}{after}"):
        return True
    return _ITI.search(letters_in(cells_of(text[end - 1 : end] + after, parallel.scheme))) is not None


# -- The parallels of one text.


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
    least = least_possible(len(wording.analysis().cells))
    matches = near_matches(searched, wording, most, max(least, _LEAST_SHARE))
    return list(ranked(m for m in matches if m.alignment.core.score >= SHARED_LINE or m.reaches(least)))
