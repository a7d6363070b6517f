"""The query that a host's stock parser makes without our plugin, and how it is combined with ours."""

import re
from collections.abc import Iterator
from typing import Any

from whoosh.qparser import QueryParser, syntax
from whoosh.query import And, Every, Not, NullQuery, Or, Phrase, Query, Regex, Term

from sandhi_index.plugin.field_types import is_sandhi_field
from sandhi_index.plugin.queries import Everything, Near, SandhiTerm


def has_terms(parser: QueryParser, fieldname: str | None) -> bool:
    """Whether a field has ordinary terms, so that Whoosh's own queries can search it."""
    schema = parser.schema
    return bool(fieldname and schema and fieldname in schema and not is_sandhi_field(schema[fieldname]))


def query_from(parser: QueryParser, nodes: Any) -> Query:
    """Return the normalised query of a syntax tree."""
    return (nodes.query(parser) or NullQuery).normalize()


def stock_query(parser: QueryParser, text: str) -> Query | None:
    """Parse a text, or return None if Whoosh fails on it, as it does with errors of many kinds."""
    try:
        return make_searchable(parser, query_from(parser, QueryParser.process(parser, text)))
    except Exception:
        return None


def make_searchable(parser: QueryParser, query: Query, *, keeps_near: bool = True) -> Query:
    """Return the query with each part that its field can't support replaced by the nearest that it can.

    For example, a phrase becomes an AND in a field without positions. The search would otherwise raise.
    """

    def replace_unsupported(part: Query) -> Query:
        """Return the query, or a simpler one if its field can't run it: AND for a phrase, say."""
        name = getattr(part, "fieldname", None)
        if not has_terms(parser, name):
            return part
        field = parser.schema[name]
        if field.format is None:
            return Term(name, "") if not field.column_type else part
        if isinstance(part, Phrase) and not field.supports("positions"):
            return And([Term(name, word) for word in part.words], part.boost)
        if isinstance(part, Near) and not (keeps_near or field.stored or field.supports("positions")):
            return And(part.subqueries, part.boost)
        if isinstance(part, Term) and field.self_parsing() and not _is_valid_value(field, part.text):
            return NullQuery  # as Whoosh does with a word, but not with a phrase
        if isinstance(part, Regex):
            re.compile(part.text)
        return part

    return query.accept(replace_unsupported)


def _is_valid_value(field: Any, text: object) -> bool:
    """Whether a self-parsing field, such as a number or a date, accepts a text as a value."""
    try:
        field.to_bytes(text)
    except Exception:  # a date field raises just that
        return False
    return True


def with_stock(ours: Query, stock: Query | None) -> Query:
    """Return a query that finds what either does: ours alone if it is sure to find all that `stock` does."""
    if stock is None or stock is NullQuery or _implies(stock, ours):
        return ours
    if isinstance(stock, Every):  # beside it, normalize() would drop our query and so its marks
        stock = Everything(stock.fieldname)
    return Or([ours, stock])


def _implies(stock: Query, ours: Query) -> bool:
    """Whether every document that `stock` matches is sure to match `ours`, judging by their structure."""
    if isinstance(ours, And):
        return all(_implies(stock, part) for part in ours)
    if isinstance(stock, Or):
        return all(_implies(part, ours) for part in stock)
    if isinstance(ours, Or) and any(_implies(stock, part) for part in ours):
        return True
    if isinstance(ours, SandhiTerm) and ours.stock and _implies(stock, ours.stock):
        return True
    if isinstance(stock, And):
        return any(_implies(part, ours) for part in stock)
    if isinstance(stock, Not) and isinstance(ours, Not):
        return bool(stock.query == ours.query)
    if isinstance(stock, Every) and isinstance(ours, Everything):
        return (stock.fieldname or "*") == ours.fieldname
    return type(stock) is type(ours) and bool(stock.with_boost(1.0) == ours.with_boost(1.0))


def without_stop_words(query: Query) -> Query:
    """Drop from each AND the words that the analyzer drops, such as "the", as Whoosh does."""
    query = query.apply(without_stop_words) if isinstance(query, And | Or) else query
    if not isinstance(query, And):
        return query
    kept = [part for part in query if not all(map(_is_stop_word, _alternatives(part)))]
    return type(query)(kept, query.boost) if not all(isinstance(part, Not) for part in kept) else query


def _alternatives(query: Query) -> Iterator[Query]:
    """Return the operands of an OR, or else the query alone."""
    return query.children() if isinstance(query, Or) else iter([query])


def _is_stop_word(query: Query) -> bool:
    """Whether a query is an ASCII word that the field's analyzer drops.

    Of the Sanskrit words that an analyzer drops, all but u have a diacritic, and those are still searched.
    """
    return isinstance(query, SandhiTerm) and query.stock is NullQuery and query.typed.isascii()


def leaves(node: Any) -> Iterator[Any]:
    """Yield the leaves of a syntax tree."""
    if isinstance(node, syntax.GroupNode):
        for child in node:
            yield from leaves(child)
    else:
        yield node
