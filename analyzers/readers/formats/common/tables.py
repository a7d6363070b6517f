"""From a table's rows to its passages."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from sandhi_index.analyzers.readers.format import Content, File
from sandhi_index.analyzers.readers.formats.common.columns import (
    KEY,
    TableRow,
    are_single_words,
    cell_text,
    is_above_verses,
    is_same_text,
    is_serial,
    join_reference,
    names_a_commentary,
    own_name,
    quote_names,
    ref_columns,
    reference_part,
    resolve_columns,
    script_of_cell,
    segment_numbers,
    text_candidates,
    to_letters,
    with_continuations,
    words_in,
)
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.passages.collector import Collector, ends_in_hyphen
from sandhi_index.analyzers.readers.passages.language import is_modern
from sandhi_index.analyzers.readers.passages.layers import COMMENTARY

_VERSE_NUMBER = re.compile(r"(?:[|/।] ?[|/।]|॥) ?\d[\d.-]{0,16} ?(?:[|/।॥]|$)", re.M)
_FULL_STOP = re.compile(r"(?:[|/।] ?[|/।]|॥)[\d\s.|/।॥-]{0,24}\Z")
_STOP = re.compile(r"[|/।॥…?!.][\d\s)\]\"”’]{0,12}\Z")
_INNER_STOP = re.compile(r"[|/।॥]\s?[^\W\d]")
_LEADING_NUMBER = re.compile(r"\S{0,12}\d\.\d+[a-h]{0,2} ")
_MOST_JOINED = 30
_COPIED_LINES = "lines that translate or transcribe another"
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
"""What a spreadsheet in many languages makes of `2.47`."""
_NAMES_THE_WORK = re.compile("title|work|work title|text name|book|book (?:name|title)|grantha|scripture")


def read_table(file: File, rows: Sequence[TableRow], notes: list[str], unit: str = "line") -> Content:
    """Return a table's passages, from the columns of text and references that are chosen or detected."""
    columns = list(dict.fromkeys(name for row in rows for name in row.cells))
    texts = _text_columns(file, rows, columns, notes)
    unread = "\n".join([cell for row in rows for name, cell in row.cells.items() if name not in texts])
    rows = [row for row in rows if any(name in row.cells for name in texts)]
    if file.options.ref_column:
        refs = resolve_columns(file.name, file.options.ref_column, columns, "--ref-column")
    else:
        refs = ref_columns(rows, texts)
    notes.insert(0, f"text from {quote_names(texts)}; references from {quote_names(refs) or 'no column'}")
    glosses = [name for name in texts if names_a_commentary(name)]
    glosses = glosses if len(glosses) < len(texts) else []
    roots = [name for name in texts if name not in glosses]
    cells = ["\n".join(cell_text(row.cells[name]) for name in roots if name in row.cells) for row in rows]
    are_words = not glosses and are_single_words(cells)
    if others := [name for name in columns if name not in texts and name not in refs]:
        # A column of single words may be labels, with the text in a column whose name misled us.
        is_guess = are_words and not file.options.text_column
        file.left_out.add(f"the columns {quote_names(others)}", unread, 0, doubtful=is_guess)

    is_numbered = 2 * sum(_VERSE_NUMBER.search(cell) is not None for cell in cells) > len(cells)
    references = list(_references(rows, refs))
    if all(_DECIMAL_COMMA.fullmatch(ref) for ref in references if ref):
        references = [ref.replace(",", ".") for ref in references]
    segments = [] if file.options.ref_column else segment_numbers(rows)
    only_counts = not file.options.ref_column and (bool(segments) or all(map(is_serial, refs)))
    if segments:
        references = [f"segment {number}" for number in segments]
    elif not file.options.ref_column and (indexes := _indexes(rows, refs)):
        # The edition's own numbers beat an array's index, which must not pass for them.
        named = [name for name in refs if name not in indexes]
        references = [
            _within(division, cell) if is_numbered else f"key {ref}"
            for cell, ref, division in zip(cells, references, _references(rows, named), strict=True)
        ]
        only_counts = not named
    elif not file.options.ref_column and len(refs) == 1 and references[0].isdigit():
        # The id of a row or the number of a chapter must not pass for the number of a verse.
        label = " ".join(words_in(own_name(refs[0]))[:1])
        if is_serial(refs[0]) and is_numbered:
            references = [""] * len(rows)
        elif is_serial(refs[0]) or (is_above_verses(refs[0]) and not is_numbered):
            references = [ref and f"{label} {ref}".strip() for ref in references]
    names_chapters = is_numbered and any(references) and 3 * len(set(references)) <= len(references)

    collector = Collector()
    before = ("", "")
    kept: list[tuple[str, int, str]] = []
    layers: list[str] = []
    for row, cell, ref in zip(rows, cells, references, strict=True):
        text = _sanskrit_text(cell)
        if not text or (ref == before[0] and _is_second_script(before[1], text)):
            if cell or not glosses:
                file.left_out.add("rows that translate or transcribe another", cell)
        else:
            file.left_out.add_removed(_COPIED_LINES, cell, text)
            before = ref, text
            kept.append((text, row.line, ref))
            layers.append("")
        for name in glosses:
            whole = cell_text(row.get(name))
            if gloss := file.left_out.add_removed(_COPIED_LINES, whole, _sanskrit_text(whole)):
                kept.append((gloss, row.line, ref))
                layers.append(f"{COMMENTARY}:{name}")
    if are_words and all(references) and 3 * len(set(references)) <= len(references):
        notes.append("its rows are words, and those that share a reference were joined")
        kept = [
            (" ".join(text for text, _, _ in words), words[0][1], words[0][2])
            for words in (list(group) for _, group in groupby(kept, key=lambda word: word[2]))
        ]
    elif (
        only_counts and not glosses and _are_lines([text for text, _, _ in kept], are_segments=bool(segments))
    ):
        notes.append("its rows are lines of a running text, and were joined into verses and sentences")
        _add_lines(collector, kept)
        kept = []
    for (text, line, ref), layer in zip(kept, layers, strict=False):
        collector.layer = layer
        if layer:  # the numbers in a commentary are those of its quotations
            collector.add_whole(text, line, ref)
        elif len(_VERSE_NUMBER.findall(text)) > 1 or names_chapters:
            _add_verses(collector, text, line, ref)
        else:
            # The verse's own number may also give its book.
            own = _verse_number(number) if (number := _VERSE_NUMBER.search(text)) else ""
            is_fuller = own.endswith("." + ref) and not file.options.ref_column
            collector.add_whole(text, line, own if is_fuller else ref)
    work, author = _shared_value(rows, _NAMES_THE_WORK), _shared_value(rows, re.compile("author|author name"))
    return Content(collector, work, author, unit=unit, notes=notes)


