"""Finding the parallels of one text, and putting them in order."""

import re
from collections import Counter

from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.errors import QueryError
from sandhi_index.library.parallels.near_match import (
    NearMatch,
    QueryText,
    near_matches,
    rank_matches,
    read_query_text,
)
from sandhi_index.library.parallels.parallel import Parallel, parallels_of
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.ordering import source_rank
from sandhi_index.library.search.run import notices_for, require_matching_filters
from sandhi_index.library.search.scope import SearchScope
from sandhi_index.library.search.sections import Section
from sandhi_index.library.store import ORDER_BITS
from sandhi_index.parallels.alignment import SHARED_LINE_SCORE, possible_threshold
from sandhi_index.plugin.library_syntax import parse_filters
from sandhi_index.query.pasted import DANDAS
from sandhi_index.query.tree import AllOf

_LONG_PASSAGE_RATIO = 3
"""A passage is long if it is over this many times its match, so a verse that matches in one line is not."""
_RIVAL_SOURCES = 20
_AS_CLOSE = 0.1
"""A source may be so much less similar than a passage that quotes it, as their readings differ."""
_CONTEXT_CHARACTERS = 80
_STOP = re.compile(f"[{DANDAS}]")
# An apostrophe that follows a space and precedes a letter may be an avagraha, but only after e, o or ā.
_QUOTATION_MARK = re.compile("[\"“”„‘«»]|[^\\seoā]['’]|['’](?!\\w)|[^eoā] '")
_ITI = re.compile("it[iIye]|^.?[Ie]t[iy]")


def _rank_quotations_last(parallels: list[Parallel]) -> list[Parallel]:
    """Return the parallels with, among equally close ones, the text itself before passages that quote it.

    They must be sorted by similarity and then by length already. Long passages take turns by file, or a
    commentary that often quotes a sentence would fill the first page.
    """
    equals = Counter(parallel.similarity for parallel in parallels)
    turns: Counter[tuple[float, bool, str]] = Counter()

    def rank(parallel: Parallel) -> tuple[float, bool, int]:
        if equals[parallel.similarity] == 1 or len(parallel.text) <= _LONG_PASSAGE_RATIO * len(
            parallel.match
        ):
            return -parallel.similarity, False, 0
        quotes = _is_quotation(parallel)
        turns[turn := (parallel.similarity, quotes, parallel.source)] += 1
        return -parallel.similarity, quotes, turns[turn]

    return sorted(parallels, key=rank)


def _with_source_first(index: OpenIndex, parallels: list[Parallel]) -> list[Parallel]:
    """Return the parallels with the likeliest source first, if it is about as close as any.

    Only the catalogue's dates, or a layer, can put it before a closer one.
    """

    def section(parallel: Parallel) -> Section:
        return index.sections.at(
            (index.catalogue.number_of(parallel.source) or 0) << ORDER_BITS | parallel.position
        )

    def rank(parallel: Parallel) -> tuple[bool, int]:
        return source_rank(section(parallel).work, not _is_quotation(parallel))

    if not parallels:
        return parallels
    first = parallels[0]
    rivals = [
        one
        for one in parallels
        if one.similarity >= first.similarity - _AS_CLOSE and one.grade == first.grade
    ]
    source = min(rivals, key=rank)
    if source_rank(section(source).work, True) >= source_rank(section(first).work, True):
        return parallels
    return [source, *(one for one in parallels if one is not source)]


def _is_quotation(parallel: Parallel) -> bool:
    """Whether the match's sentence has a quotation mark, or iti after it."""
    text, start, end = parallel.text, parallel.start, parallel.end
    before = _STOP.split(text[max(start - _CONTEXT_CHARACTERS, 0) : start])[-1]
    after = _STOP.split(text[end : end + _CONTEXT_CHARACTERS])[0]
    if _QUOTATION_MARK.search(f" {before}{parallel.match}{after}"):
        return True
    return _ITI.search(letters_in(cells_of(text[end - 1 : end] + after, parallel.scheme))) is not None


_MIN_SHARE = 0.6
"""The share of a text's letters that a place must have, in order. Unrelated lines share over half."""


class Parallels(list[Parallel]):
    """A text's parallels, the closest first."""

    has_more = False
    """Whether the limit has left some out."""
    notices: tuple[str, ...] = ()
    """What a reader should know before trusting the list."""


def searched_within(index: OpenIndex, within: str | None) -> tuple[SearchScope, tuple[str, ...]]:
    """Return the part of the library that the filters `within` select, and the notices for searching it."""
    tree = parse_filters(within) if within and within.strip() else AllOf(())
    require_matching_filters(index, tree)
    return SearchScope(index, tree), notices_for(index, tree)


def find_parallels(
    index: OpenIndex, text: str, limit: int, within: str | None, scheme: str | None
) -> Parallels:
    """Return up to `limit` parallels of a text, or all for 0, in the files that `within` selects."""
    if limit < 0:
        raise QueryError(f"The limit can't be {limit}. Give a number of parallels, or 0 for all.")
    searched, notices = searched_within(index, within)
    found = parallels_in(searched, text, limit, scheme)
    found.notices = notices
    return found


def parallels_in(searched: SearchScope, text: str, limit: int, scheme: str | None) -> Parallels:
    """Return a text's parallels in a part of the library. Raise `UnusableText` if it can't have any."""
    matches = _closest_matches(searched, read_query_text(text, scheme), limit and max(limit, _RIVAL_SOURCES))
    # The order among equals depends on their text, so all that equal the last one are read.
    least = matches[limit - 1].similarity if 0 < limit <= len(matches) else 0
    least = min(least, matches[0].similarity - _AS_CLOSE) if matches else least
    read = parallels_of(searched.index, text, [match for match in matches if match.similarity >= least])
    found = Parallels(_with_source_first(searched.index, _rank_quotations_last(read))[: limit or None])
    found.has_more = len(matches) > len(found)
    return found


def _closest_matches(searched: SearchScope, query_text: QueryText, most: int) -> list[NearMatch]:
    """Return the matches that are worth showing, ranked: at least the `most` closest, or all for 0."""
    least = possible_threshold(len(query_text.analysis().cells))
    matches = near_matches(searched, query_text, most, max(least, _MIN_SHARE))
    return list(
        rank_matches(m for m in matches if m.alignment.core.score >= SHARED_LINE_SCORE or m.reaches(least))
    )
