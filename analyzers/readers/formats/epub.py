"""EPUB: one work, whose package names it and puts its HTML pages in order."""

import io
import posixpath
import zipfile
from urllib.parse import unquote

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.accounting import zipped_text
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.html import collect_page
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.passages.collector import Collector
from sandhi_index.analyzers.readers.sources import archives, safe_xml
from sandhi_index.analyzers.readers.sources.decoding import decode
from sandhi_index.analyzers.readers.sources.safe_xml import Element, text_of
from sandhi_index.analyzers.readers.sources.selectors import without_selected

_PAGES = (".xhtml", ".html", ".htm")


def claims(file: File) -> bool:
    """Return whether the file is a zip that is named as an EPUB, or says that it is one."""
    return file.data.startswith(b"PK") and (
        file.suffix == ".epub" or b"mimetypeapplication/epub" in file.data[:100]
    )


def read(file: File) -> Content:
    """Read a book's pages in the order of its spine, under the title and author that it gives."""
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            return _Book(file, archive).read()
    except archives.DAMAGE_ERRORS:
        raise Unreadable(file.name, archives.DAMAGED_REASON) from None


class _Book:
    """An open EPUB."""

    def __init__(self, file: File, archive: zipfile.ZipFile) -> None:
        self._file = file
        self._archive = archive
        self._entries = {archives.zip_name(entry): entry for entry in archive.infolist()}
        self._size = 0

    def read(self) -> Content:
        file = self._file
        path = next((found.get("full-path", "") for found in self._find("container", "rootfile")), "")
        path = path if path in self._entries else next((n for n in self._entries if n.endswith(".opf")), "")
        package = self._xml(path)
        pages = [name for name in self._entries if name.lower().endswith(_PAGES)]
        spine = _spine(package, posixpath.dirname(path)) or pages
        locked = {unquote(found.get("URI", "")) for found in self._find("encryption", "CipherReference")}
        if not locked.isdisjoint(spine):
            raise Unreadable(file.name, "is an EPUB with copy protection. Get a copy that has none.")

        collector = Collector()
        starts: list[int] = []
        for name in spine:
            if name in self._entries:
                source = without_selected(
                    self._text(name), file.options.leave_out, file.left_out, is_html=True
                )
                collect_page(source, collector, starts, file.left_out)
        for name in sorted(set(pages) - set(spine)):
            file.left_out.add("its contents, and pages outside its order", self._text(name), doubtful=True)
        notes = []
        if missing := [name for name in spine if name not in self._entries]:
            notes.append(
                f"{WARNING}it lacks {len(missing):,} of its pages ({missing[0]!r:.80}). Download it again."
            )
        title, author, source = (_metadata(package, name) for name in ("title", "creator", "source"))
        return Content(
            collector, title, author, source, encoding="utf-8", line_of=lambda line: line + 1, notes=notes
        )

    def _text(self, name: str) -> str:
        """Return a member's text, or raise `Unreadable` if it or the whole book is too large."""
        entry = self._entries[name]
        self._size += entry.file_size
        if reason := archives.unzip_refusal(entry):
            raise Unreadable(self._file.name, reason)
        if self._size > limits.FILE_SIZE:
            raise Unreadable(self._file.name, limits.too_large_reason())
        data = archives.read_zip_entry(self._archive, entry)
        return decode(self._file.name, data).text if data else ""

    def _xml(self, name: str) -> Element:
        """Return the root of a member, or an empty one if there is no such member."""
        return safe_xml.parse(self._file.name, self._text(name) if name in self._entries else "<none/>", [])

    def _find(self, member: str, tag: str) -> list[Element]:
        """Return the elements with a tag in one of the files that describe the archive."""
        return list(self._xml(f"META-INF/{member}.xml").iter("{*}" + tag))


def _spine(package: Element, folder: str) -> list[str]:
    """Return the paths of a package's pages in reading order, each once, without the table of contents."""
    paths = {
        item.get("id"): posixpath.normpath(
            posixpath.join(folder, unquote(item.get("href", "").partition("#")[0]))
        )
        for item in package.iter("{*}item")
        if "nav" not in item.get("properties", "").split()
        and not item.get("media-type", "").startswith("image")
    }
    ids = (entry.get("idref") for entry in package.iter("{*}itemref"))
    return list(dict.fromkeys(paths[name] for name in ids if name in paths))


def _metadata(package: Element, name: str) -> str:
    """Return the first Dublin Core field with this name that is no editor's or translator's, or ""."""
    roles = {meta.get("refines"): meta.text for meta in package.iterfind(".//{*}meta[@property='role']")}
    for field in package.iterfind("{*}metadata//{*}" + name):
        role = field.get("{http://www.idpf.org/2007/opf}role") or roles.get(f"#{field.get('id')}") or "aut"
        if role.strip() == "aut":
            return text_of(field)
    return ""


FORMAT = Format("EPUB", claims, read, rank=-1, raw_text=lambda file: zipped_text(file.data), raw_unit="")
