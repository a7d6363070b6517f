"""Reads a file of any format into a document, and warns of signs that it was misread."""

import importlib
import pkgutil
import re
from collections.abc import Iterator, Sequence
from functools import cache

from sandhi_index.analyzers.readers import formats as readers
from sandhi_index.analyzers.readers import limits, titles
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.interface import WARNING, Document, ReadOptions, SourcePassage, Unreadable
from sandhi_index.analyzers.readers.passages import language
from sandhi_index.analyzers.readers.passages.citing import FileLayout, cite_passages
from sandhi_index.analyzers.readers.passages.conventions import USERS_PATTERN, Numbering
from sandhi_index.analyzers.readers.passages.language import bare_letters, sanskrit_in
from sandhi_index.analyzers.readers.passages.second_script import is_in_two_scripts, without_second_script
from sandhi_index.analyzers.readers.sources.decoding import why_garbled, why_not_text
from sandhi_index.analyzers.scripts.schemes import AmbiguousScheme, detect_scheme

_EDITION_LENGTH = 400
_MIN_LOST = 1_000
"""Fewer lost characters give no warning, as a page's menus or a short header may outweigh one stanza."""
_MARKUP = re.compile(
    r"\\[A-Za-z]{2,30}[{\[]|\\(?:par|pstart|pend|item|u[0-9a-f]{4})\b|</[A-Za-z][\w:]{0,30}>"
    r"|<[A-Za-z][\w:]{0,30} [\w:-]{1,30}=|&(?:[a-z]{2,8}|#\d{2,6});|\"\w{1,30}\" ?: ?[\"\[{\d]"
    r"|\{\{\w|\b[A-Z][a-z]{2,12}=[A-Z\d]"
)
_LONGEST_COMPARED = 5_000_000
_PROBES = 20
_PROBE_LENGTH = 24


@cache
def formats() -> tuple[Format, ...]:
    """Return the `FORMAT` of each module in formats/, in the order in which they are tried."""
    modules = (found.name for found in pkgutil.iter_modules(readers.__path__, f"{readers.__name__}."))
    known = (module.FORMAT for module in map(importlib.import_module, modules) if hasattr(module, "FORMAT"))
    return tuple(sorted(known, key=lambda found: (found.rank, found.name)))


def read_document(name: str, data: bytes, options: ReadOptions | None = None) -> Document:
    """Read one file into its passages, or raise `Unreadable`."""
    if len(data) > limits.FILE_SIZE:
        raise Unreadable(name, limits.too_large_reason())
    if not data:
        raise Unreadable(name, "is empty. Download or copy it again.")
    file = File(name, data, options or ReadOptions())
    if reason := why_not_text(data, file.suffix):
        raise Unreadable(name, reason)
    format_ = next(found for found in formats() if found.claims(file))
    content = format_.read(file)
    notes = [*([] if content.encoding else file.decoded.notes), *content.notes, *file.left_out.notes()]

    pattern = file.options.ref_pattern
    drafts = content.collector.finish(re.compile(pattern) if pattern else None)
    if content.collector.footnotes:
        notes.append(f"left out: footnotes, glosses and variants ({content.collector.footnotes:,})")
    sample = language.sample_of(drafts)
    if reason := why_garbled(sample or ("" if content.encoding else file.head)):
        raise Unreadable(name, reason)
    scheme = _choose_scheme(name, content, sample, file.options.scheme, notes)
    drafts, english = language.without_english(drafts, scheme, sample)
    drafts, modern = language.without_modern(drafts, sample)
    if foreign := english + modern:
        notes.append(f"left out as not Sanskrit: {foreign:,} line{'s' * (foreign > 1)}")
    if language.is_residue(drafts, english):
        left_out = f" ({'; '.join(notes)})" if notes else ""
        raise Unreadable(
            name,
            f"holds no Sanskrit text{left_out}. If it should, name its scheme with --scheme, "
            "or convert it to Unicode if it needs a special font.",
        )
    drafts, copies = without_second_script(drafts, scheme) if is_in_two_scripts(sample) else (drafts, 0)
    if copies:
        notes.append(f"left out: the same text in a second script ({copies:,})")
    layout = FileLayout(content.line_of, content.unit, content.paged, content.keeps_lines)
    cited = cite_passages(drafts, layout, scheme, content.collector.styles)
    passages = cited.passages
    notes += _misreading_warnings(passages, "" if copies else _whole_text(file, content), sample, scheme)
    notes += _reference_warnings(cited.numbering, pattern)
    return Document(
        work=titles.work_name(content.work, name),
        author=titles.author_name(content.author),
        format=format_.name,
        encoding=content.encoding or file.decoded.encoding,
        scheme=scheme,
        keeps_lines=content.keeps_lines,
        passages=passages,
        notes=tuple(notes),
        edition=titles.one_line(content.edition, _EDITION_LENGTH),
        convention=cited.convention,
    )


