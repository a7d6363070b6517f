"""The answer to a query: both totals at once, and hits and tables when they are asked for."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.search.hits import Hit, hits_at
from sandhi_index.library.search.ordering import Sort, first_rows
from sandhi_index.library.search.run import Outcome, require_matching_filters
from sandhi_index.library.store import Integers
from sandhi_index.matching.kernel.passage_sets import dedupe_sorted
from sandhi_index.query.advice import (
    Suggestion,
    has_few_hits,
    is_quotation,
    quotation_hints,
    text_of_query,
    typo_hints,
)
from sandhi_index.query.request import Narrowing, SearchRequest
from sandhi_index.query.tree import Node

if TYPE_CHECKING:
    from sandhi_index.library.parallels.parallel import Parallel
    from sandhi_index.library.research.collocates import Collocate
    from sandhi_index.library.research.counts import Counts
    from sandhi_index.library.research.dispersion import Dispersion
    from sandhi_index.library.research.written_forms import Word, WrittenForm, WrittenForms
    from sandhi_index.library.search.open_index import OpenIndex
    from sandhi_index.library.search.scope import SearchScope


_HITS_AT_ONCE = 500
_NEAREST = 5


class Results:
    """The hits of a search. They stay as they are when the index changes, and threads may share them."""

    def __init__(
        self,
        index: OpenIndex,
        question: SearchRequest,
        tree: Node,
        run: Outcome,
        notices: tuple[str, ...],
        searched: SearchScope,
    ) -> None:
        self._index = index
        self._question = question
        self._tree = tree
        self._found = found = run.found
        self._searched = searched
        self.query = question.query
        self.notices = notices
        self.left_out = run.left_out  # by `likely=True`; not known once the results are narrowed
        self.likely = int(np.count_nonzero(found.likely))
        self.possible = len(found) - self.likely
        self._estimate = run.estimate  # the whole library's totals, if only a first page was searched for

    def __repr__(self) -> str:
        return f"<Results of {self.query!r}: {self.likely} likely, {self.possible} possible>"

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Hit]:
        return self.stream()

    def hits(self, limit: int = 20, *, offset: int = 0, sort: Sort = "grade") -> list[Hit]:
        """Return one page of the concordance. A limit of 0 means all."""
        return list(self.stream(limit, offset=offset, sort=sort))

    def stream(self, limit: int = 0, *, offset: int = 0, sort: Sort = "grade") -> Iterator[Hit]:
        """Yield the same hits as `hits`, in little memory however many there are."""
        _check_counts(limit=limit, offset=offset)
        rows = self._order(sort, min(offset + limit, len(self)) if limit else len(self))[offset:]
        lots = (rows[first : first + _HITS_AT_ONCE] for first in range(0, len(rows), _HITS_AT_ONCE))
        return (hit for lot in lots for hit in hits_at(self._index, self.query, self._found, lot))

    @cached_property
    def _passage_count(self) -> int | None:
        """How many passages have the words of an AND; None for any other query, whose hits stand alone."""
        return None if self._found.standing is None else len(dedupe_sorted(self._found.passages))

    def _by_passage(self, limit: int = 0, *, offset: int = 0, sort: Sort = "grade") -> Iterator[list[Hit]]:
        """Yield the hits of each passage together. In the default orders, adjacent words come first."""
        from sandhi_index.library.search.ordering import rows_by_passage

        _check_counts(limit=limit, offset=offset)
        groups = rows_by_passage(self._found, self._order(sort, len(self)), sort, offset, limit)
        while lot := list(islice(groups, _HITS_AT_ONCE // 5)):
            hits = iter(hits_at(self._index, self.query, self._found, np.concatenate(lot)))
            yield from (list(islice(hits, len(rows))) for rows in lot)

    def _order(self, sort: Sort, count: int) -> Integers:
        return first_rows(self._index, self._found, sort, count)

    @cached_property
    def _typo_hints(self) -> tuple[Suggestion, ...]:
        """Hints on likely typing mistakes in the query."""
        few_hits = has_few_hits(self.likely, self.possible + self.left_out)
        advice = typo_hints(self.query, self._tree, self._question.scheme, few_hits=few_hits)
        standing = self._found.standing
        if standing is not None and len(standing) and is_quotation(self.query, self._tree):
            advice = quotation_hints(advice, self._tree, pairs=int(standing.max()) // 2)
        return tuple(advice)

    @cached_property
    def _suggestions(self) -> tuple[Suggestion, ...]:
        """Searches for what this one leaves out: other spellings and other forms. Asking runs them."""
        from sandhi_index.library.search.suggestions import suggestions_for

        return tuple(
            suggestions_for(self._index, self._question, self._tree, (self._estimate or self).likely)
        )

    @cached_property
    def _nearest_parallels(self) -> list[Parallel]:
        """The closest parallels of three or more words in a row that have no hit."""
        if self or self.left_out or self._question.narrowing or not is_quotation(self.query, self._tree):
            return []
        from sandhi_index.library.parallels.search import parallels_in

        try:
            return parallels_in(self._searched, text_of_query(self.query), _NEAREST, self._question.scheme)
        except QueryError:  # too short to have parallels
            return []

    def _require_matching_filters(self) -> Results:
        """Return these results, or raise if a filter fits no file: a saved table loses its notices."""
        require_matching_filters(self._index, self._tree)
        return self

    def _narrowed_by(self, narrowing: Narrowing | None) -> Results:
        """Call `narrow` with the values of a `Narrowing`."""
        if narrowing is None:
            return self
        values = vars(narrowing).copy()
        return self.narrow(**dict(values.pop("facts")), **values)

    def narrow(
        self,
        *,
        form: str | None = None,
        word: str | None = None,
        headword: str | None = None,
        collocate: str | None = None,
        window: int = 5,
        pooled: bool = False,
        **facts: str | Iterable[str] | None,
    ) -> Results:
        """Return the hits behind a row of one of the tables. Give each value as that table gives it.

        `facts` are such as `work`, `author`, `source` and `genre`. Each takes one value or several.
        """
        from sandhi_index.library.research.neighbours import rows_beside
        from sandhi_index.library.research.written_forms import rows_of_headword, rows_of_word

        searched = self._searched.narrowed(facts) if facts else self._searched
        kept = np.ones(len(self), bool) if searched.kept is None else searched.kept[self._found.files]
        if form is not None:
            kept &= self._forms.rows_of(unicodedata.normalize("NFC", form))
        if word is not None:
            kept &= rows_of_word(self._found, unicodedata.normalize("NFC", word))
        if headword is not None:
            kept &= rows_of_headword(self._found, unicodedata.normalize("NFC", headword))
        found = self._found.where(kept)
        if collocate is not None:
            from sandhi_index.library.research.collocates import rows_beside_pooled

            found = found.where((rows_beside_pooled if pooled else rows_beside)(found, collocate, window))
        notices = tuple(dict.fromkeys((*self.notices, *searched.date_notices())))
        return Results(self._index, self._question, self._tree, Outcome(found), notices, searched)

    def counts(self, by: str = "work", *, only: str | Iterable[str] = ()) -> Counts:
        """Count the hits by work or another fact, also where there are none; or for the names in `only`."""
        from sandhi_index.library.research.counts import counts_of

        return counts_of(self._index, [(self.query, self._found, self._searched)], by, only)

    @property
    def table_notices(self) -> tuple[str, ...]:
        """That `forms`, `dispersion` and `collocates` leave duplicates out, if they do."""
        return self._searched.duplicate_notices(self._found)

    @property
    def date_notices(self) -> tuple[str, ...]:
        """What a reader of the hits in the order `date` should be told."""
        return self._searched.order_notices(self._found)

    def forms(self, limit: int = 0) -> list[WrittenForm]:
        """Return the forms in which the hits are written, the most frequent first. A limit of 0 means all."""
        _check_counts(limit=limit)
        return self._counted._forms.table(limit or None)

    def words(self) -> list[Word]:
        """Count the hits by their word before sandhi: real spellings for loose:, case forms for stem:."""
        from sandhi_index.library.research.written_forms import words_of

        return words_of(self._found)

    def headwords(self) -> list[Word]:
        """Count the hits of lemma: and root: by headword, the most frequent first."""
        from sandhi_index.library.research.written_forms import headwords_of

        return headwords_of(self._found)

    def dispersion(self, parts: int = 20) -> list[Dispersion]:
        """Return where the hits fall in each file that has any."""
        from sandhi_index.library.research.dispersion import dispersion_of

        return dispersion_of(self._counted._found, self._index, parts)

    def collocates(self, limit: int = 20, *, window: int = 5, pooled: bool = False) -> list[Collocate]:
        """Return the written words within `window` words of the likely hits, or if `pooled` their headwords.

        A limit of 0 means all.
        """
        from sandhi_index.library.research.collocates import (
            MAX_CANDIDATES,
            collocates_of,
            pooled_collocates_of,
        )

        _check_counts(limit=limit)
        table = pooled_collocates_of if pooled else collocates_of
        return [
            *table(self._index, self._counted._found, window, min(limit or MAX_CANDIDATES, MAX_CANDIDATES))
        ]

    @property
    def _counted(self) -> Results:
        """These results without the hits in duplicate files."""
        found = self._searched.without_duplicates(self._found)
        if found is self._found:
            return self
        return Results(self._index, self._question, self._tree, Outcome(found), (), self._searched)

    @cached_property
    def _forms(self) -> WrittenForms:
        from sandhi_index.library.research.written_forms import WrittenForms

        return WrittenForms(self._index, self._found)


def _check_counts(**counts: int) -> None:
    """Raise if a limit or an offset is negative."""
    for name, count in counts.items():
        if count < 0:
            raise SandhiIndexError(f"The {name} can't be {count}. Give 0 or more.")
