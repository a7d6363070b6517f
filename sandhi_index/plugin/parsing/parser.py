"""The query parser, and the plugin that gives its syntax to a host's own parser."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, get_args

from whoosh.fields import Schema
from whoosh.qparser import QueryParser, plugins, syntax
from whoosh.query import Query

from sandhi_index.analyzers.scripts.schemes import scheme_named
from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import RuleSet
from sandhi_index.plugin.field import SandhiField
from sandhi_index.plugin.parsing import lexing
from sandhi_index.plugin.parsing.nodes import (
    BreakNode,
    EverythingNode,
    ExcludedGroup,
    Options,
    PassagesGroup,
    SanskritNode,
)
from sandhi_index.plugin.parsing.sanskrit_fields import SanskritFields, default_fields
from sandhi_index.plugin.parsing.taggers import ContestedTagger, PastedTagger, WordTagger
from sandhi_index.plugin.syntax import (
    KIND_PLUGINS,
    Filtering,
    Filters,
    NearPlugin,
    PrefixPlugin,
    ScopePlugin,
    StrictPlugin,
    Taggers,
    Tagging,
    apply_prefixes,
    operators,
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
    """

    def __init__(
        self,
        fields: str | Iterable[str] | None = None,
        *,
        rules: RuleSet = "all",
        scheme: str | None = None,
        likely: bool = False,
        syntax: Iterable[type] = _SYNTAX,
    ) -> None:
        if rules not in get_args(RuleSet):
            raise QueryError(f"There are no rules named {rules!r}. Choose all or paper.")
        self._fields = None if fields is None else frozenset([fields] if isinstance(fields, str) else fields)
        self._rules, self._likely = rules, likely
        self._scheme = scheme_named(scheme) if scheme else None
        self._syntax = [piece() for piece in syntax]

    def taggers(self, parser: QueryParser) -> Taggers:
        prefixes = self._prefixes(parser)
        others = (
            p for p in (*parser.plugins, *self._syntax) if not isinstance(p, (SandhiPlugin, *_PUNCTUATION))
        )
        operators = [tagger for plugin in others for tagger, _ in plugin.taggers(parser)]
        words = WordTagger(parser, self._options(parser), default_fields(parser), prefixes, operators)
        own = [
            (PastedTagger(words), Tagging.MARKERS - 1),
            (ContestedTagger(words), Tagging.CONTESTED_WORDS),
            (words, Tagging.WORDS),
        ]
        return [*own, *(tagger for piece in self._syntax for tagger in piece.taggers(parser))]

    def filters(self, parser: QueryParser) -> Filters:
        return [
            (_within_limits, Filtering.BEFORE_GROUPS),
            (apply_prefixes, Filtering.BEFORE_WILDCARDS),
            (self._adopt, Filtering.AFTER_MULTIFIELD),
            (_across_passages, Filtering.BEFORE_NEAR - 1),
            (refuse_operators_in_a_row, Filtering.BEFORE_NEAR),
            (_mend_operators, Filtering.AFTER_OPERATORS),
            *(step for piece in self._syntax for step in piece.filters(parser)),
        ]

    def _prefixes(self, parser: QueryParser) -> dict[str, PrefixPlugin]:
        schema = parser.schema or ()
        pieces = (piece for piece in (*self._syntax, *parser.plugins) if isinstance(piece, PrefixPlugin))
        return {p.name: p for p in pieces if isinstance(p, ScopePlugin) or p.name not in schema}

    def _options(self, parser: QueryParser) -> Options:
        fields = SanskritFields(parser) if self._fields is None else self._fields
        return Options(fields, tuple(self._prefixes(parser)), self._rules, self._scheme, self._likely)

    def _adopt(self, parser: QueryParser, group: Any) -> Any:
        """Take over the words that another plugin made for a Sanskrit field, or moved to one."""
        for i, node in enumerate(group):
            if isinstance(node, syntax.GroupNode):
                self._adopt(parser, node)
            elif node.is_text() and not isinstance(node, SanskritNode):
                options, fieldname = self._options(parser), node.fieldname or parser.fieldname
                if fieldname in options.fields:
                    group[i] = _adopted(node, options, parser.schema, fieldname)
        return group


