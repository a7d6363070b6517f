"""Takes the elements that the user's CSS selectors name out of XML or HTML, and leaves every line in place.

The selectors run on an outline: a tree of the source's tags under their bare names in lower case. So
namespaces and prefixes don't matter, and every reader goes on to read the source in its own way.
"""

import html
import re
from collections import Counter
from functools import lru_cache

import cssselect
from lxml import etree

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.sources.safe_xml import Element
from sandhi_index.errors import SandhiIndexError

_IN_A_SELECTOR = re.compile(
    r"""\[\s*(?:[\w*-]+(?:\\?:|\|(?!=)))?(?P<name>[\w-]+)\s*"""
    r"""(?:(?P<test>[~|^$*!]?=)\s*(?P<value>"[^"]*"|'[^']*'|[^\]"']*?))?\s*\]"""
    r"""|(?P<quoted>"[^"]*"|'[^']*')|(?<![\w.#-])[\w*-]+(?:\\:|\|)"""
)
_MARKUP = re.compile(
    r"<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)"
    r"""|(/?)([^\W\d][^\s/<>]*)((?:[^<>=]+|=\s*(?:"[^"]*"|'[^']*')?)*)(>?))""",
    re.S,
)
_ATTRIBUTE = re.compile(r"""([^\s=/"']+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?""")
_NO_NAME = re.compile(r"^.*:|[^a-z0-9_-]")
_NO_TEXT = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")
_VOID = frozenset({"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "wbr"})
_CELLS = ("td", "th")
_ENDS_UNCLOSED = {
    **dict.fromkeys(("p", "div", "ul", "ol", "dl", "table", "blockquote", "pre", "hr", "section"), ("p",)),
    **{f"h{level}": ("p",) for level in range(1, 7)},
    **dict.fromkeys(("dd", "dt"), ("p", "dd", "dt")),
    **dict.fromkeys(_CELLS, ("p", *_CELLS)),
    "li": ("p", "li"),
    "tr": ("p", "tr", *_CELLS),
    "body": ("head",),
}
"""The open elements that each HTML tag closes."""


def reason_for(selector: str) -> str:
    """Return the reason under which a selector's elements are recorded as left out."""
    return f"{selector}, as chosen"


def _without_prefix(part: re.Match[str]) -> str:
    """Return a part of a selector without its namespace, and with an attribute's value in quotes."""
    if not part["test"]:
        return f"[{part['name']}]" if part["name"] else part["quoted"] or ""
    value = part["value"] if part["value"].startswith(("'", '"')) else f'"{part["value"]}"'
    return f"[{part['name']}{part['test']}{value}]"


@lru_cache(maxsize=64)
def compile_selector(selector: str) -> etree.XPath:
    """Return the XPath that finds a CSS selector's elements in an outline, or raise if it is no selector."""
    try:
        plain = _IN_A_SELECTOR.sub(_without_prefix, selector)
        path = etree.XPath(cssselect.HTMLTranslator().css_to_xpath(plain, prefix="descendant::"))
        path(etree.Element("trial"))
    except (cssselect.SelectorError, etree.XPathError, ValueError, RecursionError) as error:
        raise SandhiIndexError(
            f"--leave-out {selector!r:.80} is not a CSS selector that can be used ({error!s:.100}). "
            "Write one such as note, span.gloss or 'lg[source=other]'."
        ) from None
    return path


def without_selected(
    source: str, selectors: tuple[str, ...] | None, left_out: LeftOut, *, is_html: bool
) -> str:
    """Return a source with a comment in place of each selected element, and record those in `left_out`."""
    if not selectors:
        return source
    outline, places = _outline(source, is_html)
    chosen: dict[Element, str] = {}
    for selector in selectors:
        if found := list(compile_selector(selector)(outline)):
            left_out.add(reason_for(selector), "", len(found))
            chosen |= dict.fromkeys(found, selector)
    kept, at = [], 0
    for element in sorted(chosen, key=places.__getitem__):
        start, inner_start, inner_end, end = places[element]
        # An emptied block still parts the text around it, and XML needs its root.
        if inner_start < inner_end and (is_html or element.getparent() is outline):
            start, end = inner_start, inner_end
        if start >= at:
            left_out.add(reason_for(chosen[element]), source[start:end], 0)
            kept += [source[at:start], "<!--", "\n" * source.count("\n", start, end), "-->"]
            at = end
    return "".join(kept) + source[at:]


def _outline(source: str, is_html: bool) -> tuple[Element, dict[Element, list[int]]]:
    """Return a tree of a source's tags, and the offsets of each element's start, content and end."""
    root = etree.Element("outline")
    places: dict[Element, list[int]] = {}
    stack = [root]
    counts: Counter[object] = Counter()

    def close(inner_end: int, end: int) -> None:
        counts[stack[-1].tag] -= 1
        places[stack.pop()][2:] = inner_end, end

    at = 0
    while tag := _MARKUP.search(source, at):
        start, at = tag.span()
        if not tag[4]:
            continue
        name = _bare_name(tag[2])
        if tag[1]:
            while counts[name] and stack[-1].tag != name:
                close(start, start)
            if counts[name]:
                close(start, at)
            continue
        while len(stack) > 4 * limits.XML_DEPTH or (
            is_html and stack[-1].tag in _ENDS_UNCLOSED.get(name, ())
        ):
            close(start, start)
        element = etree.SubElement(stack[-1], name)
        for key, *value in _ATTRIBUTE.findall(tag[3].removesuffix("/")):
            element.set(_bare_name(key), _NO_TEXT.sub("", html.unescape("".join(value))))
        places[element] = [start, at, at, at]
        if not (tag[3].endswith("/") or (is_html and name in _VOID)):
            stack.append(element)
            counts[name] += 1
            if is_html and name in ("script", "style"):
                code_end = re.compile(f"</{name}|\\Z", re.I).search(source, at)
                at = code_end.start() if code_end else at
    while len(stack) > 1:
        close(len(source), len(source))
    return root, places


def _bare_name(name: str) -> str:
    """Return the name of a tag or an attribute in lower case, without its prefix."""
    bare = _NO_NAME.sub("", name[:200].lower())
    return bare if bare[:1].isalpha() else "_" + bare
