"""The order among equally close parallels: the passage that is the text, before those that quote it."""

import re
from collections import Counter

from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.library.parallels.parallel import Parallel
from sandhi_index.query.pasted import DANDAS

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
