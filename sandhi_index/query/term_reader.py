"""One word or phrase of a query, from what was typed to what is looked for."""

import re
import unicodedata
from dataclasses import dataclass

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.analyzers.scripts.typed import read_typed
from sandhi_index.errors import QueryError
from sandhi_index.matching.finder import check_term
from sandhi_index.matching.terms import KINDS, Kind, RuleSet, Term
from sandhi_index.query.limits import MAX_TERM_LENGTH
from sandhi_index.query.tree import Node, TermNode, phrase_parts, term_nodes


def read_term(
    typed: str,
    kind: Kind = "word",
    rules: RuleSet = "all",
    scheme: str | None = None,
    likely: bool = False,
) -> TermNode:
    """Turn one typed word or phrase into a term node.

    Raise `QueryError` for whatever a search would refuse, so that a host has one place to catch it.
    """
    if len(typed) > MAX_TERM_LENGTH:
        raise QueryError(
            f"A word or phrase may have {MAX_TERM_LENGTH} characters, "
            f"and {quote_input(typed)} has {len(typed):,}. "
            "Search for a part of it."
        )
    if has_inner_prefix(typed):
        parts = [read_term(text, own or kind, rules, scheme, likely) for own, text in phrase_parts(typed)]
        # The scheme that is shown is a guessed one, if any is.
        spelt = [part.scheme for part in parts if not part.term.traits.plain_letters]
        read_as = next((one for one in spelt if one != "iast"), "iast")
        words = tuple(word for part in parts for word in part.term.words)
        return TermNode(
            Term(words, "word", rules, tuple(part.term for part in parts)), typed, read_as, likely
        )
    if kind == "word" and "√" in typed:
        kind = "lemma"
    if KINDS[kind].by_headword or kind == "stem":
        from sandhi_index.query.headwords import read_headword

        words, read_as = read_headword(typed, kind, scheme)
    elif KINDS[kind].plain_letters:
        words, read_as = _bare_words(typed, scheme), kind
    else:
        reading = read_typed(typed, scheme)
        words, read_as = reading.members if KINDS[kind].sandhi else reading.words, reading.scheme
    term = Term(words, kind, rules)
    check_term(term)
    return TermNode(term, typed, read_as, likely)


def has_inner_prefix(typed: str) -> bool:
    """Whether this is a phrase in which some word has its own query prefix, such as `lemma:`."""
    return (":" in typed or "√" in typed) and len(phrase_parts(typed)) > 1


def quote_input(text: str) -> str:
    """Quote a user's text for a message: short, on one line, and free of control characters."""
    short = text if len(text) <= 40 else text[:39] + "…"
    return '"{}"'.format("".join(char if char.isprintable() else " " for char in short))


def _bare_words(typed: str, scheme: str | None) -> tuple[str, ...]:
    """Return the words for `loose:` in lower-case ASCII, whatever diacritics were typed."""
    bare = _without_marks(typed)
    if not bare.isascii() or scheme not in (None, "iast"):
        from sandhi_index.analyzers.scripts.output import render

        bare = _without_marks(" ".join(map(render, read_typed(typed, scheme).words)))
    members = re.sub("(?<=[a-z]{2})[-.](?=[a-z]{2})", " ", bare.lower())
    words = tuple(re.sub("[-.]", "", members).split())
    if not words or not all(re.fullmatch("[a-z'*?]+", word) for word in words):
        raise QueryError(f"loose: takes only letters, not {quote_input(typed)}. Try it as in loose:krishna")
    return words


def _without_marks(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)).replace("’", "'")


@dataclass(frozen=True, slots=True)
class QueryTerm:
    """A word or a phrase of a query, as it was understood."""

    typed: str
    text: str  # in IAST; for loose:, in plain letters
    kind: Kind
    scheme: str  # the script or scheme that it was read in


def terms_of(tree: Node) -> list[QueryTerm]:
    """Return how each word or phrase of a query was understood."""
    return [QueryTerm(one.typed, _text_of(one.term), one.term.kind, one.scheme) for one in term_nodes(tree)]


def _text_of(term: Term) -> str:
    """Return a term's words in IAST, with any query prefixes, such as `lemma:`, inside a phrase."""
    if term.parts:
        return " ".join(f"{part.kind}:" * (part.kind != "word") + _text_of(part) for part in term.parts)
    words = " ".join(term.words)
    return words if term.traits.plain_letters else render(words)
