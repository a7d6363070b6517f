"""Reads a file of any format into a document, and warns of signs that it was misread."""

import importlib
import pkgutil
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from pathlib import PurePath

from sandhi_index.analyzers.readers import formats as readers
from sandhi_index.analyzers.readers import limits, proofreading, titles
from sandhi_index.analyzers.readers.accounting import Account, Words
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.interface import WARNING, Document, ReadOptions, SourcePassage, Unreadable
from sandhi_index.analyzers.readers.passages import language
from sandhi_index.analyzers.readers.passages.citing import FileLayout, cite_passages
from sandhi_index.analyzers.readers.passages.conventions import USERS_PATTERN, Numbering
from sandhi_index.analyzers.readers.passages.layers import LayerClues
from sandhi_index.analyzers.readers.sources.decoding import why_garbled, why_not_text
from sandhi_index.analyzers.scripts.schemes import AmbiguousScheme, better_scheme, detect_scheme

_EDITION_LENGTH = 400
_MARKUP_FORMATS = ("TEI", "HTML", "EPUB", "Markdown", "ALTO", "hOCR", "PAGE XML")
_TABLE_FORMATS = ("CSV or TSV", "JSON")
_QUOTED = 60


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
    notes = [*([] if content.encoding else file.decoded.notes), *content.notes]
    left_out = file.left_out

    pattern = file.options.ref_pattern
    drafts = content.collector.finish(re.compile(pattern) if pattern else None)
    left_out.merge(content.collector.left_out)
    sample = language.sample_of(drafts)
    if reason := why_garbled(sample or ("" if content.encoding else file.head)):
        raise Unreadable(name, reason)
    scheme = _choose_scheme(name, content, sample, file.options.scheme, notes)
    drafts = language.without_english(drafts, scheme, sample, left_out)
    drafts = language.without_modern(drafts, sample, left_out)
    if language.is_residue(drafts, left_out):
        said = "; ".join(notes + left_out.notes())
        raise Unreadable(
            name,
            f"holds no Sanskrit text{said and f' ({said})'}. If it should, name its scheme with --scheme, "
            "or convert it to Unicode if it needs a special font.",
        )
    if language.is_in_two_scripts(sample):
        drafts = language.without_second_script(drafts, scheme, left_out)
    layout = FileLayout(content.line_of, content.unit, content.paged, content.keeps_lines)
    clues = LayerClues(f"{content.work} {PurePath(name).stem}", scheme, content.collector.emphasised)
    cited = cite_passages(drafts, layout, clues, content.collector.styles)
    passages = cited.passages
    indexed = Words("\n".join([passage.text for passage in passages]))
    notes += left_out.notes()
    notes += _loss_warnings(file, format_, indexed)
    notes += _proofreading_notes(passages, indexed, sample, scheme, format_)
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
        sigla=cited.sigla,
    )


def _reference_warnings(numbering: Numbering, pattern: str | None) -> Iterator[str]:
    if pattern and numbering.convention is not USERS_PATTERN:
        yield f"{WARNING}--ref-pattern fits nothing within a line of it, so its references were detected."
    if numbering.jumps_about:
        yield (
            f"{WARNING}its references jump about. Check a hit's place in the file before you cite it, "
            "or say what a reference looks like with --ref-pattern."
        )


def _choose_scheme(name: str, content: Content, sample: str, chosen: str | None, notes: list[str]) -> str:
    """Return the file's scheme: the evident one, else the user's, else the detected one."""
    # One --scheme serves a whole folder, so it must not spoil the files that leave no doubt.
    evident = content.scheme or ("iast" if language.is_iast(sample) else None)
    if evident and chosen and chosen != evident:
        notes.append(f"read as {evident}, which it plainly is, and not as {chosen}")
    if chosen and not evident and (better := better_scheme(language.sanskrit_lines(sample), chosen)):
        notes.append(f"{WARNING}it was read as {chosen}, but looks like {better}. Try --scheme {better}.")
    if scheme := evident or chosen:
        return scheme
    try:
        return detect_scheme(language.sanskrit_lines(sample), name=name)
    except AmbiguousScheme as error:
        raise Unreadable(name, str(error).removeprefix(name).lstrip(": ")) from None


