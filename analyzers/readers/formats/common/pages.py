"""Turns the lines of printed pages (PDF, ALTO, hOCR) into passages that are cited by page.

`read_pages` removes running heads, line numbers, notes and translations, and then joins the remaining
lines into paragraphs and verses, also across pages.
"""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from sandhi_index.analyzers.readers.format import Content
from sandhi_index.analyzers.readers.interface import WARNING, LeftOut
from sandhi_index.analyzers.readers.passages.collector import Collector, ends_in_hyphen
from sandhi_index.analyzers.readers.passages.notation import VERSE_END, has_letter
from sandhi_index.analyzers.readers.sources.decoding import clean_text
from sandhi_index.analyzers.readers.sources.file_names import stem_of
from sandhi_index.analyzers.scripts.schemes import is_english

_APPARATUS_SIGNS = re.compile(
    r"^[^\[]*\]"  # closes a lemma
    r"|(?<![^\s(\\])(?:em|om|conj|corr|cett|codd?|add|[Ee]d|[Cc]f|v\.l|MSS?|[Mm]ss?)(?:\.|\b(?<=S))"
    r"|[a-zāīūṃḥ°] \\?[A-ZΑ-ω][A-Z\d]{0,3}(?:[ ,;:.]|$)"  # a reading and the siglum of its witness
    r"|°|पाठः|पाठान्तर|pāṭhaḥ|(?<!\S)[क-ङ][.॰०]"
)


def is_apparatus(line: str) -> bool:
    """Return whether a line looks like a critical apparatus: a lemma's bracket, a siglum, "om." and so on."""
    return _APPARATUS_SIGNS.search(line) is not None


# The layout of a page. Distances run to the right and downwards, in any one unit.


WIDE_GAP = 1.5
"""The width, in sizes of type, that no space between two words reaches."""


@dataclass(slots=True)
class Span:
    """Some characters of one size with no wide gap between them. It ends in a space if one follows."""

    text: str
    left: float
    right: float
    size: float


@dataclass(slots=True)
class Line:
    """A printed line: its spans from left to right, and the height at which it stands."""

    spans: list[Span]
    bottom: float
    size: float = 0
    """The size of most of its characters."""
    opens_block: bool = False

    def __post_init__(self) -> None:
        if not self.size:
            sizes: Counter[float] = Counter()
            for span in self.spans:
                sizes[span.size] += len(span.text)
            self.size = max(sizes, key=sizes.__getitem__, default=0)

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans).strip()


@dataclass
class Page:
    """A printed page: its lines, its place in the file and its number."""

    position: int
    """Its place in the file or the scanned book, from 1."""
    lines: list[Line] = field(default_factory=list)
    """In reading order."""
    number: str = ""
    """Its number as printed, if that is known."""
    label: str = ""
    """What the file calls the page. It yields to a number that is printed on it."""


# Running heads, page numbers and line numbers.


_LONE_PAGE_NUMBER = re.compile(
    r"[-–—\[( ]{0,4}(?:(?i:page|p\.|पृष्ठम्|पृ[.॰]) ?)?(\d{1,4})(?: ?(?:of|/) ?\d{1,4})?[-–—\]) ]{0,4}"
)
_ROMAN = re.compile(r"(?=[ivxl])(?:xl|l?x{0,3})(?:ix|iv|v?i{0,3})")
_FIRST_NUMBER = re.compile(r"(\d{1,4})\s")
_LAST_NUMBER = re.compile(r"(?<!(?i:chapter|section))\s(\d{1,4})\Z")
_VERSE_NUMBER = re.compile(r"[|/।॥] ?\d[\d.]{0,12} ?[|/।॥]")
_STOPS = ("|", "/", "।", "॥", "-")
_LINE_NUMBER = re.compile(r"\d{1,4}[RL]?")
_NEARBY = 4
"""A printed page number is trusted if one within this many pages agrees with it."""


@dataclass
class _EdgeLine:
    """A page's highest or lowest line, with the page's index and whether it is set apart from the rest."""

    at: int
    line: Line
    is_apart: bool
    is_top: bool


def _line_spacing(pages: Sequence[Page]) -> float:
    """Return the usual distance between two lines, in sizes of their type."""
    steps = [
        (after.bottom - before.bottom) / after.size
        for page in pages
        for before, after in pairwise(page.lines)
        if after.bottom > before.bottom and after.size == before.size > 0
    ]
    return min(median(steps), 2.2) if steps else 1.3


