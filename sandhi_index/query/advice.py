"""Hints on typing mistakes that give a plausible but wrong answer, and what to type instead."""

import re
from dataclasses import dataclass
from typing import Literal

from sandhi_index.matching.terms import KINDS
from sandhi_index.query.filters import FILTERS
from sandhi_index.query.plan import split_filters
from sandhi_index.query.tree import AllOf, Node, term_nodes

OPERATORS = ("AND", "OR", "NOT", "NEAR")

_ASCII_SCHEMES = ("hk", "itrans", "velthuis", "slp1", "wx")
# A term with its prefix, if it has one.
_TERM = re.compile(r"""(\w+:)?("[^"]*"|(?<=:)\[[^]]*\]|[^\s()"]+)""")
_PLAIN = re.compile(r"""[A-Za-z'" -]+""")
_WORDS_OF_A_QUOTATION = 3


@dataclass(frozen=True)
class Suggestion:
    """Something that a reader may have meant, or would want to know that the search left out."""

    kind: Literal["phrase", "parallels", "loose", "spelling", "headword", "anywhere", "loosened"]
    message: str
    """A sentence that is whole without `instead`."""
    instead: str | None = None
    """A query that acts on it."""
    likely: int | None = None
    """The likely hits of that query, if the message gives them."""
    estimated: bool = False


def typo_hints(query: str, tree: Node, scheme: str | None, *, few_hits: bool) -> list[Suggestion]:
    """Return hints on a query: a phrase without its quotes, or a word without its diacritics."""
    words, sought = query.split(), term_nodes(tree)
    bare = [one.typed for one in sought if one.typed in words]
    advice = []
    if len(bare) > 1 and set(words) == set(bare):
        message = "These words were sought anywhere in one passage, and not only side by side."
        advice.append(Suggestion("phrase", message, f'"{" ".join(words)}"'))
    if few_hits and not scheme and not means_a_scheme(query) and (loose := loose_query(query)):
        advice.append(
            Suggestion("loose", "If the word has diacritics, type them, or have them ignored.", loose)
        )
    return advice


def has_few_hits(likely: int, possible: int) -> bool:
    """Return whether so few hits are likely that the word may have been typed without its diacritics."""
    return not likely or possible > 4 * likely


def is_guessed(read_as: str, scheme: str | None) -> bool:
    """Return whether a term's scheme was a guess. That is always shown, as it may be wrong."""
    return read_as in _ASCII_SCHEMES and not scheme


def means_a_scheme(query: str) -> bool:
    """Return whether a word has a capital inside, as in Harvard-Kyoto but in no popular spelling."""
    return bool(re.search("[a-z][A-Z]", query))


def loose_query(query: str) -> str | None:
    """Put `loose:` before each word of a query in plain ASCII, keeping its filters. Else return None."""
    terms = [term for term in _TERM.finditer(query) if not _is_syntax(term)]
    if not terms or not all(_PLAIN.fullmatch(term[0]) for term in terms):
        return None
    return _TERM.sub(lambda term: term[0] if _is_syntax(term) else f"loose:{term[0]}", query)


def phrase_and_conjunction(query: str, tree: Node) -> tuple[str, str] | None:
    """Return a query of several plain words as a phrase, and with AND between them; None for any other."""
    text, filters = text_and_filters(query)
    words = split_filters(tree)[1]
    has_syntax = re.search(r'[:"“”*()√]', _FILTER.sub("", query)) or filters.startswith("OR")
    if has_syntax or not isinstance(words, AllOf) or len(words.parts) < 2:
        return None
    if any(word.partition("/")[0].upper() in OPERATORS or word[0] == "-" for word in text.split()):
        return None
    typed = dict.fromkeys(word.typed for part in words.parts for word in term_nodes(part)[:1])
    return f'"{" ".join(text.split())}" {filters}'.strip(), f"{' AND '.join(typed)} {filters}".strip()


def replace_word(query: str, old: str, new: str) -> str:
    """Replace a word or phrase in a query, unless a prefix such as `lemma:` precedes it."""
    return _TERM.sub(lambda term: new if not term[1] and term[2].strip('"') == old else term[0], query)


def is_quotation(query: str, tree: Node) -> bool:
    """Return whether a query is three or more words in a row, and so may be a line from memory."""
    sought = term_nodes(tree)
    if any(one.term.traits.one_word for one in sought) or any(
        word.upper() in OPERATORS for word in re.split(r"[\s()/]", query)
    ):
        return False
    return len({word.strip("?") for one in sought for word in one.term.words}) >= _WORDS_OF_A_QUOTATION


def quotation_hints(advice: list[Suggestion], tree: Node, pairs: int) -> list[Suggestion]:
    """Suggest parallels in place of a phrase, if the best passage has too few `pairs` of adjacent words."""
    words = split_filters(tree)[1]
    if not isinstance(words, AllOf) or pairs >= len(words.parts) - 1:
        return advice
    apart = Suggestion(
        "parallels", "No passage has all these words side by side, but one may have nearly that."
    )
    return [*(one for one in advice if one.kind != "phrase"), apart]


def text_of_query(query: str) -> str:
    """Return the query as typed, without its filters and prefixes."""
    return _TERM.sub(lambda term: "" if _is_syntax(term) else term[2].strip('"'), query).strip()


def _is_syntax(term: re.Match[str]) -> bool:
    """Return whether a token of a query is a filter or an operator, and so no word."""
    return (term[1] or "")[:-1] in FILTERS or term[0].partition("/")[0] in OPERATORS


# A filter with the operators and brackets that go with it.
_FILTER = re.compile(
    rf"""(?<!\S)(?:(?:AND|OR|NOT)\s+|\(){{0,8}}(?:{"|".join(FILTERS)}):"""
    r"""(?:"[^"]*"|\[[^]]*\]|[^\s()]+)\)*"""
)
_PREFIX = re.compile(rf"(?<!\S)(?:{'|'.join(KINDS)}):")


def text_and_filters(query: str) -> tuple[str, str]:
    """Split a query into its text, without prefixes or enclosing quotes, and its filters as a query."""
    filters = " ".join(_FILTER.findall(query)).removeprefix("AND ")
    text = _PREFIX.sub("", _FILTER.sub("", query)).strip()
    return (text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text), filters
