"""Tags the Sanskrit words and phrases of a query, and leaves other fields' text to Whoosh."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from whoosh.qparser import QueryParser, syntax
from whoosh.qparser.plugins import FieldAliasPlugin, FuzzyTermPlugin, OperatorsPlugin, SingleQuotePlugin

from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import KINDS
from sandhi_index.plugin import lexing
from sandhi_index.plugin.nodes import BreakNode, ParserOptions, SanskritNode
from sandhi_index.plugin.stock_parser import has_terms
from sandhi_index.plugin.syntax import PrefixPlugin, ScopePlugin
from sandhi_index.query.filters import FILTERS
from sandhi_index.query.foreign_syntax import refuse_foreign_syntax
from sandhi_index.query.limits import MAX_LENGTH, MAX_PASTED_LENGTH, MAX_TERMS
from sandhi_index.query.pasted import (
    DANDAS,
    MARKUP,
    has_danda,
    has_free_danda,
    has_letter,
    looks_pasted,
    references_in,
)
from sandhi_index.query.pasted_terms import WordContext

# Telling a query's syntax from text that was pasted into it.
#
# In a query with no operator or prefix, brackets and stray quotation marks are the text's own.
# Beside operators they are syntax, and only references and free-standing signs are passed over.


_RUN = re.compile(r"\w+|.", re.S)
_WORD = re.compile(r"(?:\S[-\u2010\u00ad¬][ \t]*\r?\n[ \t]*(?=\w)|\S)+")
_SIGNS = re.compile(r"(?<![^\s()])[^\s()*]+(?![^\s()])")
_BOOST_OR_RANGE = re.compile(r"(?<=\S)\^[0-9.]+(?![^\s)])|[\[{][^\]}]*\bTO\b[^\]}]*[\]}]|\*:\*")
_VERSE_END = re.compile(rf"(?:[{DANDAS}]{{2}}|॥)[ \t\r]*\n|[{DANDAS}]\s*\n[ \t\r]*\n")
_VISARGA_INSIDE = re.compile("[aiueo]:[kpsśṣ]")
_MIN_PREFIX_SIMILARITY = 0.75

_SpanKind = Literal["word", "phrase", "syntax", "nothing", "break"]


class _QuerySpan(NamedTuple):
    """A span of a query and its kind: "nothing" is skipped, and at a "break" a passage may end."""

    start: int
    end: int
    kind: _SpanKind


@dataclass(frozen=True)
class _ParserSyntax:
    """What one parser takes for syntax."""

    prefixes: Sequence[str]
    is_field: Callable[[str], object]
    operator_end: Callable[[str, int], int | None]
    has_other_words: bool
    """Whether a number or an English word can be found too, so that it takes more to show a pasted text."""


@dataclass(frozen=True)
class _QuerySpans:
    """A query's classified spans, and what the query as a whole shows of its words."""

    starting_at: dict[int, _QuerySpan]
    """By start position. Text that no span covers is left to the other taggers."""
    around: WordContext


def _classify_spans(text: str, syntax: _ParserSyntax, scheme: str | None) -> _QuerySpans:
    """Classify the spans of a query that was pasted from a text. A typed query gets none."""
    if text.isalpha():
        return _QuerySpans({}, WordContext())
    marked = list(_syntax_spans(text, syntax))
    ends = [0, *(end for span in marked for end in span[:2]), len(text)]
    between = list(zip(ends[::2], ends[1::2], strict=True))
    unmarked = " ".join(text[start:end] for start, end in between)
    unquoted = WordContext(quoted=WordContext.has_quotation(unmarked))
    if syntax.has_other_words and not _is_plainly_pasted(unmarked):
        return _QuerySpans({}, unquoted)
    if any(span.kind == "syntax" for span in marked):
        noise = (span for start, end in between for span in _noise_spans(text, start, end))
        return _QuerySpans({span.start: span for span in noise}, unquoted)
    if not looks_pasted(unmarked):
        return _QuerySpans({}, unquoted)
    spans = sorted([*marked, *(span for start, end in between for span in _pasted_spans(text, start, end))])
    terms = [span for span in spans if span.kind in ("word", "phrase")]
    around = WordContext.of(" ".join(text[start:end] for start, end, _ in terms), scheme)
    if not around.pasted:
        return _QuerySpans({}, unquoted)
    if len(terms) > MAX_TERMS:
        spans = [span for span in spans if span.start < terms[MAX_TERMS].start]
    return _QuerySpans({span.start: span for span in _fill_gaps(spans, len(text))}, around)


