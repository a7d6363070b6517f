"""From a table's rows to its passages."""

import re
from collections.abc import Iterator, Sequence

from sandhi_index.analyzers.readers.format import Content, File
from sandhi_index.analyzers.readers.formats.common.columns import (
    TableRow,
    cell_text,
    is_above_verses,
    is_same_text,
    is_serial,
    join_reference,
    own_name,
    quote_names,
    ref_columns,
    reference_part,
    resolve_columns,
    script_of_cell,
    text_candidates,
    to_letters,
    with_continuations,
    words_in,
)
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.passages.collector import Collector
from sandhi_index.analyzers.readers.passages.modern_languages import is_modern

_VERSE_NUMBER = re.compile(r"(?:[|/।] ?[|/।]|॥) ?\d[\d.-]{0,16} ?(?:[|/।॥]|$)", re.M)
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
"""What a spreadsheet in many languages makes of `2.47`."""
_NAMES_THE_WORK = re.compile("title|work|work title|text name|book|book (?:name|title)|grantha|scripture")


def read_table(file: File, rows: Sequence[TableRow], notes: list[str], unit: str = "line") -> Content:
    """Return a table's passages, from the columns of text and references that are chosen or detected."""
    columns = list(dict.fromkeys(name for row in rows for name in row.cells))
    texts = _text_columns(file, rows, columns, notes)
    rows = [row for row in rows if any(name in row.cells for name in texts)]
    if file.options.ref_column:
        refs = resolve_columns(file.name, file.options.ref_column, columns, "--ref-column")
    else:
        refs = ref_columns(rows, texts)
    notes.insert(0, f"text from {quote_names(texts)}; references from {quote_names(refs) or 'no column'}")
    if others := [name for name in columns if name not in texts and name not in refs]:
        notes.append(f"left out: the columns {quote_names(others)}")

    cells = ["\n".join(cell_text(row.cells[name]) for name in texts if name in row.cells) for row in rows]
    is_numbered = 2 * sum(_VERSE_NUMBER.search(cell) is not None for cell in cells) > len(cells)
    references = list(_references(rows, refs))
    if all(_DECIMAL_COMMA.fullmatch(ref) for ref in references if ref):
        references = [ref.replace(",", ".") for ref in references]
    if not file.options.ref_column and len(refs) == 1 and references[0].isdigit():
        # The id of a row or the number of a chapter must not pass for the number of a verse.
        label = " ".join(words_in(own_name(refs[0]))[:1])
        if is_serial(refs[0]) and is_numbered:
            references = [""] * len(rows)
        elif is_serial(refs[0]) or (is_above_verses(refs[0]) and not is_numbered):
            references = [ref and f"{label} {ref}".strip() for ref in references]
    names_chapters = is_numbered and any(references) and 3 * len(set(references)) <= len(references)

    collector = Collector()
    translations = 0
    before = ("", "")
    for row, cell, ref in zip(rows, cells, references, strict=True):
        text = _sanskrit_text(cell)
        if not text or (ref == before[0] and _is_second_script(before[1], text)):
            translations += 1
            continue
        before = ref, text
        if len(_VERSE_NUMBER.findall(text)) > 1 or names_chapters:
            _add_verses(collector, text, row.line, ref)
        else:
            # The verse's own number may also give its book.
            own = _verse_number(number) if (number := _VERSE_NUMBER.search(text)) else ""
            is_fuller = own.endswith("." + ref) and not file.options.ref_column
            collector.add_whole(text, row.line, own if is_fuller else ref)
    if translations:
        notes.append(f"left out: rows that translate or transcribe another ({translations:,})")
    work, author = _shared_value(rows, _NAMES_THE_WORK), _shared_value(rows, re.compile("author|author name"))
    return Content(collector, work, author, unit=unit, notes=notes, whole_text="")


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
        and 2 * other.length > best.length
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
    for parts in table:
        if any(parts):
            first = next(at for at, part in enumerate(parts) if part)
            above = above[:first] + parts[first:]
        yield join_reference(above) if any(parts) and (above[0] or not needs_first) else ""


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
