"""Tags the Sanskrit words and phrases of a query, and leaves other fields' text to Whoosh."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from whoosh.qparser import QueryParser
from whoosh.qparser.plugins import FieldAliasPlugin, FuzzyTermPlugin, OperatorsPlugin

from sandhi_index.errors import QueryError
from sandhi_index.plugin.parsing import lexing
from sandhi_index.plugin.parsing.nodes import Options, SanskritNode
from sandhi_index.plugin.syntax import PrefixPlugin
from sandhi_index.query.limits import MAX_LENGTH

_NO_TEXT = re.compile("[\ud800-\udfff]")
_UNCLOSED = 'A quotation mark has no partner. Put a phrase between two, as in "tat tvam asi".'
_SLOP = "A Sanskrit phrase takes no ~. For words that stand apart use NEAR, as in: rāmaḥ NEAR/20 sītā"


class WordTagger:
    """Takes a whole word at once, so that no other tagger sees what is inside it."""

    def __init__(
        self,
        parser: QueryParser,
        options: Options,
        defaults: Iterable[str],
        prefixes: Mapping[str, PrefixPlugin],
    ) -> None:
        self._options = options
        self._prefixes = prefixes
        self._schema = parser.schema or ()
        sanskrit = [name in options.fields for name in defaults]
        self._by_default, self._shared = any(sanskrit), not all(sanskrit)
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
        node = self._phrase(text, pos) or self._word(parser, text, pos)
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


class ContestedTagger:
    """Runs first, for the words whose start Whoosh would take for a quote, a wildcard or a field's name."""

    def __init__(self, words: WordTagger) -> None:
        self._words = words

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        if len(text) > MAX_LENGTH:
            raise QueryError(
                f"A query may have {MAX_LENGTH:,} characters, and this one has {len(text):,}. Split it up."
            )
        if not pos and _NO_TEXT.search(text):
            raise QueryError("The query has bytes that are no text. Type it again, or save it as UTF-8.")
        if text[pos] in lexing.QUOTES + "'*?":
            contested = not text.startswith("*:*", pos)
        else:
            name = lexing.NAME.match(text, pos)
            contested = name is not None and not self._words.field_named(name[1])
        return self._words.match(parser, text, pos) if contested else None
