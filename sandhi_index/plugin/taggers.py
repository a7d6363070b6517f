"""Tags the Sanskrit words and phrases of a query, and leaves other fields' text to Whoosh."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from whoosh.qparser import QueryParser, syntax
from whoosh.qparser.plugins import FieldAliasPlugin, FuzzyTermPlugin, OperatorsPlugin, SingleQuotePlugin

from sandhi_index.errors import QueryError
from sandhi_index.plugin.parsing import lexing
from sandhi_index.plugin.parsing.nodes import BreakNode, Options, SanskritNode
from sandhi_index.plugin.parsing.stock import has_terms
from sandhi_index.plugin.syntax import PrefixPlugin, ScopePlugin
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
from sandhi_index.query.pasted_terms import Surroundings

# -- Tells a query's syntax from text that was pasted into it.
#
# In a query with no operator or prefix, brackets and stray quotation marks are the text's own.
# Beside operators they are syntax, and only references and free-standing signs are passed over.


_RUN = re.compile(r"\w+|.", re.S)
_WORD = re.compile(r"(?:\S[-\u2010\u00ad¬][ \t]*\r?\n[ \t]*(?=\w)|\S)+")
_SIGNS = re.compile(r"(?<![^\s()])[^\s()*]+(?![^\s()])")
_BOOST_OR_RANGE = re.compile(r"(?<=\S)\^[0-9.]+(?![^\s)])|[\[{][^\]}]*\bTO\b[^\]}]*[\]}]|\*:\*")
_VERSE_END = re.compile(rf"(?:[{DANDAS}]{{2}}|॥)[ \t\r]*\n|[{DANDAS}]\s*\n[ \t\r]*\n")
_VISARGA_INSIDE = re.compile("[aiueo]:[kpsśṣ]")
_LIKENESS = 0.75

Kind = Literal["word", "phrase", "syntax", "nothing", "break"]


class Portion(NamedTuple):
    """A break is where one passage may end and the next begin."""

    start: int
    end: int
    kind: Kind


@dataclass(frozen=True)
class Syntax:
    """What one parser takes for syntax."""

    prefixes: Sequence[str]
    is_field: Callable[[str], object]
    operator_end: Callable[[str, int], int | None]
    has_other_words: bool
    """Whether a number or an English word can be found too, so that it takes more to show a pasted text."""


@dataclass(frozen=True)
class Portions:
    starting_at: dict[int, Portion]
    """Whatever is missing here is left to the taggers."""
    around: Surroundings


def portions_of(text: str, syntax: Syntax, scheme: str | None) -> Portions:
    if text.isalpha():
        return Portions({}, Surroundings())
    marked = list(_marked(text, syntax))
    ends = [0, *(end for portion in marked for end in portion[:2]), len(text)]
    between = list(zip(ends[::2], ends[1::2], strict=True))
    unmarked = " ".join(text[start:end] for start, end in between)
    unquoted = Surroundings(quoted=Surroundings.has_quotation(unmarked))
    if syntax.has_other_words and not _is_plainly_pasted(unmarked):
        return Portions({}, unquoted)
    if any(portion.kind == "syntax" for portion in marked):
        noise = (portion for start, end in between for portion in _noise(text, start, end))
        return Portions({portion.start: portion for portion in noise}, unquoted)
    if not looks_pasted(unmarked):
        return Portions({}, unquoted)
    portions = sorted(
        [*marked, *(portion for start, end in between for portion in _pasted(text, start, end))]
    )
    terms = [portion for portion in portions if portion.kind in ("word", "phrase")]
    around = Surroundings.of(" ".join(text[start:end] for start, end, _ in terms), scheme)
    if not around.pasted:
        return Portions({}, unquoted)
    if len(terms) > MAX_TERMS:
        portions = [portion for portion in portions if portion.start < terms[MAX_TERMS].start]
    return Portions({portion.start: portion for portion in _without_holes(portions, len(text))}, around)


def _is_plainly_pasted(text: str) -> bool:
    words = text.split()
    return has_free_danda(text) or (len(words) > 3 and sum(not w.isascii() for w in words) > 2)


def _marked(text: str, syntax: Syntax) -> Iterator[Portion]:
    """The phrases, the operators, and each prefix with what it applies to."""
    is_text = has_danda(text)
    pos = 0
    while run := _RUN.match(text, pos):
        if markup := MARKUP.match(text, pos):  # its quotation marks open no phrase
            pos = markup.end()
            continue
        portion = _phrase(text, pos, is_text)
        if not portion and (end := _syntax_end(text, pos, syntax, is_text)):
            portion = Portion(pos, end, "syntax")
        if portion:
            yield portion
        pos = portion.end if portion else run.end()


def _phrase(text: str, pos: int, is_text: bool) -> Portion | None:
    if text[pos] not in lexing.QUOTES or (lexing.is_velthuis(text, pos) and text[pos - 1 : pos].isalpha()):
        return None
    if (close := lexing.closing_quote(text, pos)) is None:
        return None
    if (end := lexing.slop_end(text, close + 1)) > close + 1:
        return Portion(pos, end, "syntax")
    return Portion(pos, end, "nothing" if is_text and not has_letter(text[pos:end]) else "phrase")


def _syntax_end(text: str, pos: int, syntax: Syntax, is_text: bool) -> int | None:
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
        or is_mistaken_prefix(text, pos, syntax.prefixes, is_text)
    ):
        return lexing.value_end(text, name.end())
    return None


def is_mistaken_prefix(text: str, pos: int, prefixes: Sequence[str], is_text: bool) -> bool:
    """Whether the `name:` at `pos` was meant for a prefix. Else its colon is a visarga or punctuation."""
    name = lexing.NAME.match(text, pos)
    if not name or not (name[1].isascii() and name[1].isalpha()):
        return False
    from difflib import get_close_matches

    from sandhi_index.analyzers.scripts.english import is_english

    has_value = has_letter(text[name.end() : name.end() + 2].partition(" ")[0])
    if get_close_matches(name[1].lower(), prefixes, 1, _LIKENESS) and (has_value or not is_text):
        return True
    if is_text:
        return False
    if is_english(name[1], "iast") and name[1].islower():
        return True
    return has_value and not _VISARGA_INSIDE.match(text, name.end() - 2) and not looks_pasted(text)


def _pasted(text: str, start: int, end: int) -> Iterator[Portion]:
    stretch = text[start:end]
    rest = list(stretch)
    for first, last, parts_text in references_in(stretch, is_whole=stretch == text):
        rest[first:last] = " " * (last - first)
        if parts_text:
            yield Portion(start + first, start + last, "break")
    for token in _WORD.finditer("".join(rest)):
        if has_letter(token[0]):
            yield Portion(start + token.start(), start + token.end(), "word")
        elif _VERSE_END.search(stretch, token.start(), token.end() + 8):
            yield Portion(start + token.start(), start + token.end(), "break")


def _noise(text: str, start: int, end: int) -> Iterator[Portion]:
    """References and signs beside words. One that stands alone is an operator's operand, and stays."""
    stretch = text[start:end]
    if not has_letter(stretch) and not has_danda(stretch):
        return
    for portion in _pasted(text, start, end):
        inside = text[portion.start : portion.end]
        if portion.kind == "break" and inside.count("(") == inside.count(")"):
            yield portion
    for signs in _SIGNS.finditer(stretch):
        if not has_letter(signs[0]) and not re.search(f"[{lexing.QUOTES}^]", signs[0]):
            yield Portion(start + signs.start(), start + signs.end(), "nothing")


