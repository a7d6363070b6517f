"""Reading a file of any format. Each module in formats/ that has a `FORMAT` is found by itself."""

import importlib
import pkgutil
from functools import cache

from sandhi_index.analyzers.readers import formats as readers
from sandhi_index.analyzers.readers import limits, self_check, titles
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.interface import WARNING, Columns, Document, Unreadable
from sandhi_index.analyzers.readers.passages import language
from sandhi_index.analyzers.readers.passages.citing import Layout, cited
from sandhi_index.analyzers.readers.passages.second_script import is_in_two_scripts, without_second_script
from sandhi_index.analyzers.readers.sources.decoding import why_garbled, why_not_text
from sandhi_index.analyzers.scripts.schemes import AmbiguousScheme, detect_scheme

_EDITION_LENGTH = 400


@cache
def formats() -> tuple[Format, ...]:
    modules = (found.name for found in pkgutil.iter_modules(readers.__path__, f"{readers.__name__}."))
    known = (module.FORMAT for module in map(importlib.import_module, modules) if hasattr(module, "FORMAT"))
    return tuple(sorted(known, key=lambda found: (found.rank, found.name)))


def read_document(
    name: str, data: bytes, scheme: str | None = None, columns: Columns | None = None
) -> Document:
    """The passages of one file. `scheme` is for files in ASCII; without it, it is detected.

    Raises only Unreadable.
    """
    if len(data) > limits.FILE_SIZE:
        raise Unreadable(name, limits.too_large())
    if not data:
        raise Unreadable(name, "is empty. Download or copy it again.")
    file = File(name, data, columns or Columns())
    if reason := why_not_text(data, file.suffix):
        raise Unreadable(name, reason)
    format_ = next(found for found in formats() if found.claims(file))
    content = format_.read(file)
    notes = [*([] if content.encoding else file.decoded.notes), *content.notes]

    drafts = content.collector.finish()
    if content.collector.footnotes:
        notes.append(f"left out: footnotes, glosses and variants ({content.collector.footnotes:,})")
    sample = language.sample_of(drafts)
    if reason := why_garbled(sample or ("" if content.encoding else file.head)):
        raise Unreadable(name, reason)
    scheme = _scheme_of(name, content, sample, scheme, notes)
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
    layout = Layout(content.line_of, content.unit, content.paged, content.keeps_lines)
    passages, jumps_about = cited(drafts, layout, scheme)
    notes += self_check.warnings_about(passages, "" if copies else _whole_text(file, content), sample, scheme)
    if jumps_about:
        notes.append(
            f"{WARNING}its references jump about. Check a hit's place in the file before you cite it."
        )
    return Document(
        work=titles.work_named(content.work, name),
        author=titles.author_named(content.author),
        format=format_.name,
        encoding=content.encoding or file.decoded.encoding,
        scheme=scheme,
        keeps_lines=content.keeps_lines,
        passages=passages,
        notes=tuple(notes),
        edition=titles.one_line(content.edition, _EDITION_LENGTH),
    )


def _whole_text(file: File, content: Content) -> str:
    if content.whole_text is not None:
        return content.whole_text
    return "" if content.encoding else file.text


def _scheme_of(name: str, content: Content, sample: str, chosen: str | None, notes: list[str]) -> str:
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
