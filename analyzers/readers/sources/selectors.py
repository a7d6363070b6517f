"""Finds the elements of XML or HTML that the user's CSS selectors name."""

from functools import lru_cache

import cssselect
from cssselect.parser import Attrib, Element
from cssselect.xpath import XPathExpr
from lxml import etree

from sandhi_index.errors import SandhiIndexError


class _AnyNamespace(cssselect.GenericTranslator):
    """Translates a selector so that a name fits in any namespace, with any prefix and in either case."""

    def xpath_element(self, selector: Element) -> XPathExpr:
        path = self.xpathexpr_cls(element="*")
        return path.add_condition(self._is_named(selector.element)) if selector.element else path

    def xpath_attrib(self, selector: Attrib) -> XPathExpr:
        compare = getattr(self, f"xpath_attrib_{self.attribute_operator_mapping[selector.operator]}")
        value = selector.value and selector.value.value
        path: XPathExpr = compare(self.xpath(selector.selector), self._attribute(selector.attrib), value)
        return path

    def xpath_hash(self, id_selector: cssselect.parser.Hash) -> XPathExpr:
        return self.xpath_attrib_equals(
            self.xpath(id_selector.selector), self._attribute("id"), id_selector.id
        )

    def _attribute(self, name: str) -> str:
        return f"@*[{self._is_named(name)}]"

    def _is_named(self, name: str) -> str:
        """Return the XPath test for a name. HTML's parser leaves a prefix in the name, as in `epub:type`."""
        bare = name.rpartition(":")[2].lower()
        own = f"translate(local-name(), {self.xpath_literal(bare.upper())}, {self.xpath_literal(bare)})"
        return (
            f"{own} = {self.xpath_literal(bare)} or substring-after({own}, ':') = {self.xpath_literal(bare)}"
        )


@lru_cache(maxsize=64)
def compile_selector(selector: str) -> etree.XPath:
    """Return the XPath that finds a CSS selector's elements, or raise if it is no selector."""
    try:
        path = etree.XPath(_AnyNamespace().css_to_xpath(selector))
        path(etree.Element("trial"))
    except (cssselect.SelectorError, etree.XPathError, ValueError, RecursionError) as error:
        raise SandhiIndexError(
            f"--leave-out {selector!r:.80} is not a CSS selector that can be used ({error!s:.100}). "
            "Write one such as note, span.gloss or 'lg[source=other]'. Leave out a prefix such as xml:, "
            "and put a value that is no plain word in quotes."
        ) from None
    return path
