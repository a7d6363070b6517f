"""The query parser, and the plugin that gives its syntax to a host's own parser."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

from whoosh.fields import KEYWORD, TEXT, Schema
from whoosh.qparser import QueryParser, plugins, syntax
from whoosh.query import NullQuery, Query

from sandhi_index.analyzers.scripts.schemes import resolve_scheme
from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import RuleSet
from sandhi_index.plugin import lexing
from sandhi_index.plugin.field_types import is_sandhi_field, sanskrit_tokenizer
from sandhi_index.plugin.nodes import (
    NearGroup,
    ParserOptions,
    SanskritNode,
    group_passages,
    rewrite_operators,
)
from sandhi_index.plugin.stock_parser import (
    has_terms,
    leaves,
    make_searchable,
    query_from,
    stock_query,
    with_stock,
    without_stop_words,
)
from sandhi_index.plugin.syntax import (
    KIND_PLUGINS,
    EdgeOperatorsPlugin,
    FilterPriority,
    Filters,
    NearPlugin,
    PrefixPlugin,
    ScopePlugin,
    StrictPlugin,
    TaggerPriority,
    Taggers,
    apply_prefixes,
    check_adjacent_operators,
)
from sandhi_index.plugin.taggers import AmbiguousWordTagger, PastedTagger, WordTagger
from sandhi_index.query.limits import MAX_DEPTH, MAX_TERMS

# Which of a host's fields hold Sanskrit.


def _default_fields(parser: QueryParser) -> list[str]:
    """Return the fields that a parser searches when a query names none."""
    several = (plugin for plugin in parser.plugins if isinstance(plugin, plugins.MultifieldPlugin))
    return [name for plugin in several for name in plugin.fieldnames] or [parser.fieldname]


class _SanskritFields:
    """The names of a parser's Sanskrit fields, as a container.

    They are the fields declared so in the schema, and the default text fields if none of those is
    declared. The schema is asked for each name, as it may hold patterns such as `*_sa`.
    """

    def __init__(self, parser: QueryParser) -> None:
        self._schema = parser.schema
        self._defaults = _default_fields(parser)

    def __contains__(self, name: object) -> bool:
        """Whether the field is declared Sanskrit, or is a default text field where no default one is."""
        if not self._schema:
            return name in self._defaults
        if _is_declared_sanskrit(self._field(name)):
            return True
        text = TEXT if len(self._defaults) > 1 else (TEXT, KEYWORD)
        if name not in self._defaults or not isinstance(self._field(name), text):
            return False
        return not any(_is_declared_sanskrit(self._field(other)) for other in self._defaults)

    def _field(self, name: object) -> Any:
        """Return the schema's field of this name, or None."""
        return self._schema[name] if name and name in self._schema else None


def _is_declared_sanskrit(field: Any) -> bool:
    """Whether a field is a SandhiField, or a TEXT field with a SanskritAnalyzer."""
    return is_sandhi_field(field) or (isinstance(field, TEXT) and sanskrit_tokenizer(field) is not None)


# Converting the word nodes that Whoosh's own plugins made for a Sanskrit field, or moved to one.


class _ConvertingPlugin(plugins.Plugin):
    """Adds sandhi search to a parser that keeps Whoosh's syntax.

    With `only_if_needed`, it converts only the words under NOT and those in a SandhiField.
    """

    def __init__(self, options: ParserOptions, only_if_needed: bool) -> None:
        self._options = options
        self._only_if_needed = only_if_needed

    def filters(self, parser: QueryParser) -> Filters:
        return [(self._convert, FilterPriority.AFTER_OPERATORS)]

    def _convert(self, parser: QueryParser, group: Any) -> Any:
        """Convert the query's words, unless there are too many, and rewrite its operators."""
        if sum(node.is_text() for node in leaves(group)) <= MAX_TERMS * len(_default_fields(parser)):
            _convert_words(parser, group, self._options, self._only_if_needed)
        elif not all(has_terms(parser, name) for name in _default_fields(parser)):
            raise QueryError(f"A query may have {MAX_TERMS} words and phrases. Split it up.")
        return rewrite_operators(parser, group, everywhere=True)


def _convert_words(
    parser: QueryParser, group: Any, options: ParserOptions, only_if_needed: bool = False
) -> Any:
    """Replace Whoosh's text nodes in Sanskrit fields by SanskritNodes, in place, and return the group.

    With `only_if_needed`, a word that the field's own terms can find is left alone, unless it is under
    NOT.
    """
    for place, node in enumerate(group):
        if isinstance(node, syntax.GroupNode):
            excluded = (isinstance(group, syntax.AndNotGroup) and place) or isinstance(node, syntax.NotGroup)
            _convert_words(parser, node, options, only_if_needed and not excluded)
        elif node.is_text() and not isinstance(node, SanskritNode):
            fieldname = node.fieldname or parser.fieldname
            excluded = isinstance(group, syntax.AndNotGroup) and place
            if fieldname in options.fields and not (
                only_if_needed and not excluded and has_terms(parser, fieldname)
            ):
                group[place] = _convert_node(parser, node, options, fieldname)
    return group