def _reference_warnings(numbering: Numbering, pattern: str | None) -> Iterator[str]:
    if pattern and numbering.convention is not USERS_PATTERN:
        yield f"{WARNING}--ref-pattern fits nothing within a line of it, so its references were detected."
    if numbering.jumps_about:
        yield (
            f"{WARNING}its references jump about. Check a hit's place in the file before you cite it, "
            "or say what a reference looks like with --ref-pattern."
        )


def _whole_text(file: File, content: Content) -> str:
    """Return the text of which most should have been kept, or "" if there is none to compare with."""
    if content.whole_text is not None:
        return content.whole_text
    return "" if content.encoding else file.text


def _choose_scheme(name: str, content: Content, sample: str, chosen: str | None, notes: list[str]) -> str:
    """Return the file's scheme: the evident one, else the user's, else the detected one."""
    # One --scheme serves a whole folder, so it must not spoil the files that leave no doubt.
    evident = content.scheme or ("iast" if language.is_iast(sample) else None)
    if evident and chosen and chosen != evident:
        notes.append(f"read as {evident}, which it plainly is, and not as {chosen}")
    if scheme := evident or chosen:
        return scheme
    try:
        return detect_scheme(language.sanskrit_lines(sample), name=name)
    except AmbiguousScheme as error:
        raise Unreadable(name, str(error).removeprefix(name).lstrip(": ")) from None


def _misreading_warnings(
    passages: Sequence[SourcePassage], whole: str, sample: str, scheme: str
) -> Iterator[str]:
    """Yield a warning if most of the text was lost, markup was read as text, or the text stands twice.

    `whole` is the text of which most should have been kept, and `sample` a part of what was.
    """
    kept = sum([len(passage.text) for passage in passages]) if len(whole) > _MIN_LOST else 0
    if len(whole) > 2 * kept + _MIN_LOST and (total := sanskrit_in(whole, scheme)) > 2 * kept + _MIN_LOST:
        yield (
            f"{WARNING}most of its Sanskrit, about {1 - kept / total:.0%}, was left out. "
            "`info` on the file says as what. If that is text, save it as plain text."
        )
    signs = _MARKUP.findall(sample) if sum(map(sample.count, '\\<&"{=')) >= 3 else []
    if len(signs) >= 3 and 400 * len(signs) > len(sample):
        yield f"{WARNING}markup such as {signs[0]} was read as text. Convert the file to TEI or plain text."
    if _is_doubled(passages, sample, scheme):
        yield f"{WARNING}nearly all of its text stands twice, so hits count double. Keep one copy of it."


def _is_doubled(passages: Sequence[SourcePassage], sample: str, scheme: str) -> bool:
    """Return whether nearly all the text stands twice, by counting a few substrings of it.

    A refrain stands many times, so only a count of two or four is taken for a copy.
    """
    whole = "\n".join([passage.text for passage in passages])
    if is_in_two_scripts(sample) or len(whole) < 10_000:  # this costs too much for every long file
        whole = bare_letters(whole[:_LONGEST_COMPARED], scheme)
    starts = range(0, len(whole) - _PROBE_LENGTH, max(len(whole) // (3 * _PROBES), _PROBE_LENGTH // 2))
    probes = [probe for at in starts if "\n" not in (probe := whole[at : at + _PROBE_LENGTH])]
    probes = probes[:: len(probes) // _PROBES + 1]
    others = 0
    for probe in probes:
        others += whole.count(probe) not in (2, 4)
        if 5 * others > len(probes):
            return False
    return len(probes) >= 6