def _without_holes(portions: list[Portion], length: int) -> Iterator[Portion]:
    at = 0
    for portion in [*portions, Portion(length, length, "nothing")]:
        if portion.start > at:
            yield Portion(at, portion.start, "nothing")
        if portion.start >= at:
            yield portion
            at = portion.end


# -- Tags the Sanskrit words and phrases of a query, and leaves other fields' text to Whoosh.


_NO_TEXT = re.compile("[\ud800-\udfff]")
_UNCLOSED = 'A quotation mark has no partner. Put a phrase between two, as in "tat tvam asi".'
_SLOP = "A Sanskrit phrase takes no ~. For words that stand apart use NEAR, as in: rāmaḥ NEAR/20 sītā"


class WordTagger:
    """Takes a whole word at once, so that no other tagger sees what is inside it."""

    def __init__(
        self,
        parser: QueryParser,
        options: Options,
        defaults: Sequence[str],
        prefixes: Mapping[str, PrefixPlugin],
        syntax_taggers: Sequence[Any],
    ) -> None:
        """`syntax_taggers` find the operators, and whatever else a host has added to Whoosh's syntax."""
        self._syntax_taggers = syntax_taggers
        self._portions: dict[str, Portions] = {}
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

    def portions(self, parser: QueryParser, text: str) -> Portions:
        def operator_end(text: str, pos: int) -> int | None:
            nodes = (tagger.match(parser, text, pos) for tagger in self._syntax_taggers)
            return next((int(node.endchar) for node in nodes if node is not None), None)

        if not self._by_default:
            return Portions({}, Surroundings())
        if text not in self._portions:
            known = Syntax(self._options.prefixes, self.field_named, operator_end, self._has_other_words)
            self._portions[text] = portions_of(text, known, self._options.scheme)
        return self._portions[text]

    def pasted(self, parser: QueryParser, text: str, pos: int) -> Any:
        """The node for a portion of pasted text, if one starts here."""
        portions = self.portions(parser, text)
        if not (portion := portions.starting_at.get(pos)):
            return None
        source = text[pos : portion.end]
        if portion.kind in ("nothing", "break"):
            node = BreakNode(len(text)) if portion.kind == "break" else syntax.Whitespace()
        else:
            node = SanskritNode(source[1:-1] if portion.kind == "phrase" else source, source, self._options)
            node.shared, node.around = self._shared, portions.around
        return node.set_range(pos, portion.end)

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        """A word that no other tagger wanted."""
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
        node.around = self.portions(parser, text).around
        if name and (name[1] in self._schema or is_mistaken_prefix(text, pos, self._options.prefixes, False)):
            node.stray_prefix = name[1]
        node.shared = self._shared and not field
        return node.set_range(pos, pos + len(node.source))

    def _field_at(self, text: str, pos: int) -> str | None:
        if ":" not in text:
            return None
        if text not in self._fields:
            self._fields[text] = lexing.fields_by_place(text, self.field_named)
        return self._fields[text][pos]

    def field_named(self, name: str) -> str | None:
        if name in self._prefixes:
            return None
        return self._aliases.get(name) or (name if name in self._schema else None)

    def is_filters_value(self, text: str, pos: int) -> bool:
        """Whether `pos` is just after a prefix such as `date:`, or within its bracket."""
        scopes = {name: name for name, plugin in self._prefixes.items() if isinstance(plugin, ScopePlugin)}
        return bool(scopes and ":" in text and lexing.fields_by_place(text, scopes.get)[pos])

    def _range(self, text: str, pos: int) -> SanskritNode | None:
        if (end := lexing.range_end(text, pos)) and self.is_filters_value(text, pos):
            return SanskritNode(text[pos:end], text[pos:end], self._options)
        return None

    def _single_quoted(self, text: str, pos: int, field: str | None) -> SanskritNode | None:
        """Only for a host: in a library, the marks are dropped from the first and the last word."""
        is_hosts = field or self._has_other_words or self._options.forgiving
        if is_hosts and self._has_single_quotes and (end := lexing.single_quoted_end(text, pos)):
            return SanskritNode(text[pos + 1 : end - 1], text[pos:end], self._options)
        return None

    def _phrase(self, text: str, pos: int) -> SanskritNode | None:
        if text[pos] not in lexing.QUOTES:
            return None
        close = lexing.closing_quote(text, pos)
        if close is None:
            if lexing.is_velthuis(text, pos):
                return None
            raise QueryError(_UNCLOSED)
        end = lexing.slop_end(text, close + 1)
        node = SanskritNode(text[pos + 1 : close], text[pos:end], self._options)
        if end > close + 1:
            node.fault = _SLOP
        return node

    def _word(self, parser: QueryParser, text: str, pos: int) -> SanskritNode:
        word = text[pos : lexing.word_end(text, pos, self._fuzzy)]
        if not word.isalpha():
            # A host's own operators, such as & and |, need no spaces around them.
            signs = (at for at in range(1, len(word)) if word[at].isascii() and not word[at].isalnum())
            cuts = (at for at in signs if any(op.match(parser, text, pos + at) for op in self._operators))
            word = word[: next(cuts, None)]
        return SanskritNode(word, word, self._options)