def _convert_node(parser: QueryParser, node: Any, options: ParserOptions, fieldname: str) -> Any:
    """Return the SanskritNode for one of Whoosh's nodes, or that node if only Whoosh can search it."""
    is_prefix = isinstance(node, plugins.PrefixPlugin.PrefixNode)
    is_phrase = isinstance(node, plugins.PhrasePlugin.PhraseNode)
    text = f"{node.text}*" if is_prefix else node.text
    converted = SanskritNode(text, f'"{text}"' if is_phrase else text, options)
    converted.set_range(node.startchar, node.endchar)
    converted.fieldname, converted.boost, converted.original = node.fieldname, node.boost, node
    converted.shared = parser.fieldname is None and options.forgiving
    if (name := lexing.NAME.fullmatch(text)) and parser.schema and name[1] in parser.schema:
        converted.stray_prefix = name[1]
    if is_prefix or isinstance(node, syntax.WordNode | plugins.WildcardPlugin.WildcardNode):
        return converted
    if is_phrase and node.slop == 1:
        return converted
    if has_terms(parser, fieldname):
        return node  # a fuzzy term or a regex, which the field's own terms can answer
    converted.fault = (
        f"{fieldname} can't be searched by likeness or by regex. Use loose:, or the wildcards * and ?."
    )
    return converted


# Parsing a whole query both our way and Whoosh's, so that a host loses no result and can catch errors.


_WORD = re.compile(r"[\w\u0300-\u036f\u0900-\u0963\u0981-\u0d63]+")


@dataclass(frozen=True)
class _ParserVariants:
    """Three variants of a host's parser, and the tagger that hands them the whole text of a query."""

    ours: QueryParser
    lenient: QueryParser
    """With Whoosh's syntax and our words."""
    stock: QueryParser
    """With Whoosh's words too, but for those under NOT and those in a SandhiField."""
    forgiving: bool

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        """Take all the rest of the text as one node."""
        return _WholeQueryNode(self, text[pos:]).set_range(pos, len(text))

    def query(self, text: str) -> Query:
        """Parse a query. If forgiving, fall back on a lenient parse instead of raising."""
        if not self.forgiving:
            return self._parse_strictly(text)
        text = lexing.SURROGATE.sub(" ", text)
        try:
            return self._parse_strictly(text)
        except Exception:  # ours are QueryErrors, but Whoosh's own fields and plugins raise anything
            return self._parse_leniently(text)

    def _parse_strictly(self, text: str) -> Query:
        """Parse with our syntax, and add whatever the stock parser's query would find besides."""
        nodes = QueryParser.process(self.ours, text)
        ours = without_stop_words(query_from(self.ours, nodes)).normalize()
        has_near = _has_near(nodes)
        ours = make_searchable(self.ours, ours, keeps_near=has_near and not self.forgiving)
        # Whoosh would take our prefixes and NEAR for words.
        if has_near or any(getattr(node, "prefix", None) for node in leaves(nodes)):
            return ours
        return with_stock(ours, stock_query(self.stock, text))

    def _parse_leniently(self, text: str) -> Query:
        """Parse with Whoosh's syntax, or failing that as bare words, a query that our syntax refused."""
        ours = stock_query(self.lenient, text)
        # Bare words are the last resort, but never at the cost of a filter that the host has added.
        if ours is None and ":" not in text:
            words = (word.lower() if word.isupper() else word for word in _WORD.findall(text)[:MAX_TERMS])
            ours = stock_query(self.lenient, " ".join(words))
        return with_stock(without_stop_words(ours or NullQuery).normalize(), stock_query(self.stock, text))


class _WholeQueryNode(syntax.SyntaxNode):
    """A syntax node that holds a whole query's text, and parses it when its query is asked for."""

    def __init__(self, parsers: _ParserVariants, text: str) -> None:
        self.parsers = parsers
        self.source = text

    def r(self) -> str:
        return f"sandhi {self.source!r}"

    def query(self, parser: QueryParser) -> Query:
        return self.parsers.query(self.source)


def _has_near(node: Any) -> bool:
    """Whether a syntax tree has a NEAR."""
    return isinstance(node, NearGroup) or (isinstance(node, syntax.GroupNode) and any(map(_has_near, node)))


# The public plugin and parser.


