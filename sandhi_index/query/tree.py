"""A query as a tree of small values, which compare and hash by what they ask for."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import KINDS, Term


@dataclass(frozen=True)
class TermNode:
    """A word or a phrase. `typed` is without its prefix or quotes, and `scheme` is how it was read."""

    term: Term
    typed: str = field(compare=False)
    scheme: str = field(compare=False)
    likely: bool = False
    """Whether only its likely hits count."""

    @property
    def parts(self) -> "tuple[TermNode, ...]":
        """One node for each sub-term of a phrase such as `"lemma:dharma lemma:car"`; else empty."""
        typed = [text for _, text in phrase_parts(self.typed)] if self.term.parts else []
        pairs = zip(self.term.parts, typed, strict=True)
        return tuple(TermNode(part, text, self.scheme, self.likely) for part, text in pairs)


def phrase_parts(typed: str) -> list[tuple[str, str]]:
    """Split a phrase into (kind, text): each word such as `lemma:gam`, and each run of plain words."""
    parts: list[tuple[str, str]] = []
    for word in typed.split():
        kind, colon, text = word.partition(":")
        if colon and kind in KINDS and kind != "word":
            parts.append((kind, text))
        elif "√" in word:
            parts.append(("lemma", word))
        elif parts and not parts[-1][0]:
            parts[-1] = "", f"{parts[-1][1]} {word}"
        else:
            parts.append(("", word))
    return parts


@dataclass(frozen=True)
class AllOf:
    """AND: all the parts in one passage."""

    parts: "tuple[Node, ...]"


@dataclass(frozen=True)
class AnyOf:
    """OR."""

    parts: "tuple[Node, ...]"


@dataclass(frozen=True)
class Negation:
    """NOT. Only a likely hit excludes a passage."""

    part: "Node"


@dataclass(frozen=True)
class Proximity:
    """NEAR: hits of the two parts at most so many syllables apart, in either order."""

    parts: "tuple[Node, Node]"
    syllables: int


@dataclass(frozen=True)
class Filter:
    """`work:gītā`: a part of a library, which only the library can resolve."""

    name: str
    text: str


@dataclass(frozen=True)
class UnsupportedNode:
    """A piece of a host's syntax that has no meaning over letters, as it prints."""

    text: str


Node = TermNode | AllOf | AnyOf | Negation | Proximity | Filter | UnsupportedNode


def children_of(node: Node) -> tuple[Node, ...]:
    """Return a node's children."""
    if isinstance(node, AllOf | AnyOf | Proximity):
        return node.parts
    return (node.part,) if isinstance(node, Negation) else ()


def nodes_in(node: Node) -> Iterator[Node]:
    """Yield the node and all below it, in the order typed."""
    yield node
    for part in children_of(node):
        yield from nodes_in(part)


def term_nodes(node: Node) -> list[TermNode]:
    """Return the words and phrases, each once, also those under NOT."""
    return list(dict.fromkeys(one for one in nodes_in(node) if isinstance(one, TermNode)))


def positive_term_nodes(node: Node) -> Iterator[TermNode]:
    """Yield the words and phrases whose hits a query shows: those under no NOT."""
    if isinstance(node, TermNode):
        yield node
    elif not isinstance(node, Negation):
        for part in children_of(node):
            yield from positive_term_nodes(part)


def filters_in(node: Node) -> list[Filter]:
    return [one for one in nodes_in(node) if isinstance(one, Filter)]


def require_a_word(node: Node) -> None:
    """Refuse a query that could select passages, but has no hits to show in them."""
    if next(positive_term_nodes(node), None) is not None:
        return
    if term_nodes(node):
        raise QueryError("NOT only leaves passages out. Add a word to look for, as in: rāmaḥ NOT sītā")
    raise QueryError("The query has no word to look for. Add one, as in: dharmaḥ work:gītā")
