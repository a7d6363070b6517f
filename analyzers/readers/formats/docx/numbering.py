"""The numbers that Word prints before the paragraphs of a list. They are not in the text, but counted."""

import re

from sandhi_index.analyzers.readers.sources.safe_xml import Element

_IN_DIGITS = ("decimal", "decimalZero", "hindiNumbers")


def attribute(element: Element | None, name: str = "val") -> str:
    """Goes by the local name, as the strict and the usual format have different namespaces."""
    if element is None:
        return ""
    return next((str(value) for key, value in element.items() if str(key).endswith("}" + name)), "")


def _number(element: Element | None, name: str = "val", default: int = 0) -> int:
    value = attribute(element, name)
    return int(value) if value.isdecimal() and len(value) < 10 else default


def _by_id(root: Element | None, name: str, key: str) -> dict[str, Element]:
    found = root.iterchildren("{*}" + name) if root is not None else ()
    return {attribute(element, key): element for element in found}


class Numbering:
    """Takes a document's paragraphs in order."""

    def __init__(self, lists: Element | None, styles: Element | None) -> None:
        self._styles = _by_id(styles, "style", "styleId")
        self._lists = _by_id(lists, "num", "numId")
        self._levels = {
            name: {_number(level, "ilvl"): level for level in kind.findall("{*}lvl")[:9]}
            for name, kind in _by_id(lists, "abstractNum", "abstractNumId").items()
        }
        self._counts: dict[str, dict[int, int]] = {}

    def label_of(self, paragraph: Element) -> str:
        """Empty unless the paragraph is numbered in digits."""
        place = paragraph.find("{*}pPr/{*}numPr")
        style = self._styles.get(attribute(paragraph.find("{*}pPr/{*}pStyle")))
        if place is None and style is not None:
            place = style.find("{*}pPr/{*}numPr")
        if place is None:
            return ""
        name, depth = attribute(place.find("{*}numId")), _number(place.find("{*}ilvl"))
        if (own := self._lists.get(name)) is None:
            return ""
        kind = attribute(own.find("{*}abstractNumId"))
        levels = self._levels.get(kind, {})
        if depth not in levels:
            return ""
        # Lists of one kind count on from one another, unless one is told to start again.
        counts = self._counts.setdefault(kind, {})
        for override in own.findall("{*}lvlOverride"):
            if (start := override.find("{*}startOverride")) is not None:
                counts[_number(override, "ilvl")] = _number(start) - 1
            own.remove(override)
        starts = {at: _number(level.find("{*}start"), default=1) for at, level in levels.items()}
        counts[depth] = counts.get(depth, starts[depth] - 1) + 1
        for deeper in [at for at in counts if at > depth]:
            del counts[deeper]
        if attribute(levels[depth].find("{*}numFmt")) not in _IN_DIGITS:
            return ""
        shown = attribute(levels[depth].find("{*}lvlText"))[:60]
        numbers = starts | counts
        return ".".join(str(numbers.get(int(at) - 1, 1)) for at in re.findall("%([1-9])", shown))
