"""The answer to a query: both totals at once, and hits and tables when they are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.catalogue.names import work_name
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.hits import Hit, hits_at
from sandhi_index.library.search.ordering import Sort, first_rows
from sandhi_index.library.search.run import Outcome, Totals, notices_for, require_matching_filters
from sandhi_index.library.search.scope import SearchScope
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
from sandhi_index.query.filters import FACTS
from sandhi_index.query.selection import (
    DEFAULT_PARTS,
    DEFAULT_WINDOW,
    EVERY_ROW,
    TITLE_AND_AUTHOR,
    Restriction,
    Selection,
    restrictions_for,
)
from sandhi_index.query.tree import Node

if TYPE_CHECKING:
    from sandhi_index.library.parallels.parallel import Parallel
    from sandhi_index.library.research.collocates import Collocate
    from sandhi_index.library.research.counts import Counts
    from sandhi_index.library.research.dispersion import Dispersion
    from sandhi_index.library.research.written_forms import Word, WrittenForm, WrittenForms
    from sandhi_index.library.search.open_index import OpenIndex


_HITS_AT_ONCE = 500
_NEAREST = 5


_MOST_SUGGESTIONS = 2


class Results:
    """The hits of a search. They stay as they are when the index changes, and threads may share them."""

    def __init__(self, index: OpenIndex, selection: Selection, tree: Node, outcome: Outcome) -> None:
        """Derive a selection's hits from the `outcome` of its query, which other selections may share."""
        self._index, self._selection, self._tree, self._outcome = index, selection, tree, outcome
        self._scope = scope = SearchScope(index, tree).narrowed(selection.restrictions)
        hits = outcome.found
        if scope.kept is not None:
            hits = hits.where(scope.kept[index.sections.numbers(hits.ids)])
        for restriction in selection.restrictions:
            if restriction.by not in FACTS and restriction.by != EVERY_ROW.by:
                hits = _restricted(index, hits, restriction)
        found = (
            hits if selection.keeps_duplicates else hits.where(~scope.in_duplicates(hits)).without_repeats()
        )
        self.left_out = 0
        if selection.likely:
            self.left_out = int(np.count_nonzero(~found.likely))
            likely = hits.where(hits.likely)
            hits, found = likely, likely if found is hits else found.where(found.likely)
        self._eligible = hits  # with the duplicates and repeats, of which a narrower selection may count some
        self._found = found
        self._estimate = outcome.estimate  # the whole library's totals, if only a first page was searched for
        self.query = selection.query
        self.likely = int(np.count_nonzero(found.likely))
        self.possible = len(found) - self.likely

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """What a reader should be told about the query's filters, its headwords and the index."""
        misread = self._scope.misreading_notices() if not (self or self.left_out) else ()
        return (*notices_for(self._index, self._tree), *self._scope.date_notices(), *misread)

    @cached_property
    def in_duplicates(self) -> Totals:
        """How many of the likely and the possible hits are in duplicates, which tables leave out."""
        is_likely = self._found.likely[self._scope.in_duplicates(self._found)]
        return Totals(int(is_likely.sum()), int((~is_likely).sum()))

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
        """How many passages have the words of an AND or a NEAR; None for any other query."""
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
        likely = int(np.count_nonzero(self._outcome.found.likely))  # few hits after narrowing are no sign
        few_hits = has_few_hits(likely, len(self._outcome.found) - likely)
        advice = typo_hints(self.query, self._tree, self._selection.scheme, few_hits=few_hits)
        standing = self._outcome.found.standing
        if standing is not None and len(standing) and is_quotation(self.query, self._tree):
            advice = quotation_hints(advice, self._tree, pairs=int(standing.max()) // 2)
        return tuple(advice)

    @cached_property
    def _suggestions(self) -> tuple[Suggestion, ...]:
        """Searches for what this one leaves out: other spellings and other forms. Asking runs them."""
        return self._suggest(self._selection.keeps_duplicates)

    @property
    def _counted_suggestions(self) -> tuple[Suggestion, ...]:
        """The same beside a table of counts, whose totals leave out duplicates."""
        return self._suggest(keeps_duplicates=False)

    def _suggest(self, keeps_duplicates: bool) -> tuple[Suggestion, ...]:
        from sandhi_index.library.search.suggestions import Suggester

        if not self._selection.chooses_only_works:
            return ()
        sections, likely = None, (self._estimate or self).likely
        if not keeps_duplicates:
            sections = self._scope.counted
            likely -= self.in_duplicates.likely
        room = _MOST_SUGGESTIONS - sum(hint.kind != "phrase" for hint in self._typo_hints)
        return tuple(
            islice(Suggester(self._index, self._selection, self._tree, sections, likely), max(room, 0))
        )

    @cached_property
    def _nearest_parallels(self) -> list[Parallel]:
        """The closest parallels of three or more words in a row that have no hit."""
        if len(self._outcome.found) or not is_quotation(self.query, self._tree):
            return []
        from sandhi_index.library.parallels.search import parallels_in

        try:
            return parallels_in(self._scope, text_of_query(self.query), _NEAREST, self._selection.scheme)
        except QueryError:  # too short to have parallels
            return []

    def _require_matching_filters(self) -> Results:
        """Return these results, or raise if a filter fits no file: a saved table loses its notices."""
        require_matching_filters(self._index, self._tree)
        return self

    def _select(self, selection: Selection) -> Results:
        """Return the results of another selection of the same query, without searching again."""
        if selection == self._selection:
            return self
        restrictions: list[Restriction] = []
        for one in selection.restrictions:
            if one.by == TITLE_AND_AUTHOR:
                # An author alone would also take in the work of that title which has a commentary.
                if (name := work_name(*one.values)) not in self._index.lookup.work_names:
                    name = one.values[0]
                    restrictions.append(Restriction("author", one.values[1:]))
                one = Restriction("work", (name,))
            if one.by == "pooled" and len(one.values) == 1:
                from sandhi_index.library.research.collocates import pooled_forms

                table = self._select(replace(selection, restrictions=tuple(restrictions)))._counted
                one = one._replace(values=(*one.values, *pooled_forms(table, one.values[0], one.size)))
            restrictions.append(one)
        selection = replace(selection, restrictions=tuple(restrictions))
        return Results(self._index, selection, self._tree, self._outcome)

    def narrow(
        self,
        *,
        form: str | None = None,
        word: str | None = None,
        headword: str | None = None,
        collocate: str | None = None,
        window: int = DEFAULT_WINDOW,
        pooled: bool = False,
        part: int | None = None,
        parts: int = DEFAULT_PARTS,
        **facts: str | Iterable[str] | None,
    ) -> Results:
        """Return exactly the hits that a row of one of the tables counts. Give each value as the table does.

        `facts` are such as `work`, `author`, `source` and `genre`. Each takes one value or several. `part`
        goes with `source`, and is an index into a row of `dispersion(parts)`.
        """
        if unknown := facts.keys() - FACTS.keys():
            raise TypeError(f"Results can't be narrowed by {min(unknown)!r}. Choose from {', '.join(FACTS)}.")
        restrictions = restrictions_for(facts, form, word, headword, collocate, window, pooled)
        if part is not None:
            restrictions.append(Restriction("part", (str(part),), parts))
        return self._select(self._selection.restricted(*restrictions))

    def counts(self, by: str = "work", *, only: str | Iterable[str] = ()) -> Counts:
        """Count the hits by work or another fact, also where there are none; or for the names in `only`."""
        from sandhi_index.library.research.counts import counts_of

        return counts_of(self._index, [(self.query, self._eligible, self._scope)], by, only)

    @property
    def table_notices(self) -> tuple[str, ...]:
        """That `forms`, `dispersion` and `collocates` leave duplicates out, if they do."""
        return self._duplicate_notices(whole_files=False)

    def _duplicate_notices(self, whole_files: bool) -> tuple[str, ...]:
        """Return the notice of the hits that a table, or a table of whole files, leaves out."""
        left_out = self._eligible.ids[self._scope.in_duplicates(self._eligible, whole_files)]
        if not len(left_out):
            return ()
        sections = np.unique(self._index.sections.numbers(left_out)).tolist()
        return self._scope.duplicate_notices(sections, len(left_out))

    @property
    def date_notices(self) -> tuple[str, ...]:
        """What a reader of the hits in the order `date` should be told."""
        return self._scope.order_notices(self._found)

    def forms(self, limit: int = 0) -> list[WrittenForm]:
        """Return the forms in which the hits are written, the most frequent first. A limit of 0 means all."""
        _check_counts(limit=limit)
        return self._forms.table(limit or None)

    def words(self) -> list[Word]:
        """Count the hits by their word before sandhi: real spellings for loose:, case forms for stem:."""
        from sandhi_index.library.research.written_forms import words_of

        return words_of(self._subtotalled)

    def headwords(self) -> list[Word]:
        """Count the hits of lemma: and root: by headword, the most frequent first."""
        from sandhi_index.library.research.written_forms import headwords_of

        return headwords_of(self._subtotalled)

    def dispersion(self, parts: int = DEFAULT_PARTS) -> list[Dispersion]:
        """Return where the hits fall in each file that has any."""
        from sandhi_index.library.research.dispersion import dispersion_of

        return dispersion_of(self._counted_by_file, self._index, parts)

    def collocates(
        self, limit: int = 20, *, window: int = DEFAULT_WINDOW, pooled: bool = False
    ) -> list[Collocate]:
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
        return [*table(self._index, self._counted, window, min(limit or MAX_CANDIDATES, MAX_CANDIDATES))]

    def _part_references(self, source: str, parts: int) -> list[tuple[str, ...]]:
        """Return the references of the first and the last hit in each part of a row of `dispersion`."""
        from sandhi_index.library.research.dispersion import part_references

        return part_references(self._counted_by_file, self._index, source, parts)

    @cached_property
    def _counted(self) -> HitTable:
        """The hits that tables count: those outside duplicates."""
        in_duplicates = self._scope.in_duplicates(self._eligible)
        return self._eligible.where(~in_duplicates) if in_duplicates.any() else self._eligible

    @cached_property
    def _counted_by_file(self) -> HitTable:
        """The hits that a table of whole files counts: those outside files that are all duplicate."""
        return self._eligible.where(~self._scope.in_duplicates(self._eligible, whole_files=True))

    @property
    def _subtotalled(self) -> HitTable:
        """The hits that `words` and `headwords` divide up."""
        return self._found if self._selection.keeps_duplicates else self._counted

    @cached_property
    def _forms(self) -> WrittenForms:
        from sandhi_index.library.research.written_forms import WrittenForms

        return WrittenForms(self._index, self._counted)


def _restricted(index: OpenIndex, found: HitTable, restriction: Restriction) -> HitTable:
    """Return the hits that meet a restriction on their own letters, their neighbours or their place."""
    from sandhi_index.library.research import dispersion, neighbours, written_forms

    by, values, size = restriction
    if by == "part":
        return found.where(dispersion.part_numbers(found, index, size) == int(values[0]))
    if by == "form":
        return found.where(written_forms.WrittenForms(index, found).rows_of(values[0]))
    if by in ("word", "headword"):
        rows_of = written_forms.rows_of_word if by == "word" else written_forms.rows_of_headword
        return found.where(rows_of(found, values[0]))
    found = found.where(found.likely)  # collocates are counted on these
    found = found.where(neighbours.rows_beside(found, [values[by == "pooled" :]], size)[0])
    if by == "pooled":
        from sandhi_index.library.research.collocates import with_contexts

        return with_contexts(found)
    return found


def _check_counts(**counts: int) -> None:
    """Raise if a limit or an offset is negative."""
    for name, count in counts.items():
        if count < 0:
            raise SandhiIndexError(f"The {name} can't be {count}. Give 0 or more.")
