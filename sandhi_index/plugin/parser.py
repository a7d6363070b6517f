"""The query parser, and the plugin that gives its syntax to a host's own parser."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

from whoosh.fields import KEYWORD, TEXT, Schema
from whoosh.qparser import QueryParser, plugins, syntax
from whoosh.query import NullQuery, Query

from sandhi_index.analyzers.scripts.schemes import scheme_named
from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import RuleSet
from sandhi_index.plugin.field_types import is_sandhi_field, sanskrit_tokenizer
from sandhi_index.plugin.parsing import lexing
from sandhi_index.plugin.parsing.nodes import (
    NearGroup,
    Options,
    SanskritNode,
    across_passages,
    mend_operators,
)
from sandhi_index.plugin.parsing.stock import (
    has_terms,
    leaves,
    query_from,
    searchable,
    stock_query,
    with_stock,
    without_stop_words,
)
from sandhi_index.plugin.syntax import (
    KIND_PLUGINS,
    EdgeOperatorsPlugin,
    Filtering,
    Filters,
    NearPlugin,
    PrefixPlugin,
    ScopePlugin,
    StrictPlugin,
    Taggers,
    Tagging,
    apply_prefixes,
    refuse_operators_in_a_row,
)
from sandhi_index.plugin.taggers import ContestedTagger, PastedTagger, WordTagger
from sandhi_index.query.limits import MAX_DEPTH, MAX_TERMS

# -- Which of a host's fields hold Sanskrit, and in which scheme.


def default_fields(parser: QueryParser) -> list[str]:
    several = (plugin for plugin in parser.plugins if isinstance(plugin, plugins.MultifieldPlugin))
    return [name for plugin in several for name in plugin.fieldnames] or [parser.fieldname]


class SanskritFields:
    """Those that the schema declares so, and the default text fields unless it declares one of them.

    It asks the schema for each name, as a schema may hold patterns such as `*_sa`.
    """

    def __init__(self, parser: QueryParser) -> None:
        self._schema = parser.schema
        self._defaults = default_fields(parser)

    def __contains__(self, name: object) -> bool:
        if not self._schema:
            return name in self._defaults
        if _is_declared(self._field(name)):
            return True
        text = TEXT if len(self._defaults) > 1 else (TEXT, KEYWORD)
        if name not in self._defaults or not isinstance(self._field(name), text):
            return False
        return not any(_is_declared(self._field(other)) for other in self._defaults)

    def _field(self, name: object) -> Any:
        return self._schema[name] if name and name in self._schema else None


def _is_declared(field: Any) -> bool:
    return is_sandhi_field(field) or (isinstance(field, TEXT) and sanskrit_tokenizer(field) is not None)


# -- Takes over the words that one of Whoosh's plugins made for a Sanskrit field, or moved to one.


class AdoptingPlugin(plugins.Plugin):
    """Sandhi for a parser that keeps Whoosh's syntax. With `sparingly`, only where terms don't do."""

    def __init__(self, options: Options, sparingly: bool) -> None:
        self._options = options
        self._sparingly = sparingly

    def filters(self, parser: QueryParser) -> Filters:
        return [(self._adopt, Filtering.AFTER_OPERATORS)]

    def _adopt(self, parser: QueryParser, group: Any) -> Any:
        if sum(node.is_text() for node in leaves(group)) <= MAX_TERMS * len(default_fields(parser)):
            adopt(parser, group, self._options, self._sparingly)
        elif not all(has_terms(parser, name) for name in default_fields(parser)):
            raise QueryError(f"A query may have {MAX_TERMS} words and phrases. Split it up.")
        return mend_operators(parser, group, everywhere=True)


def adopt(parser: QueryParser, group: Any, options: Options, sparingly: bool = False) -> Any:
    for place, node in enumerate(group):
        if isinstance(node, syntax.GroupNode):
            excluded = (isinstance(group, syntax.AndNotGroup) and place) or isinstance(node, syntax.NotGroup)
            adopt(parser, node, options, sparingly and not excluded)
        elif node.is_text() and not isinstance(node, SanskritNode):
            fieldname = node.fieldname or parser.fieldname
            excluded = isinstance(group, syntax.AndNotGroup) and place
            if fieldname in options.fields and not (
                sparingly and not excluded and has_terms(parser, fieldname)
            ):
                group[place] = _adopted(parser, node, options, fieldname)
    return group


def _adopted(parser: QueryParser, node: Any, options: Options, fieldname: str) -> Any:
    is_prefix = isinstance(node, plugins.PrefixPlugin.PrefixNode)
    is_phrase = isinstance(node, plugins.PhrasePlugin.PhraseNode)
    text = f"{node.text}*" if is_prefix else node.text
    adopted = SanskritNode(text, f'"{text}"' if is_phrase else text, options)
    adopted.set_range(node.startchar, node.endchar)
    adopted.fieldname, adopted.boost, adopted.original = node.fieldname, node.boost, node
    adopted.shared = parser.fieldname is None and options.forgiving
    if (name := lexing.NAME.fullmatch(text)) and parser.schema and name[1] in parser.schema:
        adopted.stray_prefix = name[1]
    if is_prefix or isinstance(node, syntax.WordNode | plugins.WildcardPlugin.WildcardNode):
        return adopted
    if is_phrase and node.slop == 1:
        return adopted
    if has_terms(parser, fieldname):
        return node  # a fuzzy term or a regex, which the field's own terms can answer
    adopted.fault = (
        f"{fieldname} can't be searched by likeness or by regex. Use loose:, or the wildcards * and ?."
    )
    return adopted


# -- A whole query as one node, so that a plugin can read it in more ways than one, and catch its errors.


_NO_TEXT = re.compile("[\ud800-\udfff]")
_WORD = re.compile(r"[\w\u0300-\u036f\u0900-\u0963\u0981-\u0d63]+")


@dataclass(frozen=True)
class Parsers:
    """Three copies of a host's parser. This is also the tagger that takes the whole text."""

    ours: QueryParser
    lenient: QueryParser
    """With Whoosh's syntax and our words."""
    stock: QueryParser
    """With Whoosh's words too, but for those under NOT and those in a SandhiField."""
    forgiving: bool

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        return WholeQueryNode(self, text[pos:]).set_range(pos, len(text))

    def query(self, text: str) -> Query:
        if not self.forgiving:
            return self._read(text)
        text = _NO_TEXT.sub(" ", text)
        try:
            return self._read(text)
        except Exception:  # ours are QueryErrors, but Whoosh's own fields and plugins raise anything
            return self._guessed(text)

    def _read(self, text: str) -> Query:
        nodes = QueryParser.process(self.ours, text)
        ours = without_stop_words(query_from(self.ours, nodes)).normalize()
        has_near = _has_near(nodes)
        ours = searchable(self.ours, ours, keeps_near=has_near and not self.forgiving)
        # Whoosh would take our prefixes and NEAR for words.
        if has_near or any(getattr(node, "prefix", None) for node in leaves(nodes)):
            return ours
        return with_stock(ours, stock_query(self.stock, text))

    def _guessed(self, text: str) -> Query:
        ours = stock_query(self.lenient, text)
        # Bare words are the last resort, but never at the cost of a filter that the host has added.
        if ours is None and ":" not in text:
            words = (word.lower() if word.isupper() else word for word in _WORD.findall(text)[:MAX_TERMS])
            ours = stock_query(self.lenient, " ".join(words))
        return with_stock(without_stop_words(ours or NullQuery).normalize(), stock_query(self.stock, text))


