"""For a host that keeps its own index on OpenSearch or Elasticsearch, with one passage a document."""

from functools import lru_cache
from typing import Any

from sandhi_index.analyzers import folds
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.analyzers.scripts.schemes import resolve_scheme
from sandhi_index.errors import QueryError
from sandhi_index.library.opensearch import grams
from sandhi_index.library.opensearch.dsl import Selector
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import RuleSet
from sandhi_index.plugin.library_syntax import parse
from sandhi_index.query.evaluation import evaluate
from sandhi_index.query.spans import SandhiSpan, spans_in
from sandhi_index.query.tree import (
    Node,
    TermNode,
    filters_in,
    positive_term_nodes,
)


def index_body(*, field: str = grams.FIELD) -> dict[str, Any]:
    """Return the settings and the mapping of the one field that we need. Add yours, and create the index."""
    mapping = {**grams.field_mapping(), "meta": {"analyser": str(folds.VERSION)}}
    return {
        "settings": {"analysis": grams.analysis()},
        "mappings": {"properties": {field: mapping}},
    }


def document_fields(text: str, *, text_scheme: str = "iast", field: str = grams.FIELD) -> dict[str, Any]:
    """Return the fields to add to the document that holds this text. "iast" covers Indian scripts too."""
    return {field: grams.field_value(cells_of(text, resolve_scheme(text_scheme)))}


def query_dsl(
    query: str, *, scheme: str | None = None, rules: RuleSet = "all", field: str = grams.FIELD
) -> dict[str, Any]:
    """Return a filter that passes every document with a hit, and a few others: `confirm` tells them apart."""
    return Selector(_parse_without_filters(query, scheme, rules), field).candidates()


def confirm(
    query: str,
    text: str,
    *,
    scheme: str | None = None,
    rules: RuleSet = "all",
    likely: bool = False,
    text_scheme: str = "iast",
) -> list[SandhiSpan]:
    """Return the query's graded hits in a document's text, in order; none if the text doesn't satisfy it."""
    tree, text_scheme = _parse_without_filters(query, scheme, rules, likely), resolve_scheme(text_scheme)
    if isinstance(tree, TermNode) or len(evaluate(tree, [Letters.of([cells_of(text, text_scheme)])])):
        return spans_in(text, text_scheme, positive_term_nodes(tree))
    return []


@lru_cache(maxsize=64)
def _parse_without_filters(query: str, scheme: str | None, rules: RuleSet, likely: bool = False) -> Node:
    """Parse a query, and raise if it has a filter, which only a library can resolve."""
    tree = parse(query, scheme=scheme, rules=rules, likely=likely)
    if filters := filters_in(tree):
        raise QueryError(
            f"{filters[0].name}: has no query DSL, as it needs a library's list of files. "
            "Leave it out, and filter by your own fields."
        )
    return tree
