"""The source of a Wikisource page."""

import re

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common.light_markup import (
    blank_out,
    collect_passages,
    unescape_entities,
    without_html,
)
from sandhi_index.analyzers.readers.formats.common.selection import with_selectors
from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.passages.collector import Collector

_SIGNS = re.compile(r"<poem>|\{\{ ?(?:[Hh]eader|ppoem)\b|\[\[(?:वर्गः|Category):")
_LINK = re.compile(r"\[\[(?:([^\[\]|\n]{0,300})\|)?([^\[\]\n]{0,1000})\]\]")
_NOT_SHOWN = re.compile(r" ?(?:category|file|image|media|वर्गः|श्रेणी|चित्रम्|चित्र|सञ्चिका) ?:", re.I)
_ELSEWHERE = re.compile(r"[^\s:]{1,30}:")  # with no label, another language's page
_SIGNS_OF_STYLE = re.compile(
    r"'{2,5}|__[A-Z]{3,20}__|^[:;]+|\[https?://[^\[\]\n]{0,500}\]|^\{\|.*|^\|[-}].*", re.M
)
_NOTE = re.compile(r"<(ref|noinclude)\b[^<>]{0,200}(?<!/)>(.{0,5000}?)</\1>", re.S)
_STRUCTURE = re.compile(r"^={1,6}(?P<heading>[^=\n].*)=$|^-{4,}|^[*#]+ *", re.M)

# A template's definition is on another page. Unless its name says otherwise, it is taken to print the text
# that it is given, as most only lay it out.
_BRACES = re.compile(r"(\{\{|\}\})")
_VERBATIM = re.compile(r"<(poem|nowiki)\b[^<>]{0,200}>(?:[^<]|<(?!/?\1))*</\1>", re.I)
_PRINTS_NO_TEXT = re.compile(
    r".*(?:header|footer|navig|infobox|licen[cs]e|sidenote|footnote|शीर्षक|टिप्पणी).*|(?:cite|pd-|#|defaultsort).*"
    r"|rh|rvh|rf|ref|refn|sfn|efn|note|hws|hyphenated word start|toc.*|aux.*|strike|s|del"
)
_PRINTS_ITS_FIRST = re.compile(r"sic|tooltip|popup note|ruby|abbr")
_PRINTS_ITS_LAST = re.compile(
    r"c|cent(?:er|re)|right|left|(?:x+-)?(?:larg|small)er|bold|[biu]|sc|lang|hwe|hyphenated word end"
    r"|block center|center block"
)
_NAMED = re.compile(r"\s*([\w -]{1,30}?)\s*=")
_NAMES_THE_TEXT = re.compile(
    r"\d+|(?:text|verse|content|quote|sanskrit|sh?loka|line|pada|श्लोकः?|मूलम्) ?\d*", re.I
)
_SETTING = re.compile(r"\s*(?:[!-~]*|[!-~ ]*[:;%][!-~ ]*)\s*")  # sa, 2em, color: red
_AFTER_A_DANDA = re.compile(r"\s*[\d.]*\s*")
_BAR = "\x1f"
"""Stands for a | that parts no arguments. No decoded text holds it."""
_DEEPEST = 40


def claims(file: File) -> bool:
    """Return whether the file is named as wikitext, or has Wikisource's markup."""
    return file.suffix in (".wiki", ".wikitext", ".mediawiki") or _SIGNS.search(file.head) is not None


def read(file: File) -> Content:
    """Read a page's text and headings, without categories, styling and templates that are no text."""
    collector = Collector()
    collect_page(file.text, collector, file.left_out)
    work = ", ".join(filter(None, (header_field(file.head, "title"), header_field(file.head, "section"))))
    return Content(collector, work, header_field(file.head, "author"), keeps_lines=True)