class WholeQueryNode(syntax.SyntaxNode):
    def __init__(self, parsers: Parsers, text: str) -> None:
        self.parsers = parsers
        self.source = text

    def r(self) -> str:
        return f"sandhi {self.source!r}"

    def query(self, parser: QueryParser) -> Query:
        return self.parsers.query(self.source)


def _has_near(node: Any) -> bool:
    return isinstance(node, NearGroup) or (isinstance(node, syntax.GroupNode) and any(map(_has_near, node)))


# -- The query parser, and the plugin that gives its syntax to a host's own parser.


_SYNTAX = (*KIND_PLUGINS, NearPlugin)
# Their signs are also those of a printed text.
_PUNCTUATION = (
    plugins.BoostPlugin,
    plugins.EveryPlugin,
    plugins.FieldsPlugin,
    plugins.GroupPlugin,
    plugins.PhrasePlugin,
    plugins.PrefixPlugin,
    plugins.RangePlugin,
    plugins.SingleQuotePlugin,
    plugins.WhitespacePlugin,
    plugins.WildcardPlugin,
)


class SandhiPlugin(plugins.Plugin):
    """Sandhi search for a host's own parser: `parser.add_plugin(SandhiPlugin())`.

    `fields` names the Sanskrit fields, where the schema and the parser's default fields don't say it.
    `syntax` lists the plugins that come with it: by default `exact:`, `stem:`, `loose:` and NEAR.
    With `forgiving`, no query raises: what we can't read is read as the parser did without us.
    """

    _is_inner = False
    """Whether this is the copy that reads a query for the plugin that took it whole."""

    def __init__(
        self,
        fields: str | Iterable[str] | None = None,
        *,
        rules: RuleSet = "all",
        scheme: str | None = None,
        likely: bool = False,
        syntax: Iterable[type] = _SYNTAX,
        forgiving: bool = False,
    ) -> None:
        if rules not in get_args(RuleSet):
            raise QueryError(f"There are no rules named {rules!r}. Choose all or paper.")
        self._fields = None if fields is None else frozenset([fields] if isinstance(fields, str) else fields)
        self._rules, self._likely, self._forgiving = rules, likely, forgiving
        self._scheme = scheme_named(scheme) if scheme else None
        self._syntax = [piece() for piece in syntax]

    def taggers(self, parser: QueryParser) -> Taggers:
        if self._needs_whole_query(parser):
            return [(self._parsers(parser), Tagging.WHOLE_QUERY)]
        prefixes = self._prefixes(parser)
        others = (
            p for p in (*parser.plugins, *self._syntax) if not isinstance(p, (SandhiPlugin, *_PUNCTUATION))
        )
        operators = [tagger for plugin in others for tagger, _ in plugin.taggers(parser)]
        words = WordTagger(parser, self._options(parser), default_fields(parser), prefixes, operators)
        own = [
            (PastedTagger(words), Tagging.PASTED),
            (ContestedTagger(words), Tagging.CONTESTED_WORDS),
            (words, Tagging.WORDS),
        ]
        return [*own, *(tagger for piece in self._syntax for tagger in piece.taggers(parser))]

    def filters(self, parser: QueryParser) -> Filters:
        return [
            (_within_limits, Filtering.BEFORE_GROUPS),
            (apply_prefixes, Filtering.BEFORE_WILDCARDS),
            (lambda parser, group: adopt(parser, group, self._options(parser)), Filtering.AFTER_MULTIFIELD),
            (across_passages, Filtering.PASSAGES),
            (refuse_operators_in_a_row, Filtering.BEFORE_NEAR),
            (mend_operators, Filtering.AFTER_OPERATORS),
            *(step for piece in self._syntax for step in piece.filters(parser)),
        ]

    def _prefixes(self, parser: QueryParser) -> dict[str, PrefixPlugin]:
        schema = parser.schema or ()
        pieces = (piece for piece in (*self._syntax, *parser.plugins) if isinstance(piece, PrefixPlugin))
        return {p.name: p for p in pieces if isinstance(p, ScopePlugin) or p.name not in schema}

    def _options(self, parser: QueryParser) -> Options:
        fields = SanskritFields(parser) if self._fields is None else self._fields
        stock = _with_plugins(parser, _stock_plugins(parser))
        prefixes = tuple(self._prefixes(parser))
        return Options(fields, prefixes, self._rules, self._scheme, self._likely, self._forgiving, stock)

    def _needs_whole_query(self, parser: QueryParser) -> bool:
        if self._is_inner:
            return False
        names = (*default_fields(parser), *(self._fields or ()))
        declared = (
            name
            for name in (parser.schema.names() if parser.schema else ())
            if name in SanskritFields(parser)
        )
        return self._forgiving or any(has_terms(parser, name) for name in (*names, *declared))

    def _parsers(self, parser: QueryParser) -> Parsers:
        inner = copy.copy(self)
        inner._is_inner = True
        options = self._options(parser)
        stock, forgiving = options.stock.plugins, replace(options, forgiving=True)
        return Parsers(
            ours=_with_plugins(parser, [inner if plugin is self else plugin for plugin in parser.plugins]),
            lenient=_with_plugins(parser, [*stock, AdoptingPlugin(forgiving, sparingly=False)]),
            stock=_with_plugins(parser, [*stock, AdoptingPlugin(forgiving, sparingly=True)]),
            forgiving=self._forgiving,
        )


