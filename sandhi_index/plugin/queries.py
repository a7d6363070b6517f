"""The queries that the parser makes. Each stays one object, and expands when it is searched."""

import copy
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from whoosh.query import And, Every, Not, Or, Query

from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import Term
from sandhi_index.query import tree


class _ValueQuery(Query):
    """A query that compares and hashes by what it asks for."""

    fieldname: str
    boost: float = 1.0

    def _key(self) -> tuple[object, ...]:
        """Return the values by which the query is compared and hashed."""
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ValueQuery) and type(other) is type(self) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __unicode__(self) -> str:
        return str(self)

    def with_boost(self, boost: float) -> Any:
        boosted = copy.copy(self)
        boosted.boost = boost
        return boosted

    def estimate_size(self, ixreader: Any) -> int:
        return int(ixreader.doc_count())

    def estimate_min_size(self, ixreader: Any) -> int:
        return 0

    def _boost_suffix(self) -> str:
        """Return the boost as it is typed, such as `^2.0`, or nothing if it is 1."""
        return "" if self.boost == 1 else f"^{self.boost}"


class HitQuery(_ValueQuery):
    """A query whose hits are places in one field's text."""

    beside: tree.Node | None = None
    """What the AND that it stands in asks of the field. It is set only for the time of a search."""
    stock: Query | None = None
    """What Whoosh's own parser makes of the same word, in a field with terms. Its documents match too."""

    def matcher(self, searcher: Any, context: Any = None) -> Any:
        from sandhi_index.plugin.search.matcher import matcher_for

        return matcher_for(
            self.fieldname, to_tree(self), self.boost, searcher, context, beside=self.beside, stock=self.stock
        )


class SandhiTerm(HitQuery):
    """A word or a phrase in every sandhi form.

    `typed` is what the user typed, without prefix or quotes, and `scheme` how it was read.
    With `likely`, only likely hits count.
    """

    def __init__(
        self, fieldname: str, term: Term, typed: str, scheme: str, likely: bool = False, boost: float = 1.0
    ) -> None:
        self.fieldname = fieldname
        self.term = term
        self.typed = typed
        self.scheme = scheme
        self.likely = likely
        self.boost = boost

    @classmethod
    def of(cls, fieldname: str, sought: tree.TermNode) -> "SandhiTerm":
        """Return the Whoosh query for a leaf of our query tree."""
        return cls(fieldname, sought.term, sought.typed, sought.scheme, sought.likely)

    @property
    def sought(self) -> tree.TermNode:
        """This query as a leaf of our query tree."""
        return tree.TermNode(self.term, self.typed, self.scheme, self.likely)

    def _key(self) -> tuple[object, ...]:
        return self.fieldname, self.term, self.likely, self.boost

    def __str__(self) -> str:
        prefix = "" if self.term.kind == "word" else f"{self.term.kind}:"
        return f"{self.fieldname}:{prefix}{_quoted(self.typed)}{self._boost_suffix()}"

    def __repr__(self) -> str:
        options = (
            ("kind", self.term.kind, "word"),
            ("rules", self.term.rules, "all"),
            ("likely", self.likely, False),
            ("boost", self.boost, 1),
        )
        unusual = "".join(f", {name}={value!r}" for name, value, usual in options if value != usual)
        return f"SandhiTerm({self.fieldname!r}, {self.typed!r}{unusual})"

    def has_terms(self) -> bool:
        return True

    def terms(self, phrases: bool = False) -> Iterator[tuple[str, str]]:
        yield self.fieldname, self.typed

    def expanded_terms(self, ixreader: Any, phrases: bool = True) -> Iterator[tuple[str, str]]:
        """Yield the (field, term) pairs that Whoosh's own highlighter should mark."""
        from sandhi_index.plugin.search.matcher import terms_to_mark

        yield from ((self.fieldname, text) for text in terms_to_mark(ixreader, self.fieldname, self.sought))
        for name, term in self.stock.existing_terms(ixreader, expand=True) if self.stock else ():
            yield name, ixreader.schema[name].from_bytes(term)

    def existing_terms(
        self, ixreader: Any, phrases: bool = True, expand: bool = False, fieldname: str | None = None
    ) -> Any:
        """Return the query's terms in an index. With `expand`, they are those to highlight."""
        if not expand or fieldname not in (None, self.fieldname):
            return super().existing_terms(ixreader, phrases, expand, fieldname)
        # These are known to exist. Whoosh would look each one up again for every document that it highlights.
        return {(name, ixreader.schema[name].to_bytes(text)) for name, text in self.expanded_terms(ixreader)}