def collect_page(text: str, collector: Collector, left_out: LeftOut, line: int = 1, within: str = "") -> None:
    """Add a page that starts in `line` to a collector. Its headings are cited after the title `within`."""

    def label_of(link: re.Match[str]) -> str:
        """Return what a link shows."""
        if _NOT_SHOWN.match(link[1]) if link[1] else _ELSEWHERE.match(link[2]) or _NOT_SHOWN.match(link[2]):
            left_out.add("categories, pictures and the targets of links", link[0], 0)
            return ""
        if link[1]:
            left_out.add("categories, pictures and the targets of links", link[1], 0)
        return link[2].replace("|", _BAR)

    for _, note in _NOTE.findall(text):
        left_out.add("notes and running heads", note, doubtful=True)
    text = without_html(_VERBATIM.sub(lambda found: _with_plain_bars(found[0]), _LINK.sub(label_of, text)))
    text = _expand_templates(text, left_out).replace(_BAR, "|")
    text = unescape_entities(_SIGNS_OF_STYLE.sub("", text))
    first = len(collector.blocks)
    collect_passages(text, _STRUCTURE, lambda found: (found["heading"] or "").strip("= "), collector, line)
    for block in collector.blocks[first:] if within else ():
        if block.section != within:
            block.section = f"{within}, {block.section}"


def _with_plain_bars(text: str) -> str:
    """Return a poem in which only the | of its own templates part arguments."""
    parts, depth = _BRACES.split(text), 0
    for at, part in enumerate(parts):
        depth = max(depth + (part == "{{") - (part == "}}"), 0)
        parts[at] = part if depth else part.replace("|", _BAR)
    return "".join(parts)


def _expand_templates(text: str, left_out: LeftOut) -> str:
    """Replace each template with what it prints, the inner ones first. One that is never closed stays."""
    levels: list[list[str]] = [[]]
    for part in _BRACES.split(text):
        if part == "{{" and len(levels) < _DEEPEST:
            levels.append([])
        elif part == "}}" and len(levels) > 1:
            printed = _printed_by("".join(levels.pop()), left_out)
            levels[-1].append(printed.replace("|", _BAR))
        else:
            levels[-1].append(part)
    return "{{".join(map("".join, levels))


def _printed_by(template: str, left_out: LeftOut) -> str:
    """Return the text among a template's arguments, on the same lines, and record the rest as left out."""
    head, *arguments = template.split("|")
    name = head.strip().lower().replace("_", " ")
    if name in ("!", "!!"):
        return "|" * len(name) + blank_out(head)
    is_text = not _PRINTS_NO_TEXT.fullmatch(name)
    parts, dropped = [blank_out(head)], [head]
    has_printed = False
    for at, argument in enumerate(arguments):
        named = _NAMED.match(argument)
        value = argument[named.end() :] if named else argument
        if named:
            is_printed = _NAMES_THE_TEXT.fullmatch(named[1]) is not None
        elif _PRINTS_ITS_FIRST.fullmatch(name):
            is_printed = not at
        elif name in ("hwe", "hyphenated word end"):
            is_printed = at == 1
        else:
            is_last = at == len(arguments) - 1 and _PRINTS_ITS_LAST.fullmatch(name) is not None
            follows = has_printed and _AFTER_A_DANDA.fullmatch(value) is not None
            is_printed = is_last or follows or not _SETTING.fullmatch(value)
        if is_text and is_printed:
            # A daṇḍa that was typed as | cuts a verse into arguments.
            parts += [blank_out(named[0]) + " " * has_printed if named else "|" * has_printed, value]
            has_printed = True
        else:
            parts.append(blank_out(argument))
            dropped.append(argument)
    left_out.add("templates' names and settings, headers and notes", "\n".join(dropped), 0, doubtful=True)
    return "".join(parts)


def header_field(head: str, name: str) -> str:
    """Return the value of a field of the page's header template, or ""."""
    found = re.search(rf"\| {{0,20}}{name} {{0,20}}=((?:\[\[[^\]\n]{{0,200}}\]\]|[^|}}\[\n]){{0,200}})", head)
    return _LINK.sub(r"\2", found[1]).strip(" ./") if found else ""


FORMAT = Format("wikitext", claims, with_selectors(read, is_html=True), rank=60)