def _is_plainly_pasted(text: str) -> bool:
    """Whether a text has a free-standing daṇḍa, or four or more words of which three are not ASCII."""
    words = text.split()
    return has_free_danda(text) or (len(words) > 3 and sum(not w.isascii() for w in words) > 2)


def _syntax_spans(text: str, syntax: _ParserSyntax) -> Iterator[_QuerySpan]:
    """Yield the spans of the phrases, the operators, and each prefix with its value."""
    is_text = has_danda(text)
    pos = 0
    while run := _RUN.match(text, pos):
        if markup := MARKUP.match(text, pos):  # its quotation marks open no phrase
            pos = markup.end()
            continue
        span = _phrase_span(text, pos, is_text)
        if not span and (end := _syntax_end(text, pos, syntax, is_text)):
            span = _QuerySpan(pos, end, "syntax")
        if span:
            yield span
        pos = span.end if span else run.end()


def _phrase_span(text: str, pos: int, is_text: bool) -> _QuerySpan | None:
    """Return the span of the quoted phrase that starts at `pos`, or None."""
    if text[pos] not in lexing.QUOTES or (lexing.is_velthuis(text, pos) and text[pos - 1 : pos].isalpha()):
        return None
    if (close := lexing.closing_quote(text, pos)) is None:
        return None
    if (end := lexing.slop_end(text, close + 1)) > close + 1:
        return _QuerySpan(pos, end, "syntax")
    return _QuerySpan(pos, end, "nothing" if is_text and not has_letter(text[pos:end]) else "phrase")


def _syntax_end(text: str, pos: int, syntax: _ParserSyntax, is_text: bool) -> int | None:
    """Return the end of the operator, boost, range or prefixed value at `pos`, or None."""
    if end := syntax.operator_end(text, pos):
        return end
    if found := _BOOST_OR_RANGE.match(text, pos):
        return found.end()
    if text[pos] == "√" and not is_text:  # short for lemma:
        return lexing.value_end(text, pos + 1)
    name = lexing.NAME.match(text, pos)
    if name and (
        name[1] in syntax.prefixes
        or syntax.is_field(name[1])
        or _is_mistaken_prefix(text, pos, syntax.prefixes, is_text)
    ):
        return lexing.value_end(text, name.end())
    return None


def _is_mistaken_prefix(text: str, pos: int, prefixes: Sequence[str], is_text: bool) -> bool:
    """Whether the `name:` at `pos` was meant for a prefix. Else its colon is a visarga or punctuation."""
    name = lexing.NAME.match(text, pos)
    if not name or not (name[1].isascii() and name[1].isalpha()):
        return False
    from difflib import get_close_matches

    from sandhi_index.analyzers.scripts.english import is_english

    has_value = has_letter(text[name.end() : name.end() + 2].partition(" ")[0])
    if get_close_matches(name[1].lower(), prefixes, 1, _MIN_PREFIX_SIMILARITY) and (has_value or not is_text):
        return True
    if is_text:
        return False
    if is_english(name[1], "iast") and name[1].islower():
        return True
    return has_value and not _VISARGA_INSIDE.match(text, name.end() - 2) and not looks_pasted(text)


def _pasted_spans(text: str, start: int, end: int) -> Iterator[_QuerySpan]:
    """Yield the words and passage breaks in a stretch of pasted text, skipping its references."""
    stretch = text[start:end]
    rest = list(stretch)
    for first, last, parts_text in references_in(stretch, is_whole=stretch == text):
        rest[first:last] = " " * (last - first)
        if parts_text:
            yield _QuerySpan(start + first, start + last, "break")
    for token in _WORD.finditer("".join(rest)):
        if has_letter(token[0]):
            yield _QuerySpan(start + token.start(), start + token.end(), "word")
        elif _VERSE_END.search(stretch, token.start(), token.end() + 8):
            yield _QuerySpan(start + token.start(), start + token.end(), "break")