class Near(HitQuery):
    """Two queries on one field, with hits at most `syllables` apart, in either order."""

    def __init__(self, subqueries: Sequence[Query], syllables: int, boost: float = 1.0) -> None:
        self.subqueries = list(subqueries)
        self.syllables = syllables
        self.boost = boost
        self.fieldname = next(positive_terms(self.subqueries[0])).fieldname

    def _key(self) -> tuple[object, ...]:
        return *self.subqueries, self.syllables, self.boost

    def __str__(self) -> str:
        left, right = self.subqueries
        return f"({left} NEAR/{self.syllables} {right}){self._boost_suffix()}"

    def __repr__(self) -> str:
        boost = "" if self.boost == 1 else f", boost={self.boost}"
        return f"Near({self.subqueries!r}, {self.syllables}{boost})"

    def is_leaf(self) -> bool:
        return False

    def children(self) -> Iterator[Query]:
        return iter(self.subqueries)

    def apply(self, fn: Callable[[Query], Query]) -> "Near":
        return Near([fn(side) for side in self.subqueries], self.syllables, self.boost)

    def normalize(self) -> "Near":
        return self.apply(lambda side: side.normalize())


class Excluded(Not):
    """NOT as the parser means it: only a likely hit excludes a document."""

    def matcher(self, searcher: Any, context: Any = None) -> Any:
        from sandhi_index.plugin.search.matcher import matcher_without

        return matcher_without(self.query, searcher, context)


class Everything(_ValueQuery):
    """Matches every document, like Whoosh's Every, beside which `normalize()` would drop other queries."""

    def __init__(self, fieldname: str | None) -> None:
        self.fieldname = fieldname or "*"

    def _key(self) -> tuple[object, ...]:
        return self.fieldname, self.boost

    def __str__(self) -> str:
        return f"{self.fieldname}:*{self._boost_suffix()}"

    def __repr__(self) -> str:
        return f"Everything({self.fieldname!r})"

    def matcher(self, searcher: Any, context: Any = None) -> Any:
        return Every(self.fieldname, self.boost).matcher(searcher, context)


class Scope(_ValueQuery):
    """`work:gītā`: a part of a library, which the library resolves against its files."""

    def __init__(self, fieldname: str, text: str) -> None:
        self.fieldname = fieldname
        self.text = text

    def _key(self) -> tuple[object, ...]:
        return self.fieldname, self.text

    def __str__(self) -> str:
        return f"{self.fieldname}:{_quoted(self.text)}"

    def __repr__(self) -> str:
        return f"Scope({self.fieldname!r}, {self.text!r})"

    def matcher(self, searcher: Any, context: Any = None) -> Any:
        raise QueryError(f"{self.fieldname}: works only in a library. Search through Library.")


def positive_terms(query: Query) -> Iterator[SandhiTerm]:
    """Yield the words and phrases whose hits a query shows: those under no NOT."""
    if isinstance(query, SandhiTerm):
        yield query
    elif not isinstance(query, Not):
        for child in query.children():
            yield from positive_terms(child)


def to_tree(query: Query) -> tree.Node:
    """Convert a Whoosh query to our query tree, which has no fields or boosts."""
    if isinstance(query, SandhiTerm):
        return query.sought
    if isinstance(query, Scope):
        return tree.Filter(query.fieldname, query.text)
    if isinstance(query, Not):
        return tree.Negation(to_tree(query.query))
    if isinstance(query, Near):
        left, right = map(to_tree, query.subqueries)
        return tree.Proximity((left, right), query.syllables)
    if isinstance(query, And | Or):
        return (tree.AllOf if isinstance(query, And) else tree.AnyOf)(tuple(map(to_tree, query.subqueries)))
    return tree.UnsupportedNode(str(query))


def from_tree(fieldname: str, node: tree.Node) -> Query:
    """Convert the tree of one word's or phrase's readings to a Whoosh query on a field."""
    if isinstance(node, tree.TermNode):
        return SandhiTerm.of(fieldname, node)
    parts = [from_tree(fieldname, part) for part in tree.children_of(node)]
    if isinstance(node, tree.Proximity):
        return Near(parts, node.syllables)
    return And(parts) if isinstance(node, tree.AllOf) else Or(parts)


def _quoted(text: str) -> str:
    """Return a text in quotation marks if it has several words."""
    return text if len(text.split()) == 1 else f'"{text}"'
