"""The query parser, and the plugin that gives its syntax to a host's own parser."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from whoosh.fields import Schema
from whoosh.qparser import QueryParser, plugins
from whoosh.query import NullQuery, Query

from sandhi_index.analyzers.scripts.schemes import scheme_named
from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import RuleSet
from sandhi_index.plugin.parsing.adoption import AdoptingPlugin, adopt
from sandhi_index.plugin.parsing.nodes import Options
from sandhi_index.plugin.parsing.operator_nodes import across_passages, mend_operators
from sandhi_index.plugin.parsing.sanskrit_fields import SanskritFields, default_fields
from sandhi_index.plugin.parsing.stock import has_terms
from sandhi_index.plugin.parsing.taggers import ContestedTagger, PastedTagger, WordTagger
from sandhi_index.plugin.parsing.whole_query import Parsers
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
from sandhi_index.query.limits import MAX_DEPTH, MAX_TERMS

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