def _noise_spans(text: str, start: int, end: int) -> Iterator[_QuerySpan]:
    """Yield the references and stray signs to skip in a stretch between operators.

    One with no word beside it is an operator's operand, and is not skipped.
    """
    stretch = text[start:end]
    if not has_letter(stretch) and not has_danda(stretch):
        return
    for span in _pasted_spans(text, start, end):
        inside = text[span.start : span.end]
        if span.kind == "break" and inside.count("(") == inside.count(")"):
            yield span
    for signs in _SIGNS.finditer(stretch):
        if not has_letter(signs[0]) and not re.search(f"[{lexing.QUOTES}^]", signs[0]):
            yield _QuerySpan(start + signs.start(), start + signs.end(), "nothing")


def _fill_gaps(spans: list[_QuerySpan], length: int) -> Iterator[_QuerySpan]:
    """Yield the spans with each gap between them as a span to skip, so that they cover the query."""
    at = 0
    for span in [*spans, _QuerySpan(length, length, "nothing")]:
        if span.start > at:
            yield _QuerySpan(at, span.start, "nothing")
        if span.start >= at:
            yield span
            at = span.end


# The taggers, which Whoosh tries at each position of a query.


_UNCLOSED_QUOTE_MESSAGE = 'A quotation mark has no partner. Put a phrase between two, as in "tat tvam asi".'
_SLOP_MESSAGE = "A Sanskrit phrase takes no ~. For words that stand apart use NEAR, as in: rāmaḥ NEAR/20 sītā"