class SandhiQueryParser(QueryParser):
    """A QueryParser that finds Sanskrit words in every sandhi form.

    `fieldname` is the default field, or a list of them with their `fieldboosts`. The other arguments are
    those of QueryParser and SandhiPlugin. On bad input `parse` raises QueryError, with a line for the user.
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
        **kwargs: Any,
    ) -> None:
        single = fieldname is None or isinstance(fieldname, str)
        super().__init__(fieldname if single else None, schema, *args, **kwargs)
        if not single:
            self.add_plugin(plugins.MultifieldPlugin(list(fieldname or ()), fieldboosts))
        self.add_plugin(SandhiPlugin(fields, rules=rules, scheme=scheme, likely=likely, syntax=()))
        self.add_plugins(map(ScopePlugin, scopes))

    def default_set(self) -> list[Any]:
        stock = [piece for piece in super().default_set() if not isinstance(piece, plugins.OperatorsPlugin)]
        return [*stock, operators(), *(piece() for piece in _SYNTAX), StrictPlugin()]

    def parse(self, text: str | bytes, normalize: bool = True, debug: bool = False) -> Query:
        # Whoosh would read bytes as Latin-1.
        text = text.decode(errors="surrogateescape") if isinstance(text, bytes) else text
        return super().parse(text, normalize=normalize, debug=debug)


def _adopted(node: Any, options: Options, schema: Schema | None, fieldname: str) -> Any:
    prefix = isinstance(node, plugins.PrefixPlugin.PrefixNode)
    text = f"{node.text}*" if prefix else node.text
    adopted = SanskritNode(text, text, options).set_range(node.startchar, node.endchar)
    adopted.fieldname, adopted.boost = node.fieldname, node.boost
    if (name := lexing.NAME.fullmatch(text)) and schema and name[1] in schema:
        adopted.stray_prefix = name[1]
    if prefix or isinstance(node, syntax.WordNode | plugins.WildcardPlugin.WildcardNode):
        return adopted
    if isinstance(node, plugins.PhrasePlugin.PhraseNode) and node.slop == 1:
        return adopted
    if schema and fieldname in schema and not isinstance(schema[fieldname], SandhiField):
        return node  # a fuzzy term or a regex, which the field's own terms can answer
    adopted.fault = (
        f"{fieldname} can't be searched by likeness or by regex. Use loose:, or the wildcards * and ?."
    )
    return adopted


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


def _across_passages(parser: QueryParser, group: Any) -> Any:
    """Gather each run of words that has a passage's end inside it, and drop the marks of those ends."""
    result = group.empty_copy()
    for is_text, nodes in groupby(
        group, lambda node: not isinstance(node, syntax.Operator | NearPlugin.Marker)
    ):
        run = [
            _across_passages(parser, node) if isinstance(node, syntax.GroupNode) else node for node in nodes
        ]
        breaks = [node for node in run if isinstance(node, BreakNode)]
        parts = [list(part) for ends, part in groupby(run, breaks.__contains__) if not ends]
        if is_text and len(parts) > 1:
            result.append(PassagesGroup(list(map(parser.group, parts)), length=breaks[0].length))
        else:
            result.extend(node for part in parts for node in part)
    return result


def _mend_operators(parser: QueryParser, node: Any) -> Any:
    """Give NOT our meaning. Avoid a bare Every, and AndNot and Require, which return wrong documents."""
    if not isinstance(node, syntax.GroupNode) or not any(isinstance(n, SanskritNode) for n in _leaves(node)):
        return node
    every = plugins.EveryPlugin.EveryNode
    node.nodes = [
        EverythingNode().set_range(n.startchar, n.endchar)
        if isinstance(n, every)
        else _mend_operators(parser, n)
        for n in node
    ]
    if isinstance(node, syntax.NotGroup | syntax.AndNotGroup):
        for leaf in _leaves(node[-1]) if node else ():
            leaf.excluded = True
    if isinstance(node, syntax.NotGroup):
        return ExcludedGroup(node.nodes)
    if isinstance(node, syntax.AndNotGroup):
        return syntax.AndGroup([node[0], ExcludedGroup([node[1]])])
    if isinstance(node, syntax.RequireGroup):
        return syntax.AndGroup(node.nodes)
    return node


def _leaves(node: Any) -> Iterator[Any]:
    if isinstance(node, syntax.GroupNode):
        for child in node:
            yield from _leaves(child)
    else:
        yield node