def _loss_warnings(file: File, format_: Format, indexed: Words) -> Iterator[str]:
    """Yield a warning for Sanskrit that the file has and the passages lack, or have too often."""
    account = Account(format_.raw_text(file), indexed, file.left_out)
    if loss := account.loss(rebuilds_letters=format_.raw_unit == "page"):
        place = f"{format_.raw_unit} {loss.line:,}" if format_.raw_unit else "its pages"
        remedy = "Save it as plain text, and build from that."
        if file.options.ref_pattern:
            remedy = "If --ref-pattern took it for references, narrow the pattern."
        elif format_.name in _TABLE_FORMATS:
            remedy = "Name its columns with --text-column."
        yield (
            f"{WARNING}about {loss.letters:,} letters of its Sanskrit were not indexed, "
            f'such as "{loss.piece}" in {place}. {remedy}'
        )
    for reason, piece in account.doubtful_reasons():
        remedy = "save it as plain text, and name its scheme with --scheme"
        if format_.name in _TABLE_FORMATS and reason != language.NOT_SANSKRIT:
            remedy = "name its column with --text-column"
        yield (
            f'{WARNING}most of its Sanskrit was left out as {reason}, such as "{piece[:_QUOTED]}". '
            f"If that is the text, {remedy}."
        )
    if extra := account.repeated_letters():
        yield f"{WARNING}about {extra:,} more letters were indexed than it has, so hits may count double."


def _proofreading_notes(
    passages: Sequence[SourcePassage], indexed: Words, sample: str, scheme: str, format_: Format
) -> Iterator[str]:
    """Yield notes on the signs that we don't know, and warnings if the passages don't read as Sanskrit."""

    def example(offset: int) -> str:
        starts = list(accumulate((len(passage.text) + 1 for passage in passages), initial=0))
        at = bisect_right(starts, offset) - 1
        text, offset = passages[at].text, offset - starts[at]
        start = max(text.rfind(" ", 0, offset), text.rfind("\n", 0, offset), offset - _QUOTED // 2, -1) + 1
        return f'"{" ".join(text[start : start + _QUOTED].split())}" at {passages[at].ref}'

    drops = " Drop what is not the text with --leave-out." * (format_.name in _MARKUP_FORMATS)
    if markup := proofreading.markup_in(sample):
        yield f"{WARNING}markup such as {markup} was read as text. Convert the file to TEI or plain text."
    elif fault := proofreading.fault_in(indexed.text, scheme):
        share = "it" if fault.share > 0.9 else f"about {fault.share:.0%} of it"
        is_ascii = 100 * len(sample.encode()) < 101 * len(sample)
        remedy = "Name its scheme with --scheme, if it has one." if is_ascii else "A search may miss words."
        yield (
            f"{WARNING}{share} doesn't read as Sanskrit: {fault.cause}. "
            f"See {example(fault.offset)}. {remedy}{drops}"
        )
    unknown = proofreading.unknown_signs(indexed, scheme)
    if unknown.are_many(indexed.letters):
        yield (
            f"{WARNING}its words have signs that are no Sanskrit letters: {unknown.listed()}. "
            f"See {example(unknown.in_words[len(unknown.in_words) // 2])}. Replace them, or a search will "
            "miss those words."
        )
    elif unknown.counts:
        yield f"signs that are no Sanskrit letters: {unknown.listed()}"
    if proofreading.is_repeated(indexed, scheme):
        remedy = drops and "Drop the other copies with --leave-out."
        yield (
            f"{WARNING}nearly all of its text stands twice or more, and hits count as often. "
            f"{remedy or 'Keep one copy of it.'}"
        )
