"""Pages that hold their text twice, and show one view at a time: plain and rich, or in two scripts.

Hidden text is not left out for being hidden, as a commentary may unfold at a click. It must be a copy.
"""

import re
from collections import defaultdict
from itertools import pairwise

from sandhi_index.analyzers.readers.formats.common.light_markup import without_spans
from sandhi_index.analyzers.readers.formats.html.page import MARKUP, Page, attributes_of, unescaped_html
from sandhi_index.analyzers.readers.passages.language import bare_letters

_OPENING_TAG = re.compile(r"<([A-Za-z][A-Za-z0-9]{0,15})(\s[^<>]{1,500})>")
_HIDDEN = re.compile(r"""\shidden(?![\w-])|aria-hidden=["']?true|display: ?none|visibility: ?hidden""", re.I)
_HIDING_RULE = re.compile(r"[.#]([\w-]{1,60}) ?\{[^{}]{0,300}?display: ?none")
# The style sheet is often another file, so the name of a class must do.
_NAME_OF_A_VIEW = re.compile(
    r"(?:.*[_-])?(?:plain|raw|hidden|hide|none|mobile|print|sr|iast|roman|latn|latin|translit\w*|alt)(?:[_-].*)?"
)
_MOST_NAMES = 20
_MOST_VIEWS = 4
_PROBES, _PROBE_LENGTH = 40, 12

_Spans = list[tuple[int, int]]


def without_second_views(source: str) -> tuple[str, int]:
    """The source with its lines where they were, and how many elements were taken out."""
    count = 0
    views = _views(source)
    for name in list(views)[:_MOST_VIEWS]:
        spans = views.get(name, [])
        edges = [0, *(edge for span in spans for edge in span), len(source)]
        parts = [source[start:end] for start, end in pairwise(edges)]
        if spans and _is_copy(" ".join(parts[1::2]), " ".join(parts[::2])):
            parts[1::2] = ["<!--" + "\n" * part.count("\n") + "-->" for part in parts[1::2]]
            source = "".join(parts)
            count += len(spans)
            views = _views(source)
    return source, count


def visible_text(source: str) -> str:
    for name in ("script", "style", "title"):
        source = without_spans(source, f"<{name}", f"</{name}>")
    return unescaped_html(MARKUP.sub("", source))


def _views(source: str) -> dict[str, _Spans]:
    """The contents of the elements that may be hidden, by what they have in common. The largest is first."""
    hiding = set(_HIDING_RULE.findall(source)) if "display" in source else set()
    page = Page(source)
    views: dict[str, _Spans] = defaultdict(list)
    for tag in _OPENING_TAG.finditer(source):
        found = attributes_of(tag[2])
        names = f"{found.get('class', '')} {found.get('id', '')}".split()
        name = next((name for name in names if name in hiding or _NAME_OF_A_VIEW.fullmatch(name.lower())), "")
        name = "hidden" if _HIDDEN.search(tag[2]) else name
        if (
            not name
            or tag[1].lower() in ("html", "body")
            or (name not in views and len(views) >= _MOST_NAMES)
        ):
            continue
        is_inside = views[name] and tag.start() < views[name][-1][1]
        if not is_inside and (end := page.end_of(tag[1].lower(), tag.end())):
            views[name].append((tag.end(), end))
    return dict(sorted(views.items(), key=lambda view: sum(start - end for start, end in view[1])))


def _is_copy(view: str, rest: str) -> bool:
    letters, others = bare_letters(visible_text(view)), bare_letters(visible_text(rest))
    starts = range(0, len(letters) - _PROBE_LENGTH + 1, len(letters) // _PROBES + 1)
    found = sum(letters[at : at + _PROBE_LENGTH] in others for at in starts)
    return bool(starts) and 10 * found >= 7 * len(starts)
