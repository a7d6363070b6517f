"""From the lines of printed pages to passages that are cited by page."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sandhi_index.analyzers.readers.format import Content
from sandhi_index.analyzers.readers.formats.common.apparatus import is_apparatus
from sandhi_index.analyzers.readers.formats.common.pages import margins, small_type
from sandhi_index.analyzers.readers.formats.common.pages.printed_page import Line, Page
from sandhi_index.analyzers.readers.interface import WARNING
from sandhi_index.analyzers.readers.passages.collector import Collector
from sandhi_index.analyzers.readers.passages.notation import VERSE_END, has_letter
from sandhi_index.analyzers.readers.passages.spacing import ends_in_hyphen
from sandhi_index.analyzers.readers.sources.decoding import clean
from sandhi_index.analyzers.scripts.schemes import is_english

_NOTE_MARK = re.compile(r"[\d*†‡,()\[\] ]+|[a-z]\)? ?|[^\w\u0900-\u0d7f|/-]+")
_STOP = re.compile(r"[|/।॥.?!](?:[ \d.|/।॥]*[|/।॥])?")
_VERSE_STOP = re.compile(r"(?:[|/।] ?[|/।]|॥)(?:[ \d.]*[|/।॥]+)?")
_ENDS_A_VERSE = re.compile(r"(?:[|/।] ?[|/।]|॥)[ \d.|/।॥]*\Z")
_INDIAN = re.compile("[\u0900-\u0d7f]{6}")
_PLAINLY_SANSKRIT = re.compile(r"[।॥|]|\s/|[\u0900-\u0d7f]{12}")
_VOWELS = "aāiīuūṛeo"
_VERSE_LENGTH = 260
"""The most that is taken from each of two pages to keep a verse or a sentence whole."""


@dataclass
class _Block:
    text: str
    size: float
    page: Page
    last_page: Page


def read_pages(
    pages: Sequence[Page],
    unnumbered: str,
    notes: list[str],
    work: str = "",
    author: str = "",
    encoding: str | None = None,
) -> Content:
    """`unnumbered` comes before the position of a page whose printed number is not known: "PDF p. 7"."""
    left_out = {
        "running heads and page numbers": margins.remove_heads(pages),
        "numbers in the margin": sum(map(margins.remove_line_numbers, pages)),
    }
    small = small_type.remove_notes(pages)
    left_out["lines of apparatus and notes in smaller type"] = len(small)
    spacing = margins.line_spacing(pages)
    printed = [block for page in pages for block in _blocks(page, spacing)]
    sanskrit = _without_translation(printed)
    left_out["paragraphs that are not Sanskrit"] = len(printed) - len(sanskrit)
    if _is_mostly_in(small, sanskrit):
        notes.append(
            f"{WARNING}most of its Sanskrit is in small type at the foot of the page, and was left out as "
            "notes. If that is the text, export it as plain text and build from that."
        )
    blocks: list[_Block] = []
    for block in sanskrit:
        # A translation may stand on the facing page.
        if blocks and 0 < block.page.position - blocks[-1].last_page.position <= 2:
            blocks += _bridge(blocks[-1], block)
        blocks += [block] * bool(block.text)

    collector = Collector()
    positions = [1]
    cited = ""
    for block in blocks:
        if (citation := _citation(block, unnumbered)) != cited:
            collector.turn_page(cited := citation)
        collector.add(block.text, len(positions))
        positions += [block.page.position] * (block.text.count("\n") + 1)
    notes += [f"left out: {kind} ({count:,})" for kind, count in left_out.items() if count]
    return Content(
        collector,
        work,
        author,
        encoding=encoding,
        line_of=lambda line: positions[min(line, len(positions) - 1)],
        unit="page",
        notes=notes,
        paged=True,
        whole_text="",
    )


def _is_mostly_in(notes: list[Line], text: list[_Block]) -> bool:
    """A translation may give the original in its footnotes."""
    verses = [line.text for line in notes if _ENDS_A_VERSE.search(line.text[-40:])]
    in_notes = sum(len(verse) for verse in verses if not is_apparatus(verse))
    return in_notes > 2 * sum(len(block.text) for block in text)


def _citation(block: _Block, unnumbered: str) -> str:
    first, last = block.page, block.last_page
    if first.number and last.number:
        return f"p. {first.number}" if first is last else f"pp. {first.number}–{last.number}"
    return f"{unnumbered} " + (
        f"p. {first.position}" if first is last else f"pp. {first.position}–{last.position}"
    )


def _without_translation(blocks: list[_Block]) -> list[_Block]:
    """Line by line, English that is full of names would pass for Sanskrit."""
    latin = [block for block in blocks if not _PLAINLY_SANSKRIT.search(block.text)]
    english = {id(block) for block in latin if is_english(block.text.replace("\n", " "))}
    # Beside a text in an Indian script, even a list of names is English if the type says so.
    if 4 * sum(_INDIAN.search(block.text) is not None for block in blocks) > len(blocks):
        in_english = Counter(block.size for block in latin if id(block) in english)
        in_all = Counter(block.size for block in blocks)
        english |= {id(block) for block in latin if 3 * in_english[block.size] > 2 * in_all[block.size]}
    return [block for block in blocks if id(block) not in english]


def _text_of(line: Line) -> str:
    """Without the small figures and signs that call a footnote."""
    kept = (
        " " * span.text.endswith(" ")
        if span.size < 0.85 * line.size and _NOTE_MARK.fullmatch(span.text)
        else span.text
        for span in line.spans
    )
    return " ".join(clean("".join(kept)).split())


def _blocks(page: Page, spacing: float) -> list[_Block]:
    groups: list[tuple[list[str], float]] = []
    before: Line | None = None
    for line in page.lines:
        if not (text := _text_of(line)):
            continue
        lines = groups[-1][0] if groups else []
        if lines and not has_letter(text) and text[0] in "|/।॥":  # a daṇḍa that did not fit on its line
            lines[-1] += " " + text
        elif before and ends_in_hyphen(lines[-1]) and _is_like(before.size, line.size):
            lines[-1:] = _joined(lines[-1], text).split("\n")
        elif before and not _opens_block(line, before, lines[-1], spacing):
            lines.append(text)
        else:
            groups.append(([text], line.size))
        before = line
    return [_Block("\n".join(lines), size, page, page) for lines, size in groups]


def _is_like(size: float, other: float) -> bool:
    return abs(size - other) <= 0.07 * size


def _opens_block(line: Line, before: Line, text_before: str, spacing: float) -> bool:
    gap = (line.bottom - before.bottom) / (spacing * line.size or 1)
    if not _is_like(line.size, before.size) or text_before.endswith(VERSE_END):
        return True
    # OCR often takes each half of a verse for a paragraph.
    return gap > 1.7 or (line.opens_block and gap > 1.25)


def _joined(before: str, after: str) -> str:
    """Makes a broken word whole, on the line where it begins."""
    if not ends_in_hyphen(before):
        return before + "\n" + after
    word, space, rest = after.partition(" ")
    # Two vowels would read as one.
    hyphen = "-" if before[-2] in _VOWELS and word[:1] in _VOWELS else ""
    return before[:-1] + hyphen + word + ("\n" if has_letter(rest.partition("\n")[0]) else space) + rest


def _bridge(before: _Block, after: _Block) -> list[_Block]:
    """Moves a verse or a sentence that runs over the page into a block of its own, which cites both pages."""
    is_broken = ends_in_hyphen(before.text)
    if not _is_like(before.size, after.size) or _ENDS_A_VERSE.search(before.text[-40:]):
        return []
    offset = max(len(before.text) - _VERSE_LENGTH, 0)
    tail, head = before.text[offset:], after.text[:_VERSE_LENGTH]
    for stop in (_VERSE_STOP, _STOP):
        starts = [0] * (not offset) + [found.end() for found in stop.finditer(tail)]
        end = stop.search(head)
        if starts and end:
            start, until = offset + starts[-1], end.end()
            break
    else:  # no stop is near: a few words keep most phrases whole
        if not is_broken and len(before.text) < 60:
            return []
        start = max(before.text.rfind("\n"), 0)
        until = len(after.text.partition("\n")[0])
    if not has_letter(before.text[start:]):
        return []
    text = _joined(before.text[start:].strip(), after.text[:until])
    before.text, after.text = before.text[:start].strip(), after.text[until:].strip()
    return [_Block(text, before.size, before.page if not start else before.last_page, after.page)]