_SYNTAX = (*KIND_PLUGINS, NearPlugin)
# Whoosh's plugins whose signs also occur in printed text, so that they don't show a query to have syntax.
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
        self._scheme = resolve_scheme(scheme) if scheme else None
        self._syntax = [piece() for piece in syntax]

    def taggers(self, parser: QueryParser) -> Taggers:
        """Return our taggers with their priorities, as Whoosh asks of a plugin."""
        if self._needs_whole_query(parser):
            return [(self._parsers(parser), TaggerPriority.WHOLE_QUERY)]
        prefixes = self._prefixes(parser)
        others = (
            p for p in (*parser.plugins, *self._syntax) if not isinstance(p, (SandhiPlugin, *_PUNCTUATION))
        )
        operators = [tagger for plugin in others for tagger, _ in plugin.taggers(parser)]
        words = WordTagger(parser, self._options(parser), _default_fields(parser), prefixes, operators)
        own = [
            (PastedTagger(words), TaggerPriority.PASTED),
            (AmbiguousWordTagger(words), TaggerPriority.CONTESTED_WORDS),
            (words, TaggerPriority.WORDS),
        ]
        return [*own, *(tagger for piece in self._syntax for tagger in piece.taggers(parser))]

    def filters(self, parser: QueryParser) -> Filters:
        """Return our syntax tree filters with their priorities, as Whoosh asks of a plugin."""
        return [
            (_check_limits, FilterPriority.BEFORE_GROUPS),
            (apply_prefixes, FilterPriority.BEFORE_WILDCARDS),
            (
                lambda parser, group: _convert_words(parser, group, self._options(parser)),
                FilterPriority.AFTER_MULTIFIELD,
            ),
            (group_passages, FilterPriority.PASSAGES),
            (check_adjacent_operators, FilterPriority.BEFORE_NEAR),
            (rewrite_operators, FilterPriority.AFTER_OPERATORS),
            *(step for piece in self._syntax for step in piece.filters(parser)),
        ]

    def _prefixes(self, parser: QueryParser) -> dict[str, PrefixPlugin]:
        """Return the parser's prefix plugins by name. A schema's field hides a kind of term so named."""
        schema = parser.schema or ()
        pieces = (piece for piece in (*self._syntax, *parser.plugins) if isinstance(piece, PrefixPlugin))
        return {p.name: p for p in pieces if isinstance(p, ScopePlugin) or p.name not in schema}

    def _options(self, parser: QueryParser) -> ParserOptions:
        """Return this plugin's settings as they apply to one parser."""
        fields = _SanskritFields(parser) if self._fields is None else self._fields
        stock = _with_plugins(parser, _stock_plugins(parser))
        prefixes = tuple(self._prefixes(parser))
        return ParserOptions(
            fields, prefixes, self._rules, self._scheme, self._likely, self._forgiving, stock
        )

    def _needs_whole_query(self, parser: QueryParser) -> bool:
        """Whether a query must be parsed Whoosh's way too: if forgiving, or if a field has terms."""
        if self._is_inner:
            return False
        names = (*_default_fields(parser), *(self._fields or ()))
        declared = (
            name
            for name in (parser.schema.names() if parser.schema else ())
            if name in _SanskritFields(parser)
        )
        return self._forgiving or any(has_terms(parser, name) for name in (*names, *declared))

    def _parsers(self, parser: QueryParser) -> _ParserVariants:
        """Return the variants of the parser that read a whole query."""
        inner = copy.copy(self)
        inner._is_inner = True
        options = self._options(parser)
        stock, forgiving = options.stock.plugins, replace(options, forgiving=True)
        return _ParserVariants(
            ours=_with_plugins(parser, [inner if plugin is self else plugin for plugin in parser.plugins]),
            lenient=_with_plugins(parser, [*stock, _ConvertingPlugin(forgiving, only_if_needed=False)]),
            stock=_with_plugins(parser, [*stock, _ConvertingPlugin(forgiving, only_if_needed=True)]),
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
        """Return Whoosh's default plugins, with our operators in place of its own, and our syntax."""
        stock = [piece for piece in super().default_set() if not isinstance(piece, plugins.OperatorsPlugin)]
        return [*stock, EdgeOperatorsPlugin(), *(piece() for piece in _SYNTAX), StrictPlugin()]

    def parse(self, text: str | bytes, normalize: bool = True, debug: bool = False) -> Query:
        """Return the Whoosh query for a text. Bytes are read as UTF-8."""
        # Whoosh would read bytes as Latin-1.
        text = text.decode(errors="surrogateescape") if isinstance(text, bytes) else text
        if self._forgiving and not text:  # no tagger sees it, and StrictPlugin would refuse it
            return NullQuery
        return super().parse(text, normalize=normalize, debug=debug)


def _check_limits(parser: QueryParser, nodes: Any) -> Any:
    """Raise if a query nests too deeply or has too many words. Otherwise return its nodes."""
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
    """Return a copy of a parser with other plugins."""
    variant = copy.copy(parser)
    variant.plugins = pieces
    return variant


def _stock_plugins(parser: QueryParser) -> list[Any]:
    """Return the plugins that a parser would have without ours."""
    return [
        plugins.OperatorsPlugin() if isinstance(plugin, EdgeOperatorsPlugin) else plugin
        for plugin in parser.plugins
        if not isinstance(plugin, SandhiPlugin | PrefixPlugin | NearPlugin | StrictPlugin)
    ]