def _remove_running_heads(pages: Sequence[Page]) -> int:
    """Remove running heads and feet, number the pages by them, and return how many lines were removed."""
    spacing = _line_spacing(pages)
    removed = 0
    for _ in range(2):  # a page's number may stand on a line of its own, beside a head
        for is_top in (False, True):
            edges = [edge for at, page in enumerate(pages) if (edge := _edge_line(at, page, is_top, spacing))]
            numbered = _number_pages(pages, edges)
            for edge in _running_heads(edges, numbered):
                page = pages[edge.at]
                level = [
                    line for line in page.lines if abs(line.bottom - edge.line.bottom) <= edge.line.size / 3
                ]
                page.lines = [line for line in page.lines if not any(line is other for other in level)]
                removed += 1
    _infer_page_numbers(pages)
    return removed


def _edge_line(at: int, page: Page, is_top: bool, spacing: float) -> _EdgeLine | None:
    """Return a page's top or bottom line, or None if it is empty or that line has a verse number."""
    lines = sorted(page.lines, key=lambda line: line.bottom, reverse=not is_top)
    if not lines or _VERSE_NUMBER.search(lines[0].text):
        return None
    line = lines[0]
    level = [other for other in lines if abs(other.bottom - line.bottom) <= line.size / 3]
    below = lines[len(level) :]
    gap = abs(below[0].bottom - line.bottom) if below else 0
    is_apart = bool(below) and (gap > 1.3 * spacing * below[0].size or line.size < 0.93 * below[0].size)
    spans = sorted((span for other in level for span in other.spans), key=lambda span: span.left)
    if len(level) > 1:
        line = Line([Span(span.text + " ", span.left, span.right, span.size) for span in spans], line.bottom)
    return _EdgeLine(at, line, is_apart, is_top)


def _page_number_candidates(edge: _EdgeLine) -> dict[int, bool]:
    """Return each number in a line that may be the page's, and whether it stands clear of any words."""
    spans, text = edge.line.spans, edge.line.text
    if lone := _LONE_PAGE_NUMBER.fullmatch(text):
        return {int(lone[1]): True}
    found = {}
    # OCR may set a head as close to the text as any line, but a head has no daṇḍa.
    is_head = edge.is_apart or (edge.is_top and not any(stop in text for stop in "|/।॥"))
    for number, pair in ((_FIRST_NUMBER.match(text), spans[:2]), (_LAST_NUMBER.search(text), spans[-2:])):
        is_clear = len(pair) == 2 and pair[1].left - pair[0].right > WIDE_GAP * edge.line.size
        # At the foot, a number that begins a line is a footnote's.
        if number and is_head and (is_clear or edge.is_top) and not text.endswith(_STOPS):
            found[int(number[1])] = is_clear and any(span.text.strip() == number[1] for span in pair)
    return found


def _number_pages(pages: Sequence[Page], edges: Sequence[_EdgeLine]) -> set[int]:
    """Number the pages whose printed numbers run in step with their neighbours', and return their indexes."""
    numbers = {edge.at: _page_number_candidates(edge) for edge in edges}
    numbered = set()
    for edge in edges:
        page = pages[edge.at]
        for number, is_clear in numbers[edge.at].items():
            near = range(-_NEARBY, _NEARBY + 1)
            agreeing = sum(number + step in numbers.get(edge.at + step, ()) for step in near if step)
            is_alone = is_clear and (
                (len(pages) <= 2 and edge.is_apart) or str(number) in (page.number, page.label)
            )
            if is_alone or agreeing >= (1 if is_clear or len(pages) <= 3 else 2):
                page.number = page.number or str(number)
                numbered.add(edge.at)
        if edge.is_apart and _ROMAN.fullmatch(edge.line.text):
            page.number = page.number or edge.line.text
            numbered.add(edge.at)
    return numbered


