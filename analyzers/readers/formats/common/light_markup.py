"""Taking markup out of a text while every line stays where it is."""

import html
import re
from collections.abc import Callable

from sandhi_index.analyzers.readers.passages.collector import Collector, without_trailing_spaces
from sandhi_index.analyzers.readers.sources.decoding import clean_text

NO_BREAK = "\f"
"""Stands for a line that was taken out, where a blank one would end the passage."""

BREAK = "\x1e"
"""Ends a passage within a line. No decoded text holds it."""

_TAG = re.compile(r"</?([A-Za-z][A-Za-z0-9:-]{0,30})(\s[^<>]{0,2000})?/?>")
_CLOSING_TAG = re.compile(r"</([A-Za-z][A-Za-z0-9:-]{0,30})>")
_BLOCKS = re.compile(r"p|div|li|tr|summary|details|h\d|blockquote|poem|section|hr")
_LINES = ("br", "td", "th", "dd", "dt")
_OFTEN_UNCLOSED = re.compile(
    "a|b|i|u|em|strong|span|font|su[bp]|small|big|center|pre|code|img|audio|source|table|[oud]l|references|wbr"
)
_BOLD = re.compile(r"<(b|strong)(?:\s[^<>]{0,200})?>((?:[^<]|<(?!/?\1[\s>])){1,1000})</\1>", re.I)
_LINE_BREAK = re.compile(r"<br[^<>]{0,20}>", re.I)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,31});")


def blank_out(text: str) -> str:
    """Return what replaces markup inside a passage: its line feeds, marked so that they don't end it."""
    return ("\n" + NO_BREAK) * text.count("\n")


def without_spans(text: str, opening: str, closing: str) -> str:
    """Remove what stands from each match of `opening` to the next of `closing`, in linear time."""
    starts, ends = re.compile(opening, re.I), re.compile(closing, re.I)
    kept = []
    at = 0
    while (start := starts.search(text, at)) and (end := ends.search(text, start.end())):
        alone = text[start.start() - 1 : start.start()] == "\n"
        kept += [text[at : start.start()], NO_BREAK * alone, blank_out(text[start.start() : end.end()])]
        at = end.end()
    return "".join(kept) + text[at:]


def without_groups(text: str, start: str, opener: str, closer: str) -> str:
    """Remove groups in brackets that may nest. `start` is a pattern that ends with a group's first opener."""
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
            kept += [text[at : found.start()], blank_out(text[found.start() : end])]
            at = end
    return "".join(kept) + text[at:]


def marks_sanskrit(text: str) -> bool:
    """Return whether `<s>` holds too much of a text to mean "struck out": it marks Sanskrit or sentences."""
    if text.count("</s>") < 3:
        return False
    rest = without_spans(text, r"<s(?:\s[^<>]{0,500})?>", "</s>")
    return 2 * len(_TAG.sub("", rest)) < len(_TAG.sub("", text))


def without_html(text: str, between_blocks: str = " ") -> str:
    """Remove HTML tags, comments, scripts and deleted text, and put `between_blocks` for a block's tag.

    What is not plainly a tag stays: `<ca>` may be an editor's addition.
    """

    def in_place_of(tag: re.Match[str]) -> str:
        """Return the text that replaces one tag."""
        name = tag[1].lower()
        if _BLOCKS.fullmatch(name) or name in _LINES:
            return (" " if name in _LINES else between_blocks) + blank_out(tag[0])
        is_tag = name in closed or "=" in tag[0] or tag[0].endswith("/>") or _OFTEN_UNCLOSED.fullmatch(name)
        return blank_out(tag[0]) if is_tag else tag[0]

    if "<" in text:
        text = without_spans(text, "<!--", "-->")
        for name in ("script", "style", "del", "s", "strike", "ref", "noinclude"):
            if name == "s" and marks_sanskrit(text):
                continue
            text = without_spans(text, rf"<{name}(?:\s[^<>]{{0,500}})?(?<!/)>", f"</{name}>")
        closed = set(map(str.lower, _CLOSING_TAG.findall(text)))
        text = _TAG.sub(in_place_of, text)
    return text


def bold_texts(source: str) -> list[str]:
    """Return what HTML sets in bold type, with a line for each of its lines."""
    texts = (_TAG.sub("", _LINE_BREAK.sub("\n", found[2])) for found in _BOLD.finditer(source))
    return [unescape_entities(text) for text in texts]


def unescape_entities(text: str) -> str:
    """Replace each HTML entity with its character, without adding a line."""
    if "&" not in text:
        return text
    return clean_text(
        _ENTITY.sub(lambda entity: clean_text(html.unescape(entity[0])).replace("\n", " "), text)
    )


def collect_passages(
    text: str,
    structure: re.Pattern[str],
    heading: Callable[[re.Match[str]], str | None],
    collector: Collector | None = None,
    line: int = 1,
) -> Collector:
    """Add the passages and headings of a text that starts in `line` to a collector, and return that.

    Each match of `structure` ends a passage and is removed. `heading` returns its title if it is a
    heading.
    """
    text = without_trailing_spaces(text)
    collector = collector or Collector()
    at = 0
    for found in structure.finditer(text):
        collector.add_lines(text[at : found.start()], line)
        line += text.count("\n", at, found.start())
        if title := heading(found):
            collector.add_heading(title.replace(BREAK, " "), line)
        line += found[0].count("\n")
        at = found.end()
    collector.add_lines(text[at:], line)
    return collector
