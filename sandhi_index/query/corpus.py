"""What a query is evaluated on: numbered passages, and the ways to search them."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from sandhi_index.errors import QueryError
from sandhi_index.matching.finder import effort, find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import PassageSet
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import Term
from sandhi_index.query.tree import Filter

if TYPE_CHECKING:
    from sandhi_index.matching.near import RunningText


class Corpus:
    """Passages that stand each by itself. A library and a host override what they know better."""

    def __init__(self, texts: Sequence[Letters]) -> None:
        self.texts = texts

    def find(self, term: Term, within: PassageSet | None, graded: bool) -> Matches:
        """The term's hits in these passages, or in all. Unless `graded`, their scores are not looked at."""
        return find(term, self.texts, within=within, graded=graded)

    def effort(self, term: Term) -> float:
        """Greater for a term that has more hits. It only orders the search, so a guess will do."""
        return effort(term, self.texts)

    def chosen_by(self, part: Filter, within: PassageSet | None) -> PassageSet:
        """Which of these passages, or of all, a filter lets through."""
        raise QueryError(f"{part.name}: works only in a library. Search through Library.")

    def whole(self, passages: PassageSet) -> PassageSet:
        """With the other pieces of any passage that was cut, as these satisfy a query together."""
        return passages

    @cached_property
    def running_text(self) -> "RunningText":
        from sandhi_index.matching.near import RunningText

        return RunningText(self.texts)