def _running_heads(edges: Sequence[_EdgeLine], numbered: set[int]) -> list[_EdgeLine]:
    """Return the lines that are running heads: they hold the page's number, or stand where heads recur."""

    def words(edge: _EdgeLine) -> str:
        """Return just the letters of a line, which stay the same from page to page in a head."""
        return "".join(filter(str.isalpha, edge.line.text))

    repeats = Counter(map(words, edges))
    may_be = [edge for edge in edges if edge.is_apart or not edge.line.text.endswith(_STOPS)]
    sure = {edge.at for edge in may_be if words(edge) and repeats[words(edge)] > 1} | numbered
    heights = sorted(edge.line.bottom for edge in edges)
    sure_heights = sorted(edge.line.bottom for edge in edges if edge.at in sure)

    def level_with(edge: _EdgeLine, among: list[float]) -> int:
        """Return how many of some sorted heights are level with a line."""
        bottom, reach = edge.line.bottom, edge.line.size / 2
        return bisect_right(among, bottom + reach) - bisect_left(among, bottom - reach)

    return [
        edge
        for edge in edges
        if edge.at in numbered
        or (
            (edge.at in sure or (edge.is_apart and not edge.line.text.endswith(_STOPS)))
            and 2 * level_with(edge, sure_heights) > max(level_with(edge, heights), 2)
        )
    ]


def _infer_page_numbers(pages: Sequence[Page]) -> None:
    """Number the pages that print no number, as a chapter's first, from their labels or neighbours."""
    known = [at for at, page in enumerate(pages) if re.fullmatch(r"\d{1,6}", page.number)]
    for at, page in enumerate(pages):
        if page.number:
            continue
        place = bisect_left(known, at)
        near = known[max(place - 1, 0) : place + 1]
        numbers = {int(pages[other].number) + at - other for other in near}
        is_told = len(numbers) == 1 and (len(near) == 2 or abs(near[0] - at) <= 2) and min(numbers) > 0
        page.number = page.label or (str(min(numbers)) if is_told else "")


def _remove_line_numbers(page: Page) -> int:
    """Remove the line numbers in a page's margin, and return how many there were. Verse numbers stay."""
    words = [span for line in page.lines for span in line.spans if has_letter(span.text[:-1])]
    if not words:
        return 0
    left, right = min(span.left for span in words), max(span.right for span in words)
    size = median(span.size for span in words)
    numbers = [
        (at, span)
        for at, line in enumerate(page.lines)
        for span in line.spans[:1] + line.spans[1:][-1:]
        if _LINE_NUMBER.fullmatch(span.text.strip())
        and (span.right < left - size / 2 or span.left > right + size / 2)
    ]
    values = [int(span.text.strip(" RL")) for _, span in numbers]
    in_fives = all(value % 5 == 0 for value in values)
    is_each_line = len(values) > 3 and 10 * len(values) > 9 * len(page.lines)
    removed = 0
    for at, span in numbers:
        line = page.lines[at]
        if in_fives or is_each_line or span.size < 0.9 * size or _is_within_a_word(page, at, span, right):
            line.spans = [other for other in line.spans if other is not span]
            removed += 1
    page.lines = [line for line in page.lines if line.spans]
    return removed


def _is_within_a_word(page: Page, at: int, number: Span, right: float) -> bool:
    """Return whether a number in the margin interrupts a hyphenated word, and so numbers no verse."""
    line = page.lines[at]
    lowest = line.bottom + (line.size if number.left > right else -line.size) / 2
    near = page.lines[max(at - 3, 0) : at + 3]
    words = [span for other in near if other.bottom < lowest for span in other.spans if has_letter(span.text)]
    return bool(words) and ends_in_hyphen(words[-1].text)


# The apparatus and footnotes. A commentary is in smaller type too, but stays.


_SMALLER = 0.93
_NOTE_NUMBER = re.compile(r"[*†‡]|\(?\d{1,3}[a-f]{0,2}(?:[-–]\d+)?[.)]?\s?[^\d\s.|/।॥]")

_TypeStyle = tuple[float, bool]
"""A size, and whether the script is Indian: a translation and a quotation may share a size."""


def _remove_notes(pages: Sequence[Page]) -> list[Line]:
    """Remove and return the lines in each size of type that is used for notes."""
    letters: Counter[float] = Counter()
    for page in pages:
        for line in page.lines:
            letters[line.size] += len(line.text)
    if len(letters) < 2:
        return []
    least = _SMALLER * _main_text_size(pages, letters)
    in_text = sum(count for size, count in letters.items() if size >= least)
    lines: dict[_TypeStyle, list[Line]] = {}
    at_foot: Counter[_TypeStyle] = Counter()
    above: Counter[_TypeStyle] = Counter()
    for page in pages:
        end = max((line.bottom for line in page.lines if line.size >= least), default=None)
        for line in page.lines:
            if line.size < least:
                lines.setdefault(_style_of(line), []).append(line)
                if end is not None:
                    (at_foot if line.bottom > end else above)[_style_of(line)] += 1
    notes = {
        type_
        for type_, own in lines.items()
        if 2 * sum(is_apparatus(line.text) for line in own) > len(own)
        or (
            at_foot[type_] > 4 * above[type_]
            and (_looks_like_notes(own) or _is_too_short_for_commentary(own, in_text))
        )
    }
    in_notes = sum(len(lines[type_]) for type_ in notes)
    notes |= _styles_within_notes(
        pages, notes, {type_ for type_, own in lines.items() if 2 * len(own) < in_notes}
    )
    for page in pages:
        page.lines = [line for line in page.lines if _style_of(line) not in notes]
    return [line for type_ in notes for line in lines[type_]]


