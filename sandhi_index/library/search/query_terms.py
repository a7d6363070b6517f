"""From a query as typed to its tree, and back to how each of its terms was understood."""

from dataclasses import dataclass
from functools import lru_cache

from whoosh.fields import Schema
from whoosh.query import Query

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.library.store import TEXT_FIELD
from sandhi_index.matching.terms import Kind, RuleSet
from sandhi_index.plugin.field import SandhiField
from sandhi_index.plugin.parsing.parser import SandhiQueryParser
from sandhi_index.plugin.queries import SandhiTerm
from sandhi_index.query.evaluation import require_a_word


@dataclass(frozen=True, slots=True)
class QueryTerm:
    """A word or a phrase of a query, as it was understood."""

    typed: str
    text: str  # in IAST; for loose:, in plain letters
    kind: Kind
    scheme: str  # the script or scheme that it was read in


@lru_cache(maxsize=64)
def _parser(scheme: str | None, rules: RuleSet, likely: bool) -> SandhiQueryParser:
    schema = Schema(**{TEXT_FIELD: SandhiField()})
    return SandhiQueryParser(
        TEXT_FIELD, schema, rules=rules, scheme=scheme, likely=likely, scopes=("work", "author")
    )


def parse(query: str, *, scheme: str | None = None, rules: RuleSet = "all", likely: bool = False) -> Query:
    tree = _parser(scheme, rules, likely).parse(query)
    require_a_word(tree)
    return tree


def sandhi_terms(tree: Query) -> list[SandhiTerm]:
    """The words and phrases of a query, each once, also those under NOT."""
    if isinstance(tree, SandhiTerm):
        return [tree]
    return list(dict.fromkeys(term for child in tree.children() for term in sandhi_terms(child)))


def terms_of(tree: Query) -> list[QueryTerm]:
    terms = []
    for leaf in sandhi_terms(tree):
        words = " ".join(leaf.term.words)
        text = words if leaf.term.kind == "loose" else render(words)
        terms.append(QueryTerm(leaf.typed, text, leaf.term.kind, leaf.scheme))
    return terms