class SandhiQueryParser(QueryParser):
    """A QueryParser that finds Sanskrit words in every sandhi form.

    `fieldname` is the default field, or a list of them with their `fieldboosts`. The other arguments are
    those of QueryParser and SandhiPlugin. On bad input `parse` raises QueryError, with a line for the user,
    unless it is `forgiving`.
    """

    def __init__(
        self,
        fieldname: str | Sequence[str] | None,
        schema: Schema | None,
        *args: Any,
        fieldboosts: Mapping[str, float] | None = None,
        fields: str | Iterable[str] | None = None,
        rules: RuleSet = "all",
        scheme: str | None = None,
        likely: bool = False,
        scopes: Iterable[str] = (),
        forgiving: bool = False,
        **kwargs: Any,
    ) -> None:
        single = fieldname is None or isinstance(fieldname, str)
        super().__init__(fieldname if single else None, schema, *args, **kwargs)
        if not single:
            self.add_plugin(plugins.MultifieldPlugin(list(fieldname or ()), fieldboosts))
        self.add_plugin(
            SandhiPlugin(fields, rules=rules, scheme=scheme, likely=likely, syntax=(), forgiving=forgiving)
        )
        self.add_plugins(map(ScopePlugin, scopes))
        self._forgiving = forgiving

    def default_set(self) -> list[Any]:
        stock = [piece for piece in super().default_set() if not isinstance(piece, plugins.OperatorsPlugin)]
        return [*stock, EdgeOperatorsPlugin(), *(piece() for piece in _SYNTAX), StrictPlugin()]

    def parse(self, text: str | bytes, normalize: bool = True, debug: bool = False) -> Query:
        # Whoosh would read bytes as Latin-1.
        text = text.decode(errors="surrogateescape") if isinstance(text, bytes) else text
        if self._forgiving and not text:  # no tagger sees it, and StrictPlugin would refuse it
            return NullQuery
        return super().parse(text, normalize=normalize, debug=debug)


def _within_limits(parser: QueryParser, nodes: Any) -> Any:
    depth = terms = 0
    for node in nodes:
        closes = isinstance(node, plugins.GroupPlugin.CloseBracket)
        depth = max(0, depth + isinstance(node, plugins.GroupPlugin.OpenBracket) - closes)
        if depth > MAX_DEPTH:
            raise QueryError(f"A query may nest brackets {MAX_DEPTH} deep. Take some of them out.")
        terms += node.is_text()
    if terms > MAX_TERMS:
        raise QueryError(
            f"A query may have {MAX_TERMS} words and phrases, and this one has {terms}. Split it up."
        )
    return nodes


def _with_plugins(parser: QueryParser, pieces: list[Any]) -> QueryParser:
    twin = copy.copy(parser)
    twin.plugins = pieces
    return twin


def _stock_plugins(parser: QueryParser) -> list[Any]:
    return [
        plugins.OperatorsPlugin() if isinstance(plugin, EdgeOperatorsPlugin) else plugin
        for plugin in parser.plugins
        if not isinstance(plugin, SandhiPlugin | PrefixPlugin | NearPlugin | StrictPlugin)
    ]
