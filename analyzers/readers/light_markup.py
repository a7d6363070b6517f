"""Taking markup out of a text while every line stays where it is."""

import html
import re
from collections.abc import Callable

from sandhi_index.analyzers.readers.collector import Collector, without_trailing_spaces
from sandhi_index.analyzers.readers.decoding import clean

NO_BREAK = "\f"
"""Stands for a line that was taken out, where a blank one would end the passage."""

_TAG = re.compile(
    r"</?(?:(br|p|div|li|tr|td|th|summary|details|h[1-6]|blockquote|poem|section|hr|dd|dt)|a|b|i|u|em|strong|span|font"
    r"|su[bp]|small|big|center|pre|code|mark|img|audio|video|source|iframe|table|tbody|thead|[oud]l|ins|cite|q"
    r"|figure|figcaption|nowiki|onlyinclude|includeonly|pages|references|ref|wbr)(?:\s[^<>]{0,2000})?/?>",
    re.I,
)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,31});")


def line_feeds(text: str) -> str:
    """What is left of something taken out of the middle of a passage."""
    return ("\n" + NO_BREAK) * text.count("\n")


def without_spans(text: str, opening: str, closing: str) -> str:
    """Takes out what stands from each match of one pattern to the next of the other, in linear time."""
    starts, ends = re.compile(opening, re.I), re.compile(closing, re.I)
    kept = []
    at = 0
    while (start := starts.search(text, at)) and (end := ends.search(text, start.end())):
        alone = text[start.start() - 1 : start.start()] == "\n"
        kept += [text[at : start.start()], NO_BREAK * alone, line_feeds(text[start.start() : end.end()])]
        at = end.end()
    return "".join(kept) + text[at:]


def without_groups(text: str, start: str, opener: str, closer: str) -> str:
    """Like `without_spans`, for brackets that nest. `start` is a pattern that ends with the first opener."""
    starts, brackets = re.compile(start), re.compile(f"{re.escape(opener)}|{re.escape(closer)}")
    closed_at, waiting = {}, []
    for bracket in brackets.finditer(text) if starts.search(text) else ():
        if bracket[0] == opener:
            waiting.append(bracket.end())
        elif waiting:
            closed_at[waiting.pop()] = bracket.end()
    kept = []
    at = 0
    for found in starts.finditer(text):
        if found.start() >= at and (end := closed_at.get(found.end())):
            kept += [text[at : found.start()], line_feeds(text[found.start() : end])]
            at = end
    return "".join(kept) + text[at:]


def without_html(text: str) -> str:
    """Only HTML's own tags go: `<ca>` may be an editor's addition."""
    if "<" in text:
        text = without_spans(text, "<!--", "-->")
        for name in ("script", "style", "del", "s", "strike", "ref", "noinclude"):
            text = without_spans(text, rf"<{name}(?:\s[^<>]{{0,500}})?(?<!/)>", f"</{name}>")
        text = _TAG.sub(lambda tag: (" " if tag[1] else "") + line_feeds(tag[0]), text)
    return text


def unescaped(text: str) -> str:
    if "&" not in text:
        return text
    return clean(_ENTITY.sub(lambda entity: clean(html.unescape(entity[0])).replace("\n", " "), text))


def collect(
    text: str, structure: re.Pattern[str], heading: Callable[[re.Match[str]], str | None]
) -> Collector:
    """Each match of `structure` ends a passage and is taken out; `heading` gives its text if it is one."""
    text = without_trailing_spaces(text)
    collector = Collector()
    at, line = 0, 1
    for found in structure.finditer(text):
        collector.add_lines(text[at : found.start()], line)
        line += text.count("\n", at, found.start())
        if title := heading(found):
            collector.add_heading(title, line)
        line += found[0].count("\n")
        at = found.end()
    collector.add_lines(text[at:], line)
    return collector