def _text_columns(file: File, rows: Sequence[TableRow], columns: list[str], notes: list[str]) -> list[str]:
    """Return the columns to read as text, or raise `Unreadable`. Note any other column of Sanskrit."""
    if file.options.text_column:
        return resolve_columns(file.name, file.options.text_column, columns, "--text-column")
    found = text_candidates(rows)
    if not found:
        raise Unreadable(
            file.name,
            f"has no column of Sanskrit text{f' among {quote_names(columns)}' * bool(columns)}. "
            "If one holds it, name that with --text-column.",
        )
    best = found[0]
    texts = with_continuations(best, found[1:], rows)
    # Warn of unread Sanskrit, such as a commentary, or a zero would mislead. But a data set that has a file
    # for each verse would say it hundreds of times.
    unread = [
        other.name
        for other in found
        if other.name not in texts
        and (other.script in (best.script, "iast") or other.rank < -1)
        and (2 * other.length > best.length or (other.is_terse and not other.is_annotated))
        and not (other.is_terse and other.is_annotated)
        and not is_same_text(best.letters, other.letters)
    ]
    texts.sort(key=columns.index)
    if unread:
        both = ",".join([*texts, unread[0]])
        choice = quote_names([both]) if len(both) <= 80 else "with a comma between them"
        notes.append(
            f"{WARNING * (len(rows) > 1)}it has more Sanskrit in {quote_names(unread)}, which was not read. "
            f"To read both, give --text-column {choice}."
        )
    return texts


def _references(rows: Sequence[TableRow], refs: Sequence[str]) -> Iterator[str]:
    """Yield each row's reference. A blank chapter is taken from the rows above, as spreadsheets leave it."""
    above = [""] * len(refs)
    table = [[reference_part(row.get(name)) for name in refs] for row in rows]
    # Without its chapter, verse 9 would pass for a whole reference.
    needs_first = 2 * sum(any(parts[:1]) for parts in table) > len(rows)
    cited: list[str] = []
    for parts in table:
        if cited and not parts[-1] and parts[:-1] == cited:
            yield ""  # prose between verses is cited by them, which is closer than by the chapter
            continue
        if any(parts):
            first = next(at for at, part in enumerate(parts) if part)
            above = above[:first] + parts[first:]
            cited = above[:-1] if above[-1].isdigit() else []
        yield join_reference(above) if any(parts) and (above[0] or not needs_first) else ""


def _indexes(rows: Sequence[TableRow], refs: Sequence[str]) -> list[str]:
    """Return those of some columns that are an array's indexes: keys or ids that always count from 0."""

    def counts_from_zero(name: str) -> bool:
        cells = [row.get(name) for row in rows]
        if cells[0] != "0" or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
            return False
        return all(after == 0 or after >= before for before, after in pairwise(map(int, cells)))

    found = [name for name in refs if (name.endswith(KEY) or is_serial(name)) and counts_from_zero(name)]
    # A chapter 0 is a preface if its verses count from 1.
    return found if found and found[-1] == refs[-1] and not all(map(is_serial, refs)) else []