class WordTagger:
    """Tags a whole Sanskrit word or phrase at once, so that no other tagger sees what is inside it."""

    def __init__(
        self,
        parser: QueryParser,
        options: ParserOptions,
        defaults: Sequence[str],
        prefixes: Mapping[str, PrefixPlugin],
        syntax_taggers: Sequence[Any],
    ) -> None:
        """`syntax_taggers` find the operators, and whatever else a host has added to Whoosh's syntax."""
        self._syntax_taggers = syntax_taggers
        self._spans: dict[str, _QuerySpans] = {}
        self._options = options
        self._prefixes = prefixes
        self._schema = parser.schema or ()
        sanskrit = [name in options.fields for name in defaults]
        self._by_default, self._shared = any(sanskrit), not all(sanskrit)
        self._has_other_words = self._shared or any(has_terms(parser, name) for name in defaults)
        self._has_single_quotes = any(isinstance(plugin, SingleQuotePlugin) for plugin in parser.plugins)
        self._aliases: dict[str, str] = {}
        self._operators: list[Any] = []
        self._fuzzy = False
        self._fields: dict[str, list[str | None]] = {}
        for plugin in parser.plugins:
            if isinstance(plugin, FieldAliasPlugin):
                self._aliases.update(plugin.reverse)
            elif isinstance(plugin, OperatorsPlugin):
                self._operators += [tagger for tagger, _ in plugin.ops]
            elif isinstance(plugin, FuzzyTermPlugin):
                self._fuzzy = True
            self._aliases.update({name: name for name in getattr(plugin, "xform_map", ())})

    def spans(self, parser: QueryParser, text: str) -> _QuerySpans:
        """Return the query's classified spans, computed once."""
        if not self._by_default:
            return _QuerySpans({}, WordContext())
        if text not in self._spans:
            self._spans[text] = _classify_spans(text, self._syntax_of(parser), self._options.scheme)
        return self._spans[text]

    def _syntax_of(self, parser: QueryParser) -> _ParserSyntax:
        """Return what the parser takes for syntax."""

        def operator_end(text: str, pos: int) -> int | None:
            nodes = (tagger.match(parser, text, pos) for tagger in self._syntax_taggers)
            return next((int(node.endchar) for node in nodes if node is not None), None)

        return _ParserSyntax(self._options.prefixes, self.field_named, operator_end, self._has_other_words)

    def check_syntax(self, parser: QueryParser, text: str) -> None:
        """Raise if the query has another program's syntax, or has ours inside a phrase."""
        if text.isalpha() or len(text) > MAX_LENGTH or not self._by_default:
            return
        if self._has_other_words or self._options.forgiving:
            return
        rest, at = [], 0
        for start, end, kind in _syntax_spans(text, self._syntax_of(parser)):
            source, name = text[start:end], lexing.NAME.match(text, start)
            if kind == "phrase":
                self._check_phrase(source[1:-1])
            # Only the word after a prefix such as lemma: is ours to check.
            is_ours = (
                name
                and name[1] in self._prefixes
                and name[1] not in FILTERS
                and source[-1] not in lexing.QUOTES
            )
            rest += [text[at:start], source if is_ours else "a" if kind == "phrase" else " AND "]
            at = end
        refuse_foreign_syntax("".join(rest) + text[at:], self._options.prefixes)

    def _check_phrase(self, phrase: str) -> None:
        """Raise if a typed phrase holds an operator, a filter or a mistyped prefix."""
        if has_danda(phrase.replace("NEAR/", "")):
            return
        for word in re.finditer(r"\S+", phrase):
            name = lexing.NAME.match(word[0])
            if word[0].partition("/")[0] in ("AND", "OR", "NOT", "NEAR") and not phrase.isupper():
                raise QueryError(
                    f"{word[0]} can't stand in a phrase. Put it between phrases, or leave it out."
                )
            if not name or name.end() == len(word[0]) or name[1] in KINDS:
                continue
            if name[1] in self._prefixes:
                raise QueryError(f"{name[0]} can't stand in a phrase. Put it after the quotation marks.")
            if _is_mistaken_prefix(phrase, word.start(), self._options.prefixes, is_text=True):
                known = ", ".join(f"{prefix}:" for prefix in self._prefixes if prefix in KINDS)
                raise QueryError(f'"{name[0]}" is no prefix. In a phrase, use one of {known}')

    def match_pasted(self, parser: QueryParser, text: str, pos: int) -> Any:
        """Return the node for the span of pasted text that starts at `pos`, or None."""
        spans = self.spans(parser, text)
        if not (span := spans.starting_at.get(pos)):
            return None
        source = text[pos : span.end]
        if span.kind in ("nothing", "break"):
            node = BreakNode(len(text)) if span.kind == "break" else syntax.Whitespace()
        else:
            node = SanskritNode(source[1:-1] if span.kind == "phrase" else source, source, self._options)
            node.shared, node.around = self._shared, spans.around
        return node.set_range(pos, span.end)

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        """Return the node for the prefix, phrase or word at `pos`, or None outside a Sanskrit field."""
        if text[pos].isspace():
            return None
        field = self._field_at(text, pos)
        if not (field in self._options.fields if field else self._by_default):
            return None
        name = lexing.NAME.match(text, pos)
        if name and name[1] in self._prefixes:
            return PrefixPlugin.Marker(self._prefixes[name[1]]).set_range(pos, name.end())
        node = self._range(text, pos) or self._phrase(text, pos)
        node = node or self._single_quoted(text, pos, field) or self._word(parser, text, pos)
        node.around = self.spans(parser, text).around
        if name and (
            name[1] in self._schema or _is_mistaken_prefix(text, pos, self._options.prefixes, False)
        ):
            node.stray_prefix = name[1]
        node.shared = self._shared and not field
        return node.set_range(pos, pos + len(node.source))

    def _field_at(self, text: str, pos: int) -> str | None:
        """Return the field that the query names for the text at `pos`, or None."""
        if ":" not in text:
            return None
        if text not in self._fields:
            self._fields[text] = lexing.fields_by_position(text, self.field_named)
        return self._fields[text][pos]

    def field_named(self, name: str) -> str | None:
        """Return the field that a name or an alias stands for, or None."""
        if name in self._prefixes:
            return None
        return self._aliases.get(name) or (name if name in self._schema else None)

    def is_filter_value(self, text: str, pos: int) -> bool:
        """Whether `pos` is just after a prefix such as `date:`, or within its bracket."""
        scopes = {name: name for name, plugin in self._prefixes.items() if isinstance(plugin, ScopePlugin)}
        return bool(scopes and ":" in text and lexing.fields_by_position(text, scopes.get)[pos])

    def _range(self, text: str, pos: int) -> SanskritNode | None:
        """Return the node for a filter's `[1 TO 5]` at `pos`, or None."""
        if (end := lexing.range_end(text, pos)) and self.is_filter_value(text, pos):
            return SanskritNode(text[pos:end], text[pos:end], self._options)
        return None

    def _single_quoted(self, text: str, pos: int, field: str | None) -> SanskritNode | None:
        """Return the node for a host's 'quoted term' at `pos`, or None.

        A library has no such syntax: there the marks are dropped from the first and the last word.
        """
        is_hosts = field or self._has_other_words or self._options.forgiving
        if is_hosts and self._has_single_quotes and (end := lexing.single_quoted_end(text, pos)):
            return SanskritNode(text[pos + 1 : end - 1], text[pos:end], self._options)
        return None

    def _phrase(self, text: str, pos: int) -> SanskritNode | None:
        """Return the node for the quoted phrase at `pos`, or None. Raise if it is never closed."""
        if text[pos] not in lexing.QUOTES:
            return None
        close = lexing.closing_quote(text, pos)
        if close is None:
            if lexing.is_velthuis(text, pos):
                return None
            raise QueryError(_UNCLOSED_QUOTE_MESSAGE)
        end = lexing.slop_end(text, close + 1)
        node = SanskritNode(text[pos + 1 : close], text[pos:end], self._options)
        if end > close + 1:
            node.fault = _SLOP_MESSAGE
        return node

    def _word(self, parser: QueryParser, text: str, pos: int) -> SanskritNode:
        """Return the node for the word at `pos`, which ends early at any of a host's operators."""
        word = text[pos : lexing.word_end(text, pos, self._fuzzy)]
        if not word.isalpha():
            # A host's own operators, such as & and |, need no spaces around them.
            signs = (at for at in range(1, len(word)) if word[at].isascii() and not word[at].isalnum())
            cuts = (at for at in signs if any(op.match(parser, text, pos + at) for op in self._operators))
            word = word[: next(cuts, None)]
        return SanskritNode(word, word, self._options)


