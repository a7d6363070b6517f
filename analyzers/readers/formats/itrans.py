"""ITRANS source, as at sanskritdocuments.org: LaTeX around Sanskrit, with `##` between the languages."""

import re

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common.front_matter import fields_by_line, metadata_from
from sandhi_index.analyzers.readers.formats.common.light_markup import (
    NO_BREAK,
    blank_out,
    collect_passages,
    without_groups,
)
from sandhi_index.analyzers.readers.passages.language import is_iast
from sandhi_index.analyzers.readers.passages.notation import has_letter
from sandhi_index.analyzers.scripts.schemes import is_english

_SIGNS = re.compile(
    r"\\(?:engtitle|itxtitle|endtitles)|^#(?:endindian|include=|endwordvowel)|,itrans\]", re.M
)
_SWITCH_AFTER_TEXT = re.compile(r"^##$|[^#\s] ?##(?!#)", re.M)
_COMMENT = re.compile(r"(?<!\\)%.*")
_SWITCH = re.compile(r"#(?:end)?indian\b(?!=)")
_DIRECTIVE = re.compile(
    r"^#[a-z].*|^\\(?:def|let|(?:re)?newcommand|newfont|documentstyle|documentclass|usepackage)\b.*", re.M
)
_VARIANT = re.compile(r"## {0,3}[Vv]ar(?:iation|iant)?[ .:]{0,3}##[^#|\n]{0,200}")
_NOT_TEXT = (
    r"\\(?:footnote(?:text)?|engtitle|begin|end|[vh]space\*?|label|pagenumbering|setlength|setcounter|input"
    r"|(?:this)?pagestyle|(?:text)?color|url|href|includegraphics|markboth|markright)(?:\[[^\[\]\n]{1,80}\])?\{"
)
_COMMAND = re.compile(
    r"\\(?!m\+|(?:(?:sub)*section|chapter|itxtitle)\b)[A-Za-z]{2,40}\*?"
    r"(?: ?=? ?-?[\d.]{1,8}(?:pt|in|[cme]m|ex))?|\\\\"
)
_ESCAPED = re.compile(r"\\([-,%&_()\[\]])|(?<=\d)\\(\.)|\\(\.)(?![A-Za-z])")
_BRACES = re.compile(r"(\{\\m\+?\}|\{\})|[{}]")
_HEADING = re.compile(r"\\(?:(?:sub)*section|chapter|itxtitle)\*?((?:[^\n\\]|\\.){0,200})")


def claims(file: File) -> bool:
    """Return whether the file is named .itx, or has ITRANS's commands or its `##` switches."""
    if file.suffix == ".itx" or _SIGNS.search(file.head):
        return True
    return file.head.isascii() and len(_SWITCH_AFTER_TEXT.findall(file.head)) >= 2


def read(file: File) -> Content:
    """Read the Sanskrit of an ITRANS file, without comments, LaTeX, variants and English."""
    text = _COMMENT.sub(lambda comment: NO_BREAK, _document_body(file.text))
    text = _VARIANT.sub(NO_BREAK, _DIRECTIVE.sub(NO_BREAK, _SWITCH.sub("##", text)))
    text = _sanskrit_parts(
        without_groups(text, _NOT_TEXT, "{", "}"), has_latex=bool(_SIGNS.search(file.head))
    )
    file.left_out.add_removed("comments, LaTeX, and the English between ## marks", file.text, text)
    text = _BRACES.sub(r"\1", _COMMAND.sub("", text))
    collector = collect_passages(_ESCAPED.sub(r"\1\2\3", text), _HEADING, lambda heading: heading[1])
    _, work, author, edition = metadata_from(fields_by_line(file.head))
    return Content(
        collector,
        work,
        author,
        edition,
        keeps_lines=True,
        scheme=None
        if is_iast(text[:20_000]) or not (file.suffix == ".itx" or _SIGNS.search(file.head))
        else "itrans",
    )


def _document_body(text: str) -> str:
    """Return the text without its preamble and whatever follows its end, keeping line numbers."""
    begin = re.search(r"^[ \t]{0,8}\\begin\{document\}", text, re.M)
    start = begin.end() if begin else 0
    end = text.rfind("\\end{document}", start)
    switched = text.count("##", 0, start) % 2 and "##" in _COMMENT.sub("", text[:start])
    return "\n" * text.count("\n", 0, start) + "##" * switched + text[start : end if end >= 0 else None]


def _sanskrit_parts(text: str, *, has_latex: bool) -> str:
    """Return the text with the English side of its `##` switches blanked out."""
    parts = text.split("##")
    if len(parts) == 1:
        return text
    # The program starts in English, but a bare text often uses ## only around its English remarks.
    even, odd = _sanskrit_length(parts[::2]), _sanskrit_length(parts[1::2])
    english = int(even > 10 * odd + 200 if has_latex else even > 2 * odd)
    parts[english::2] = [_blank_english(part) for part in parts[english::2]]
    return "".join(parts)


def _sanskrit_length(parts: list[str]) -> int:
    """Return how many characters near the start of some parts are in lines that are not English."""
    lines = "\n".join(parts)[:20_000].split("\n")
    return sum(len(line) for line in lines if not is_english(line, "itrans"))


def _blank_english(english: str) -> str:
    """Return what replaces an English part: its line feeds, or itself if it has no letters.

    Typists also switch to English for a sign or a number that Devanagari lacks.
    """
    if not has_letter(english):
        return english
    return "\n" * english.count("\n") if "\n\n" in english else " " + blank_out(english)


FORMAT = Format("ITRANS", claims, read, rank=40)
