"""Takes over the words that one of Whoosh's plugins made for a Sanskrit field, or moved to one."""

from typing import Any

from whoosh.qparser import QueryParser, plugins, syntax

from sandhi_index.errors import QueryError
from sandhi_index.plugin.parsing import lexing
from sandhi_index.plugin.parsing.nodes import Options, SanskritNode
from sandhi_index.plugin.parsing.operator_nodes import mend_operators
from sandhi_index.plugin.parsing.sanskrit_fields import default_fields
from sandhi_index.plugin.parsing.stock import has_terms, leaves
from sandhi_index.plugin.syntax import Filtering, Filters
from sandhi_index.query.limits import MAX_TERMS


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