class PastedTagger:
    """Tags pasted text. It runs before all others, which would take its punctuation for syntax."""

    def __init__(self, words: WordTagger) -> None:
        self._words = words

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        if not pos:
            self._check_text(parser, text)
            self._words.check_syntax(parser, text)
        return self._words.match_pasted(parser, text, pos)

    def _check_text(self, parser: QueryParser, text: str) -> None:
        """Raise if the query is too long or has undecodable bytes."""
        if lexing.SURROGATE.search(text):
            raise QueryError("The query has bytes that are no text. Type it again, or save it as UTF-8.")
        if len(text) <= MAX_LENGTH:
            return
        limit = MAX_PASTED_LENGTH
        if len(text) <= limit:
            is_one_phrase = text[0] == '"' and lexing.closing_quote(text, 0) == len(text) - 1
            if (is_one_phrase and looks_pasted(text)) or self._words.spans(parser, text).around.pasted:
                return
        raise QueryError(
            f"A query may have {MAX_LENGTH:,} characters, or {limit:,} if it is a pasted text "
            f"with no operator. This one has {len(text):,}. Split it up."
        )


class AmbiguousWordTagger:
    """Tags, ahead of Whoosh, a word whose start it would take for a quote, a wildcard or a field name."""

    def __init__(self, words: WordTagger) -> None:
        self._words = words

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        """Pass the text at `pos` to the word tagger, if it could be mistaken for Whoosh's syntax."""
        if text[pos] in "[{":
            is_ambiguous = self._words.is_filter_value(text, pos)
        elif text[pos] in lexing.QUOTES + "'*?":
            is_ambiguous = not text.startswith("*:*", pos)
        else:
            name = lexing.NAME.match(text, pos)
            is_ambiguous = name is not None and not self._words.field_named(name[1])
        return self._words.match(parser, text, pos) if is_ambiguous else None
