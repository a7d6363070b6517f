"""What a host's parser made of a query before it had our plugin, and how that joins what we make of it."""

import re
from collections.abc import Iterator
from typing import Any

from whoosh.qparser import QueryParser, syntax
from whoosh.query import And, Every, Not, NullQuery, Or, Phrase, Query, Regex, Term

from sandhi_index.plugin.field_types import is_sandhi_field
from sandhi_index.plugin.queries import Everything, Near, SandhiTerm


def has_terms(parser: QueryParser, fieldname: str | None) -> bool:
    """Whether Whoosh's own queries can search a field."""
    schema = parser.schema
    return bool(fieldname and schema and fieldname in schema and not is_sandhi_field(schema[fieldname]))


def query_from(parser: QueryParser, nodes: Any) -> Query:
    return (nodes.query(parser) or NullQuery).normalize()


def stock_query(parser: QueryParser, text: str) -> Query | None:
    """None if Whoosh fails on the text, as it does on some, with errors of many kinds."""
    try:
        return searchable(parser, query_from(parser, QueryParser.process(parser, text)))
    except Exception:
        return None


def searchable(parser: QueryParser, query: Query, *, keeps_near: bool = True) -> Query:
    """The nearest query that needs nothing which its field lacks, so that the search doesn't raise."""

    def mended(part: Query) -> Query:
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
        if isinstance(part, Term) and field.self_parsing() and not _is_a_value(field, part.text):
            return NullQuery  # as Whoosh does with a word, but not with a phrase
        if isinstance(part, Regex):
            re.compile(part.text)
        return part

    return query.accept(mended)


def _is_a_value(field: Any, text: object) -> bool:
    try:
        field.to_bytes(text)
    except Exception:  # a date field raises just that
        return False
    return True


def with_stock(ours: Query, stock: Query | None) -> Query:
    """A query that finds what either does. It is just ours wherever that is sure to be enough."""
    if stock is None or stock is NullQuery or _implies(stock, ours):
        return ours
    if isinstance(stock, Every):  # beside it, normalize() would drop our query and so its marks
        stock = Everything(stock.fieldname)
    return Or([ours, stock])


def _implies(stock: Query, ours: Query) -> bool:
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
    """As in Whoosh, an AND doesn't ask for a word that the analyzer drops, such as "the"."""
    query = query.apply(without_stop_words) if isinstance(query, And | Or) else query
    if not isinstance(query, And):
        return query
    kept = [part for part in query if not all(map(_is_stop_word, _alternatives(part)))]
    return type(query)(kept, query.boost) if not all(isinstance(part, Not) for part in kept) else query


def _alternatives(query: Query) -> Iterator[Query]:
    return query.children() if isinstance(query, Or) else iter([query])


def _is_stop_word(query: Query) -> bool:
    """Of the Sanskrit words that an analyzer drops, all but u have a diacritic."""
    return isinstance(query, SandhiTerm) and query.stock is NullQuery and query.typed.isascii()


def leaves(node: Any) -> Iterator[Any]:
    if isinstance(node, syntax.GroupNode):
        for child in node:
            yield from leaves(child)
    else:
        yield node
