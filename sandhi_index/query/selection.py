"""A selection: the one description of which hits are meant.

Every total, table, link, suggestion and export is derived from one. A row of a table is the selection with
one more restriction, and its number is that selection's total, so a row opens exactly what it counts.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import RuleSet
from sandhi_index.query.filters import FACTS

Facts = Mapping[str, str | Iterable[str] | None]
"""One value, or several, for some facts about a work."""

DEFAULT_WINDOW = 5
DEFAULT_PARTS = 20

TITLE_AND_AUTHOR = "title and author"
"""What a restriction is by, until the catalogue has told whether the two are the name of one work."""

_SUBTOTALS = ("word", "headword")
"""These only divide the hits of a concordance, so they keep its duplicates."""
_SIZED = ("collocate", "pooled", "part")
_TOKEN = re.compile(r"([a-z]+)(?:/([0-9]{1,4}))?:(.*)", re.DOTALL)


class Restriction(NamedTuple):
    """A condition that the hits of one row of a table meet. Any one of the `values` will do.

    | `by` | `values` | `size` |
    |---|---|---|
    | a fact, such as `author` | as the catalogue has them | |
    | `form`, `word`, `headword` | in IAST | |
    | `collocate` | a written word | the window |
    | `pooled` | a headword, then its written forms if they are known | the window |
    | `part` | a part of a file, from 0 | how many parts it has |
    """

    by: str
    values: tuple[str, ...]
    size: int = 0

    def __str__(self) -> str:
        """Return the restriction as one string, for a link."""
        return f"{self.by}{f'/{self.size}' if self.size else ''}:" + "\n".join(self.values)

    @classmethod
    def parse(cls, text: str) -> Restriction:
        """Read what `str` gave. Raise `QueryError` for anything else."""
        by, size, values = found.groups("") if (found := _TOKEN.fullmatch(text)) else ("", "", "")
        is_known = by in (*FACTS, "all", "form", *_SUBTOTALS, *_SIZED) and bool(size) == (by in _SIZED)
        if not is_known or (by == "part" and not re.fullmatch("[0-9]{1,4}", values)):
            raise QueryError(f"{text[:40]!r} is no row of a table. Open the row from its table again.")
        return cls(by, tuple(values.split("\n")), int(size or 0))


EVERY_ROW = Restriction("all", ("",))
"""The total of a table of counts: every hit but those in duplicates."""


@dataclass(frozen=True)
class Selection:
    """A query with its filters, the grade that is wanted, and the restrictions that all its hits meet."""

    query: str
    likely: bool = False
    rules: RuleSet = "all"
    scheme: str | None = None
    restrictions: tuple[Restriction, ...] = ()

    @property
    def keeps_duplicates(self) -> bool:
        """Whether hits in a duplicate count although its original is selected too.

        A plain search finds them. Tables, and so the rows that they open, leave them out.
        """
        return all(one.by in _SUBTOTALS for one in self.restrictions)

    @property
    def chooses_only_works(self) -> bool:
        """Whether all its restrictions are on works, so that they also fit another query."""
        return all(one.by in FACTS or one == EVERY_ROW for one in self.restrictions)

    def restricted(self, *restrictions: Restriction) -> Selection:
        return replace(self, restrictions=tuple(dict.fromkeys((*self.restrictions, *restrictions))))

    def unrestricted(self) -> Selection:
        """Return the selection of all the query's hits, of both grades, from which this one is derived."""
        return replace(self, likely=False, restrictions=())


def restrictions_for(
    facts: Facts,
    form: str | None = None,
    word: str | None = None,
    headword: str | None = None,
    collocate: str | None = None,
    window: int = DEFAULT_WINDOW,
    pooled: bool = False,
) -> list[Restriction]:
    """Return the restrictions that the arguments of `Results.narrow` stand for."""
    restrictions = [
        Restriction(fact, (values,) if isinstance(values, str) else tuple(values))
        for fact, values in facts.items()
        if values is not None
    ]
    title, author = facts.get("work"), facts.get("author")
    if isinstance(title, str) and isinstance(author, str):  # as a row of the table of works gives them
        restrictions = [one for one in restrictions if one.by not in ("work", "author")]
        restrictions.append(Restriction(TITLE_AND_AUTHOR, (title, author)))
    texts = {"form": form, "word": word, "headword": headword, "pooled" if pooled else "collocate": collocate}
    return restrictions + [
        Restriction(by, (unicodedata.normalize("NFC", text),), window * (by in _SIZED))
        for by, text in texts.items()
        if text is not None
    ]
