"""Markdown, with or without front matter."""

import re
from collections import Counter

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common import gretil
from sandhi_index.analyzers.readers.formats.common.front_matter import read_front_matter
from sandhi_index.analyzers.readers.formats.common.light_markup import (
    BREAK,
    blank_out,
    bold_texts,
    collect_passages,
    unescape_entities,
    without_html,
    without_spans,
)
from sandhi_index.analyzers.readers.formats.common.selection import with_selectors
from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.passages.language import bare_letters
from sandhi_index.analyzers.readers.passages.layers import commentary_named

_SUFFIXES = (".md", ".markdown", ".mdown", ".mkd", ".mdx")
_SUMMARY = re.compile(r"<summary>([^<>\n]{1,60})</summary>")
_STRONG = re.compile(r"\*\*(?=\S)([^*]{1,1000})\*\*")
_FOOTNOTE = re.compile(r"^ {0,3}\[\^[^\[\]\n]{1,50}\]:.*(?:\n+(?: {4}|\t).*)*", re.M)
_TARGET = r"\((?:[^()\n]|\([^()\n]{0,200}\)){0,2000}\)"

# A row: a string without which it can't match, and a pattern. A match is replaced by its first group.
_INLINE = tuple(
    (sign, re.compile(pattern, re.M))
    for sign, pattern in (
        ("{Loading}", r"(?:\.\.\.|…)\{Loading\}(?:\.\.\.|…)()"),
        ("```", r"^ {0,3}```.*()"),
        ("~~~", r"^ {0,3}~~~.*()"),
        ("[^", _FOOTNOTE.pattern + "()"),
        ("[^", r"\[\^[^\[\]\n]{1,50}\]()"),
        (
            "]:",
            r"^ {0,3}\[[^\[\]\n]{1,200}\]: {0,8}[<#/.a-z][!-~]*[./#][!-~]*(?: \".*)?$()",
        ),  # a link's address
        ("![", rf"!\[[^\[\]\n]{{0,500}}\]{_TARGET}()"),
        ("](", rf"\[([^\[\]\n]{{0,2000}})\]{_TARGET}"),
        ("://", r"<?https?://[!-~]+()"),
        ("{#", r"\{#[^{}\n]{1,100}\}()"),
        ("~~", r"~~[^~\n]{1,2000}~~()"),  # struck out
        (">", r"^(?: {0,3}> ?)+()"),
        ("*", r"(?<![\d\\*])\*{1,3}(?![ \t*])()|(?<=[^\s\d\\*])\*{1,3}|\*\*"),
        ("_", r"(?<![^\s(\[])_{1,3}(?=[^\s_])()|(?<=[^\s_\\])_{1,3}(?![^\s)\].,;:|।॥])"),
        ("`", r"(?<!\\)`()"),
        ("\\", r"\\(?:([|*_\[\]()#+!<>-])| {0,8}$)"),
    )
)
_STRUCTURE = re.compile(
    r"^ {0,3}#{1,6}[ \t]+(?P<atx>.*)"
    r"|(?:\A|(?<=\n\n))(?P<setext>[^\n]{1,200})\n {0,3}(?:={3,}|-{3,})$"
    r"|^ {0,3}(?:[-*_=] ?){3,200}$"
    r"|^ {0,16}[-*+] +(?=\S)"
    f"|{BREAK}",
    re.M,
)


def read(file: File) -> Content:
    """Read a Markdown file's text and headings, without front matter, markup, footnotes and glosses."""
    start, work, author, edition = read_front_matter(file.text)
    if not start and (start := gretil.header_end(file.text)):
        edition = gretil.edition_in(file.text[:start])
    text = "\n" * file.text.count("\n", 0, start) + file.text[start:]
    left_out = file.left_out
    if start:
        left_out.add("the front matter", file.text[:start], 0)
    if glosses := text.count("+++("):
        rest = without_spans(text, r"\+\+\+\(", r"\)\+\+\+")
        text = left_out.add_removed("an editor's glosses in +++( )+++", text, rest, glosses)
    bold = bold_texts(text) + _STRONG.findall(text)
    layers = _folded_commentaries(text)
    if "<details" in text:
        text = _without_folded_copies(text, left_out)
    text = without_html(without_spans(text, r"\{\{[<%]", r"[>%]\}\}"), BREAK)
    for note in _FOOTNOTE.findall(text):
        left_out.add("footnotes", note, doubtful=True)
    for sign, pattern in _INLINE:
        if sign in text:
            text = pattern.sub(lambda found: found[1] or blank_out(found[0]), text)
    collector = collect_passages(
        unescape_entities(text), _STRUCTURE, lambda found: (found["atx"] or found["setext"] or "").strip("# ")
    )
    collector.emphasised = bold
    for block in collector.blocks if layers else ():
        block.layer = layers.get(block.line, "")
    return Content(collector, work, author, edition, keeps_lines=True)


def _folded_commentaries(text: str) -> dict[int, str]:
    """Return the layer of each line in a `details` whose summary names a commentary."""
    layers: dict[int, str] = {}
    line = 1
    for part in re.split("(?=<details)", text):
        inside, end, _ = part.partition("</details>")
        summary = _SUMMARY.search(inside) if end else None
        if summary and (layer := commentary_named(summary[1])):
            layers |= dict.fromkeys(range(line, line + inside.count("\n") + 1), layer)
        line += part.count("\n")
    return layers


def _without_folded_copies(text: str, left_out: LeftOut) -> str:
    """Return the text without each `details` that repeats the one before it.

    Some sites give each verse twice, as edited and as found, under labels that recur.
    """
    labels = Counter(_SUMMARY.findall(text))
    rest = _SUMMARY.sub(lambda summary: "" if labels[summary[1]] > 1 else summary[0], text)
    text = left_out.add_removed("labels that recur", text, rest)
    parts = []
    shown = ""
    for part in re.split("(?=<details)", text):
        inside, end, rest = part.partition("</details>")
        letters = bare_letters(without_html(inside)) if end else ""
        if letters and letters == shown:
            part = "\n" * inside.count("\n") + rest
            left_out.add("folded copies of the text", inside)
        shown = letters
        parts.append(part)
    return "".join(parts)


FORMAT = Format(
    "Markdown", lambda file: file.suffix in _SUFFIXES, with_selectors(read, is_html=True), rank=15
)