def _within(division: str, cell: str) -> str:
    """Return the reference of a cell by its own number, within a division unless that number has one."""
    numbers = [_verse_number(number) for number in _VERSE_NUMBER.finditer(cell)]
    if len(numbers) != 1 or not division:
        return division
    return numbers[0] if "." in numbers[0] else join_reference([division, numbers[0]])


def _are_lines(texts: Sequence[str], *, are_segments: bool) -> bool:
    """Return whether rows are half-verses or printed lines, by where their daṇḍas fall."""
    full = [text for text in texts if _FULL_STOP.search(text)]
    unfinished = [text for text in texts if not _STOP.search(text)]
    halves = len(texts) - len(full) - len(unfinished)
    are_whole = 2 * sum(_INNER_STOP.search(text) is not None for text in full) > len(full)
    if len(full) > 1 and not are_whole and 0.6 * len(full) <= halves <= 2 * len(full):
        return True
    broken = sum(ends_in_hyphen(text) or _INNER_STOP.search(text) is not None for text in unfinished)
    has_stops = 7 * len(unfinished) <= 6 * len(texts)
    return has_stops and (are_segments or (5 * broken >= len(texts) and 2 * len(unfinished) > len(texts) > 3))


def _add_lines(collector: Collector, lines: Sequence[tuple[str, int, str]]) -> None:
    """Add lines, each with its place and reference, as whole sentences and verses."""
    sentences: list[list[tuple[str, int, str]]] = []
    is_open = False
    for line in lines:
        if is_open and len(sentences[-1]) < _MOST_JOINED and not _LEADING_NUMBER.match(line[0]):
            sentences[-1].append(line)
        else:
            sentences.append([line])
        is_open = not _STOP.search(line[0])
    passages: list[tuple[str, int, str]] = []
    for sentence in sentences:
        text = "\n".join(text for text, _, _ in sentence)
        is_second_half = _FULL_STOP.search(text) and not _INNER_STOP.search(text)
        if is_second_half and passages and not _FULL_STOP.search(passages[-1][0]):
            passages[-1] = (f"{passages[-1][0]}\n{text}", *passages[-1][1:])
        else:
            passages.append((text, *sentence[0][1:]))
    marked = sum(bool(_VERSE_NUMBER.search(text) or _LEADING_NUMBER.match(text)) for text, _, _ in passages)
    for text, place, ref in passages:
        collector.add(text, place, "" if 5 * marked > len(passages) else ref)


def _add_verses(collector: Collector, text: str, line: int, division: str) -> None:
    """Add each numbered verse of a cell that holds a hymn or a chapter, cited within `division`."""
    at = 0
    for number in _VERSE_NUMBER.finditer(text):
        verse = _verse_number(number)
        # "1.4-6" is a row of three verses, which are 1.4, 1.5 and 1.6.
        outer = division.rpartition(".")[0] if re.search(r"\d[-–]\d+$", division) else division
        ref = verse if "." in verse else join_reference([outer, verse])
        stop = "॥" if script_of_cell(text[at : number.start()]) == "indian" else "||"
        collector.add_whole(f"{text[at : number.start()].lstrip('|/।॥ ').rstrip()} {stop}", line, ref)
        at = number.end()
    collector.add_whole(text[at:].lstrip("|/।॥ "), line, division)


def _verse_number(closing: re.Match[str]) -> str:
    """Return the number in a verse's closing mark: "2.47" for "|| 2.47 ||"."""
    number = reference_part(closing[0].strip("|/।॥ "))
    return number.replace("-", ".") if number.count("-") > 1 else number


def _sanskrit_text(cell: str) -> str:
    """Return a cell without lines of Hindi, and without a copy of the verse in Latin letters."""
    lines = [line for line in cell.split("\n") if not is_modern(line)]
    indian = [line for line in lines if script_of_cell(line) == "indian"]
    latin = [line for line in lines if script_of_cell(line) != "indian"] if indian else []
    if latin and _is_second_script("\n".join(indian), "\n".join(latin)):
        lines = indian
    return "\n".join(lines)


def _is_second_script(first: str, second: str) -> bool:
    """Return whether two texts are the same, one in an Indian script and one in Latin letters."""
    if script_of_cell(first) == script_of_cell(second) or "indian" not in map(
        script_of_cell, (first, second)
    ):
        return False
    return is_same_text(to_letters(first[:400]), to_letters(second[:400]))


def _shared_value(rows: Sequence[TableRow], names: re.Pattern[str]) -> str:
    """Return the value that all rows share in a column with one of these names, or ""."""
    for column in rows[0].columns() if rows else ():
        words = [word for word in words_in(column) if word not in ("meta", "metadata", "info")]
        value = rows[0].get(column)
        is_named = names.fullmatch(" ".join(words)) and not value.isdigit()
        if is_named and all(row.get(column) == value for row in rows):
            return cell_text(value)
    return ""
