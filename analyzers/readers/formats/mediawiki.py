"""MediaWiki's export: the pages of a wiki such as Wikisource, as wikitext inside XML."""

import re
from itertools import accumulate, pairwise

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats import wikitext
from sandhi_index.analyzers.readers.formats.common.selection import with_selectors
from sandhi_index.analyzers.readers.passages.collector import Collector, title_of
from sandhi_index.analyzers.readers.sources import safe_xml
from sandhi_index.analyzers.readers.sources.safe_xml import Element

_REVISION = re.compile(r"<(?:\w+:)?revision[\s>].*?(?=<(?:\w+:)?text[\s>/]|</(?:\w+:)?revision>|\Z)", re.S)


def claims(file: File) -> bool:
    """Return whether the file's root element is `mediawiki`."""
    return safe_xml.root_name(file.head) == "mediawiki"


def read(file: File) -> Content:
    """Read the latest revision of each page of text, as a section under the page's title."""
    notes: list[str] = []
    root = safe_xml.parse(file.name, file.text, notes)
    # libxml2 keeps only 16 bits of an element's line.
    ends = [0, *(found.end() for found in _REVISION.finditer(file.text))]
    counts = accumulate(file.text.count("\n", start, end) for start, end in pairwise(ends))
    lines = dict(zip(root.iter("{*}revision"), counts, strict=False))
    pages = []
    for page in root.iterfind("{*}page"):
        revisions = sorted(page.iterfind("{*}revision"), key=lambda one: one.findtext("{*}timestamp") or "")
        if revisions and _is_text(page):
            latest = revisions.pop()
            pages.append(
                (page.findtext("{*}title") or "", latest.findtext("{*}text") or "", lines.get(latest, 0))
            )
        for revision in revisions:
            reason = "earlier revisions, redirects and pages about the wiki"
            file.left_out.add(reason, revision.findtext("{*}text") or "")
    names = [element.text or "" for element in root.iter("{*}title", "{*}comment", "{*}username")]
    file.left_out.add("the titles and histories of pages", "\n".join(names), 0)

    works = {title.partition("/")[0] for title, _, _ in pages}
    collector = Collector()
    for title, text, line in pages:
        section = title_of((title.partition("/")[2] if len(works) == 1 else title).replace("/", ", "))
        collector.section = section
        wikitext.collect_page(text, collector, file.left_out, line + 1, within=section)
    if len(works) != 1:
        return Content(collector, notes=notes)
    author = next(filter(None, (wikitext.header_field(text, "author") for _, text, _ in pages)), "")
    return Content(collector, works.pop(), author, notes=notes)


def _is_text(page: Element) -> bool:
    """Return whether a page is an article or the transcription of a scan, and no redirect."""
    is_scan = page.findtext("{*}revision/{*}model") == "proofread-page"
    return page.find("{*}redirect") is None and (is_scan or (page.findtext("{*}ns") or "0").strip() == "0")


FORMAT = Format(
    "MediaWiki export",
    claims,
    with_selectors(read),
    rank=16,
    raw_text=lambda file: file.text.replace("&lt;", "<").replace("&gt;", ">"),
)
