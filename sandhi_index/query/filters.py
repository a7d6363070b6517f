"""The facts about a work, in one table.

The query's prefixes, the rows of a count, `Results.narrow` and the catalogue's columns all derive from it.
A new fact needs a row here and a field of `Work`: see docs/architecture.md#changing-it.
"""

from typing import Literal, NamedTuple

from sandhi_index.errors import QueryError


class Fact(NamedTuple):
    name: str
    """As a prefix in a query, after `count --by`, and in `Results.narrow`."""
    column: str
    """The field of `Work` that holds it, which is also its column in the catalogue."""
    example: str = ""
    """What may follow its prefix. Without one, the fact has no prefix."""
    match: Literal["part", "whole", "years"] = "part"
    """How a typed value is compared with a work's: `genre:veda` must not find āyurveda."""
    separators: str = ""
    """What stands between its values, if a work can have several."""
    joint: bool = False
    """Whether several values make one row of a count. A hit is not each author's if we can't tell whose."""
    counted: bool = True
    """Whether hits can be counted by it."""
    unknown: str = "(unknown)"
    """What to call the row of the works that lack it."""


FACTS = {
    fact.name: fact
    for fact in (
        Fact("work", "work", "gītā"),
        Fact("author", "author", "kālidāsa", separators=";", joint=True),
        Fact("source", "source"),
        Fact("date", "date", "[-200 TO 400]", "years", counted=False),
        Fact("century", "century", match="whole", unknown="(no date)"),
        Fact("genre", "genre", "kāvya", "whole", ";,", unknown="(no genre)"),
        Fact("tag", "tags", "mine", "whole", ";,", unknown="(no tag)"),
        Fact("layer", "layer", "commentary", "whole"),
    )
}

FACETS = tuple(name for name, fact in FACTS.items() if fact.counted)
"""What a row of a table of counts can be."""

TEXT, COMMENTARY = "text", "commentary"
"""The layers."""

REF = "ref"
"""The one filter that chooses passages, not whole sections."""

FILTERS = {**{name: fact.example for name, fact in FACTS.items() if fact.example}, REF: "2.47"}
"""Each prefix, with an example of what follows it."""

NONE = "none"
"""After a prefix, it chooses the works that lack the fact."""


def check_filter(name: str, text: str) -> None:
    """Refuse a date or a reference that can't be read. It needs no index."""
    if name == REF:
        from sandhi_index.query.references import EXAMPLES, typed_reference

        if typed_reference(text) is None:
            raise QueryError(f"{text[:40]!r} can't be read as a reference. After ref:, write {EXAMPLES}.")
    elif name in FACTS and FACTS[name].match == "years" and text.casefold() != NONE:
        from sandhi_index.query.dates import years_of

        if years_of(text) is None:
            raise QueryError(
                f"{text[:40]!r} can't be read as a date. Put the earlier year first, and a minus for BCE, "
                f"as in {name}:[-200 TO 400]."
            )
