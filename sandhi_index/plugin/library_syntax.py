"""The query language of a library: Whoosh's parser reads the text, and we keep only our own tree."""

from functools import lru_cache

from whoosh.fields import Schema

from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import RuleSet
from sandhi_index.plugin.field import SandhiField
from sandhi_index.plugin.parser import SandhiQueryParser
from sandhi_index.plugin.queries import to_tree
from sandhi_index.query.filters import FILTERS, check_filter
from sandhi_index.query.tree import Node, filters_in, require_a_word, term_nodes


@lru_cache(maxsize=64)
def _parser(scheme: str | None, rules: RuleSet, likely: bool) -> SandhiQueryParser:
    """Return a cached parser for a library's one text field and its filters."""
    schema = Schema(text=SandhiField())
    return SandhiQueryParser("text", schema, rules=rules, scheme=scheme, likely=likely, scopes=FILTERS)


def _parse_tree(text: str, scheme: str | None, rules: RuleSet, likely: bool) -> Node:
    """Parse a query into our tree, and check the values of its filters."""
    tree = to_tree(_parser(scheme, rules, likely).parse(text))
    for part in filters_in(tree):
        check_filter(part.name, part.text)
    return tree


def parse(query: str, *, scheme: str | None = None, rules: RuleSet = "all", likely: bool = False) -> Node:
    """Parse a library's query into our tree. Raise QueryError if it is malformed or has no word to find."""
    tree = _parse_tree(query, scheme, rules, likely)
    require_a_word(tree)
    return tree


def parse_filters(text: str) -> Node:
    """Parse a query that only chooses works, such as `work:gītā OR author:vyāsa`."""
    tree = _parse_tree(text, None, "all", False)
    if term_nodes(tree) or not filters_in(tree):
        raise QueryError("Only filters belong here, as in: work:gītā")
    return tree