def _style_of(line: Line) -> _TypeStyle:
    """Return a line's size of type, and whether it is in an Indian script."""
    text = line.text
    return line.size, 2 * len(text) < len(text.encode())


def _looks_like_notes(lines: Sequence[Line]) -> bool:
    """Return whether at least a quarter of some lines are apparatus, numbered notes or English."""
    sample = [line.text[:200] for line in lines[:: len(lines) // 100 + 1]]
    signs = sum(bool(is_apparatus(text) or _NOTE_NUMBER.match(text) or is_english(text)) for text in sample)
    return 4 * signs >= len(sample)


def _is_too_short_for_commentary(lines: Sequence[Line], in_text: int) -> bool:
    """Return whether lines in small type are too little for a commentary.

    A commentary is longer than its text, whose length is `in_text`, or at least has daṇḍas.
    """
    letters = sum(len(line.text) for line in lines)
    stops = sum(line.text.endswith(("।", "॥", "|", "/")) for line in lines)
    return letters < in_text and (2 * stops < len(lines) or 10 * letters < in_text)


def _main_text_size(pages: Sequence[Page], letters: Counter[float]) -> float:
    """Return the main text's size of type: the largest that is not just for headings.

    The commonest size would not do, as the notes may be longer than the text.
    """
    running: Counter[float] = Counter()
    for page in pages:
        for before, line in pairwise(page.lines):
            if line.size == before.size:
                running[line.size] += len(before.text) + len(line.text)
        for line in page.lines:
            running[line.size] += len(line.text) * line.text.endswith(("।", "॥", "|", "/"))
    total = letters.total()
    used = Counter(size for page in pages for size in {line.size for line in page.lines})
    sizes = [
        size
        for size, count in letters.items()
        if 4 * count > total
        or (100 * count > total and 2 * running[size] > count and 5 * used[size] > len(pages))
    ]
    return max(sizes or [letters.most_common(1)[0][0]])


def _styles_within_notes(
    pages: Sequence[Page], notes: set[_TypeStyle], small: set[_TypeStyle]
) -> set[_TypeStyle]:
    """Return the `small` styles that mostly stand below a page's first note, as verses quoted in notes do."""
    balance: Counter[_TypeStyle] = Counter()
    for page in pages:
        start = min((line.bottom for line in page.lines if _style_of(line) in notes), default=None)
        for line in page.lines:
            balance[_style_of(line)] += 1 if start is not None and line.bottom > start else -3
    return {type_ for type_ in small if balance[type_] > 0}


# OCR, whose sizes of type are only measured: ALTO, hOCR and the hidden text of a scanned PDF.


_SMALL = 0.86


def parse_measure(value: str | None) -> float:
    """Return a coordinate or a size as a number, or 0 if the file gives none that can be used."""
    return float(value) if value and re.fullmatch(r"\s*\d{1,7}(?:\.\d{0,20})?\s*", value) else 0


def normalise_hyphen(text: str) -> str:
    """Return a line with its final hyphen, which OCR writes in several ways, as a plain one."""
    word = text.rstrip().rstrip("-\u00ad¬⸗‐‑")
    return text if word == text.rstrip() else word + "-"


def page_number_in(head: Sequence[Line]) -> str:
    """Return the page number at either end of a running head or foot, or ""."""
    for line in head:
        if found := re.search(
            r"^[-–—\[( ]*(\d{1,4})(?![\d.,:])|(?<![\d.,:])(\d{1,4})[-–—\]) ]*$", line.text[:200]
        ):
            spans = line.spans[:2] if found[1] else line.spans[-2:]
            if not has_letter(line.text) or spans[-1].left - spans[0].right > WIDE_GAP * line.size:
                return str(int(found[1] or found[2]))
    return ""


def position_from_file_name(pages: Sequence[Page], name: str) -> None:
    """Set the position of a file's only page from the number in its name, if it claims to be the first.

    Libraries keep a file for each page of a book.
    """
    found = re.search(r"(?<!\d)(\d{1,8})(?:[._-](?:alto|hocr|ocr))?$", stem_of(name), re.I)
    if found and len(pages) == 1 and pages[0].position == 1 and 0 < int(found[1]) < 10_000:
        pages[0].position = int(found[1])


def even_out_sizes(pages: Sequence[Page]) -> None:
    """Give all lines one size of type, and notes at a page's foot a smaller one.

    The height that OCR measures depends on a line's letters, so it can't be used as it is.
    """
    usual = median([line.size for page in pages for line in page.lines if line.size] or [1])
    for page in pages:
        if not any(line.bottom for line in page.lines):  # the file gives no positions
            for at, line in enumerate(page.lines):
                line.bottom = 1.3 * usual * at
        start = _start_of_notes(page.lines)
        for at, line in enumerate(page.lines):
            line.size = usual if at < start else 0.8 * usual
            for span in line.spans:
                span.size = line.size


def _start_of_notes(lines: Sequence[Line]) -> int:
    """Return the index of the line where a scanned page's footnotes begin, or the number of lines."""
    for at, (before, line) in enumerate(pairwise(lines), 1):
        may_begin = len(lines) - at < 60 and line.size < before.size and _looks_like_notes([line])
        if may_begin and _looks_like_notes(lines[at:]):
            text = median(other.size for other in lines[max(at - 40, 0) : at])
            if median(other.size for other in lines[at:]) < _SMALL * text and line.size < text:
                return at
    return len(lines)


# From lines to passages.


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
class _PrintedBlock:
    """A paragraph or a verse, with its size of type and the pages where it begins and ends."""

    text: str
    size: float
    page: Page
    last_page: Page


def read_pages(
    pages: Sequence[Page],
    unnumbered: str,
    notes: list[str],
    left_out: LeftOut,
    work: str = "",
    author: str = "",
    encoding: str | None = None,
) -> Content:
    """Return the Sanskrit text of some pages, cited by page, and record in `left_out` what is not.

    `unnumbered` comes before the position of a page whose printed number is not known: "PDF p. 7".
    """
    whole = _text_of(pages)
    heads = _remove_running_heads(pages)
    without_heads = left_out.add_removed("running heads and page numbers", whole, _text_of(pages), heads)
    numbers = sum(map(_remove_line_numbers, pages))
    left_out.add_removed("numbers in the margin", without_heads, _text_of(pages), numbers)
    small = _remove_notes(pages)
    for line in small:
        left_out.add("lines of apparatus and notes in smaller type", line.text)
    spacing = _line_spacing(pages)
    printed = [block for page in pages for block in _group_lines(page, spacing)]
    sanskrit = _without_translation(printed)
    before, after = ("\n".join(block.text for block in some) for some in (printed, sanskrit))
    left_out.add_removed("paragraphs that are not Sanskrit", before, after, len(printed) - len(sanskrit))
    if _is_mostly_in_notes(small, sanskrit):
        notes.append(
            f"{WARNING}most of its Sanskrit is in small type at the foot of the page, and was left out as "
            "notes. If that is the text, export it as plain text and build from that."
        )
    blocks: list[_PrintedBlock] = []
    for block in sanskrit:
        # A translation may stand on the facing page.
        if blocks and 0 < block.page.position - blocks[-1].last_page.position <= 2:
            blocks += _cut_page_spanning_block(blocks[-1], block)
        blocks += [block] * bool(block.text)

    collector = Collector()
    positions = [1]
    cited = ""
    for block in blocks:
        if (citation := _citation(block, unnumbered)) != cited:
            collector.turn_page(cited := citation)
        collector.add(block.text, len(positions))
        positions += [block.page.position] * (block.text.count("\n") + 1)
    return Content(
        collector,
        work,
        author,
        encoding=encoding,
        line_of=lambda line: positions[min(line, len(positions) - 1)],
        unit="page",
        notes=notes,
        paged=True,
    )


def _text_of(pages: Sequence[Page]) -> str:
    """Return the lines that some pages have now."""
    return "\n".join(line.text for page in pages for line in page.lines)


def _is_mostly_in_notes(notes: list[Line], text: list[_PrintedBlock]) -> bool:
    """Return whether the notes hold far more verse than the text, as a translation's notes may."""
    verses = [line.text for line in notes if _ENDS_A_VERSE.search(line.text[-40:])]
    in_notes = sum(len(verse) for verse in verses if not is_apparatus(verse))
    return in_notes > 2 * sum(len(block.text) for block in text)


def _citation(block: _PrintedBlock, unnumbered: str) -> str:
    """Return a block's page reference, such as "p. 7", "pp. 7–8" or "PDF p. 9"."""
    first, last = block.page, block.last_page
    if first.number and last.number:
        return f"p. {first.number}" if first is last else f"pp. {first.number}–{last.number}"
    return f"{unnumbered} " + (
        f"p. {first.position}" if first is last else f"pp. {first.position}–{last.position}"
    )


def _without_translation(blocks: list[_PrintedBlock]) -> list[_PrintedBlock]:
    """Return the blocks that are not English.

    Whole blocks are judged: line by line, English that is full of names would pass for Sanskrit.
    """
    latin = [block for block in blocks if not _PLAINLY_SANSKRIT.search(block.text)]
    english = {id(block) for block in latin if is_english(block.text.replace("\n", " "))}
    # Beside a text in an Indian script, even a list of names is English if the type says so.
    if 4 * sum(_INDIAN.search(block.text) is not None for block in blocks) > len(blocks):
        in_english = Counter(block.size for block in latin if id(block) in english)
        in_all = Counter(block.size for block in blocks)
        english |= {id(block) for block in latin if 3 * in_english[block.size] > 2 * in_all[block.size]}
    return [block for block in blocks if id(block) not in english]


def _line_text(line: Line) -> str:
    """Return a line's text without the small figures and signs that refer to footnotes."""
    kept = (
        " " * span.text.endswith(" ")
        if span.size < 0.85 * line.size and _NOTE_MARK.fullmatch(span.text)
        else span.text
        for span in line.spans
    )
    return " ".join(clean_text("".join(kept)).split())


def _group_lines(page: Page, spacing: float) -> list[_PrintedBlock]:
    """Group a page's lines into paragraphs and verses, and join its hyphenated words."""
    groups: list[tuple[list[str], float]] = []
    before: Line | None = None
    for line in page.lines:
        if not (text := _line_text(line)):
            continue
        lines = groups[-1][0] if groups else []
        if lines and not has_letter(text) and text[0] in "|/।॥":  # a daṇḍa that did not fit on its line
            lines[-1] += " " + text
        elif before and ends_in_hyphen(lines[-1]) and _is_same_size(before.size, line.size):
            lines[-1:] = _join_lines(lines[-1], text).split("\n")
        elif before and not _opens_block(line, before, lines[-1], spacing):
            lines.append(text)
        else:
            groups.append(([text], line.size))
        before = line
    return [_PrintedBlock("\n".join(lines), size, page, page) for lines, size in groups]


def _is_same_size(size: float, other: float) -> bool:
    """Return whether two sizes of type are within 7% of each other."""
    return abs(size - other) <= 0.07 * size


def _opens_block(line: Line, before: Line, text_before: str, spacing: float) -> bool:
    """Return whether a line starts a block: after a verse's end, a change of size or a wide gap."""
    gap = (line.bottom - before.bottom) / (spacing * line.size or 1)
    if not _is_same_size(line.size, before.size) or text_before.endswith(VERSE_END):
        return True
    # OCR often takes each half of a verse for a paragraph.
    return gap > 1.7 or (line.opens_block and gap > 1.25)


def _join_lines(before: str, after: str) -> str:
    """Join two lines. A hyphenated word is made whole on the line where it begins."""
    if not ends_in_hyphen(before):
        return before + "\n" + after
    word, space, rest = after.partition(" ")
    # Two vowels would read as one.
    hyphen = "-" if before[-2] in _VOWELS and word[:1] in _VOWELS else ""
    return before[:-1] + hyphen + word + ("\n" if has_letter(rest.partition("\n")[0]) else space) + rest


def _cut_page_spanning_block(before: _PrintedBlock, after: _PrintedBlock) -> list[_PrintedBlock]:
    """Cut a verse or a sentence that runs over the page out of both blocks, and return it as its own.

    That block cites both pages. The list is empty if nothing runs over.
    """
    is_broken = ends_in_hyphen(before.text)
    if not _is_same_size(before.size, after.size) or _ENDS_A_VERSE.search(before.text[-40:]):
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
    text = _join_lines(before.text[start:].strip(), after.text[:until])
    before.text, after.text = before.text[:start].strip(), after.text[until:].strip()
    return [_PrintedBlock(text, before.size, before.page if not start else before.last_page, after.page)]
