"""How each word or phrase of a query was understood, for showing to whoever typed it."""

from dataclasses import dataclass

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.matching.terms import Kind
from sandhi_index.query.tree import Node, all_sought


@dataclass(frozen=True, slots=True)
class QueryTerm:
    """A word or a phrase of a query, as it was understood."""

    typed: str
    text: str  # in IAST; for loose:, in plain letters
    kind: Kind
    scheme: str  # the script or scheme that it was read in


def terms_of(tree: Node) -> list[QueryTerm]:
    terms = []
    for sought in all_sought(tree):
        words = " ".join(sought.term.words)
        text = words if sought.term.traits.plain_letters else render(words)
        terms.append(QueryTerm(sought.typed, text, sought.term.kind, sought.scheme))
    return terms
