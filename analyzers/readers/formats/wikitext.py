"""The source of a Wikisource page."""

import re

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common.light_markup import (
    collect_passages,
    unescape_entities,
    without_groups,
    without_html,
)

_SIGNS = re.compile(r"<poem>|\{\{ ?[Hh]eader\b|\[\[(?:वर्गः|Category):")
_LINK = re.compile(r"\[\[(?:([^\[\]|\n]{0,300})\|)?([^\[\]\n]{0,1000})\]\]")
_NOT_TEXT = re.compile(r"[^\s:]{1,30}:")  # a category, a picture, another language's page
# These only lay out their last argument.
_LAYOUT = re.compile(
    r"\{\{(?:c|center|centre|right|left|larger|smaller|x+-larger|bold|b|u|block center|center block)"
    r"\|([^{}]{0,5000})\}\}",
    re.I,
)
_SIGNS_OF_STYLE = re.compile(
    r"'{2,5}|__[A-Z]{3,20}__|^[:;]+|\[https?://[^\[\]\n]{0,500}\]|^\{\|.*|^\|[-}].*", re.M
)
_STRUCTURE = re.compile(r"^={1,6}(?P<heading>[^=\n].*)=$|^-{4,}|^[*#]+ *", re.M)


def claims(file: File) -> bool:
    """Return whether the file is named as wikitext, or has Wikisource's markup."""
    return file.suffix in (".wiki", ".wikitext", ".mediawiki") or _SIGNS.search(file.head) is not None


def read(file: File) -> Content:
    """Read a page's text and headings, without templates, categories and styling."""
    text = without_html(file.text)
    for _ in range(3):
        text = _LAYOUT.sub(r"\1", text)
    text = without_groups(text, r"\{\{", "{{", "}}")
    text = _LINK.sub(lambda link: "" if _NOT_TEXT.match(link[1] or link[2]) else link[2], text)
    text = unescape_entities(_SIGNS_OF_STYLE.sub("", text))
    collector = collect_passages(text, _STRUCTURE, lambda found: (found["heading"] or "").strip("= "))
    work = ", ".join(
        filter(None, (_template_field(file.head, "title"), _template_field(file.head, "section")))
    )
    return Content(collector, work, _template_field(file.head, "author"), keeps_lines=True)


def _template_field(head: str, name: str) -> str:
    """Return the value of a field of the page's header template, or ""."""
    found = re.search(rf"\| {{0,20}}{name} {{0,20}}=((?:\[\[[^\]\n]{{0,200}}\]\]|[^|}}\[\n]){{0,200}})", head)
    return _LINK.sub(r"\2", found[1]).strip(" ./") if found else ""


FORMAT = Format("wikitext", claims, read, rank=60)