class PastedTagger:
    """Runs before all others, which would take the punctuation of a pasted text for syntax."""

    def __init__(self, words: WordTagger) -> None:
        self._words = words

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        if not pos:
            self._check(parser, text)
        return self._words.pasted(parser, text, pos)

    def _check(self, parser: QueryParser, text: str) -> None:
        if _NO_TEXT.search(text):
            raise QueryError("The query has bytes that are no text. Type it again, or save it as UTF-8.")
        if len(text) <= MAX_LENGTH:
            return
        limit = MAX_PASTED_LENGTH
        if len(text) <= limit:
            is_one_phrase = text[0] == '"' and lexing.closing_quote(text, 0) == len(text) - 1
            if (is_one_phrase and looks_pasted(text)) or self._words.portions(parser, text).around.pasted:
                return
        raise QueryError(
            f"A query may have {MAX_LENGTH:,} characters, or {limit:,} if it is a pasted text "
            f"with no operator. This one has {len(text):,}. Split it up."
        )


class ContestedTagger:
    """Runs early, for the words whose start Whoosh would take for a quote, a wildcard or a field's name."""

    def __init__(self, words: WordTagger) -> None:
        self._words = words

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        if text[pos] in "[{":
            contested = self._words.is_filters_value(text, pos)
        elif text[pos] in lexing.QUOTES + "'*?":
            contested = not text.startswith("*:*", pos)
        else:
            name = lexing.NAME.match(text, pos)
            contested = name is not None and not self._words.field_named(name[1])
        return self._words.match(parser, text, pos) if contested else None
