"""A Sanskrit word or phrase in Whoosh's syntax tree, and the query that it builds."""

import copy
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from whoosh.qparser import QueryParser, syntax
from whoosh.qparser.common import attach
from whoosh.query import Or, Query, Term

from sandhi_index.analyzers.scripts.typed import likeliest_reading
from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import KINDS, RuleSet
from sandhi_index.plugin.parsing import lexing
from sandhi_index.plugin.parsing.stock import has_terms, query_from, searchable, stock_query
from sandhi_index.plugin.queries import Everything, SandhiTerm, Scope, query_of
from sandhi_index.query.pasted import has_letter
from sandhi_index.query.pasted_terms import Surroundings, TermReader
from sandhi_index.query.term_reader import shown


@dataclass(frozen=True)
class Options:
    """How one parser reads Sanskrit."""

    fields: Container[str]
    prefixes: tuple[str, ...]
    rules: RuleSet
    scheme: str | None
    likely: bool
    forgiving: bool
    stock: QueryParser
    """The same parser without our plugins."""


class SanskritNode(syntax.WordNode):
    """A word or a phrase, with `source` as it stands in the query."""

    prefix: str | None = None
    shared = False
    """Whether a field that isn't Sanskrit looks for it too, and so may answer where we can't read it."""
    fault: str | None = None
    """Why it can't be searched, even if it is good Sanskrit."""
    stray_prefix: str | None = None
    """The name before its colon, if that was meant for a prefix."""
    excluded = False
    """Whether it stands under a NOT."""
    original: Any = None
    """The node of Whoosh's that it took the place of."""
    around = Surroundings()

    def __init__(self, text: str, source: str, options: Options) -> None:
        super().__init__(text)
        self.source = source
        self.options = options

    def r(self) -> str:
        return f"{self.prefix or 'sandhi'} {self.text!r}"

    def query(self, parser: QueryParser) -> Query | None:
        fieldname = self.fieldname or parser.fieldname
        if self.prefix and self.prefix not in KINDS:
            return attach(self._scope(self.prefix), self)
        if fieldname not in self.options.fields:
            query = self._as_stock(parser, fieldname)
        elif self.source == "*" and not self.prefix:
            query = Everything(fieldname)
        elif self.prefix or not (self.shared or self.options.forgiving or has_terms(parser, fieldname)):
            self._refuse_stray_syntax(parser)
            query = self._read(fieldname, self.text, self.options.scheme)
        else:
            query = self._sanskrit_or_not(parser, fieldname)
        return attach(query and query.with_boost(self.boost), self)

    def _sanskrit_or_not(self, parser: QueryParser, fieldname: str) -> Query | None:
        """Where other words can be found too, a word that is no Sanskrit is no error."""
        is_ordinary = has_terms(parser, fieldname)
        if not (self.shared or self.options.forgiving):
            self._refuse_stray_syntax(parser, with_fault=False)
        sanskrit = None if self.source in lexing.OPERATORS else self._if_sanskrit(fieldname)
        if sanskrit and self.fault and not (is_ordinary or self.options.forgiving):
            raise QueryError(self.fault)
        if is_ordinary:
            return _with_own_terms(sanskrit, self._as_stock(parser, fieldname))
        if sanskrit or self.shared or self.around.pasted or not has_letter(self.text):
            return sanskrit
        # No SandhiField has such a term.
        return None if self.source in lexing.OPERATORS else Term(fieldname, self.text)

    def _read(self, fieldname: str, text: str, scheme: str | None) -> Query | None:
        options = self.options
        reader = TermReader(self.prefix or "word", options.rules, scheme, options.likely, not self.excluded)
        if self.source == self.text:
            node = reader.word(text, self.around)
        else:
            node = reader.words(text) if self.source[0] == "'" else reader.phrase(text.strip())
        return query_of(fieldname, node) if node else None

    def _if_sanskrit(self, fieldname: str) -> Query | None:
        """With no one to ask, a doubt about the scheme goes to the likeliest."""
        if self.stray_prefix:
            return None
        with suppress(QueryError):
            return self._read(fieldname, self.text, self.options.scheme)
        with suppress(QueryError):
            return self._read(fieldname, *likeliest_reading(self.text, self.options.scheme))
        return None

    def _scope(self, name: str) -> Scope:
        if self.fault or not self.text.strip():
            raise QueryError(self.fault or f"{name}: needs a name right after it, as in {name}:gītā")
        return Scope(name, self.text.strip())

    def _refuse_stray_syntax(self, parser: QueryParser, with_fault: bool = True) -> None:
        if self.fault and with_fault:
            raise QueryError(self.fault)
        if self.source in lexing.OPERATORS:
            raise QueryError(f"{self.source} needs a word on each side. Add one, or take {self.source} out.")
        if self.stray_prefix:
            raise QueryError(self._about_prefix(parser, self.stray_prefix))

    def _about_prefix(self, parser: QueryParser, name: str) -> str:
        fields = parser.schema.names() if parser.schema else []
        if name in fields:
            return f"{name}: needs its value right after it, with no space."
        others = [] if "work" in self.options.prefixes else [f for f in fields if f != parser.fieldname]
        known = ", ".join(f"{prefix}:" for prefix in (*self.options.prefixes, *others))
        way_out = f"Use one of {known}" if known else "Leave it out"
        return f"{shown(name + ':')} is no prefix. {way_out} (and type a visarga as ḥ or H)."

    def _as_stock(self, parser: QueryParser, fieldname: str) -> Query | None:
        """What Whoosh makes of the same text, without its boost."""
        if self.prefix:
            return None
        stock = self.options.stock
        if self.original or not has_terms(parser, fieldname) or lexing.NAME.match(self.source):
            node = copy.copy(self.original) or syntax.WordNode(self.text)
            node.fieldname, node.boost = fieldname, 1.0
            return searchable(parser, query_from(stock, node.set_range(self.startchar, self.endchar)))
        query = stock_query(stock, f"{fieldname}:({self.source})")
        for leaf in query.leaves() if query else ():
            attach(leaf, self)
        return query


def _with_own_terms(sanskrit: Query | None, stock: Query | None) -> Query | None:
    if sanskrit is None or stock is None:
        return sanskrit or stock
    first = sanskrit[0] if isinstance(sanskrit, Or) else sanskrit
    if not isinstance(first, SandhiTerm):
        return Or([sanskrit, stock])
    first.stock = stock
    return sanskrit
