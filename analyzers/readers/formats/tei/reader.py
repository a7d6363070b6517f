"""TEI, as GRETIL and SARIT write it, and EpiDoc."""

from collections import Counter
from collections.abc import Iterator

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.tei import epidoc, header
from sandhi_index.analyzers.readers.formats.tei.edition import INCLUSIONS, RARE_MARKUP, reduce_to_edition
from sandhi_index.analyzers.readers.formats.tei.walker import Walker
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.sources import safe_xml
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name, text_of

_ROOTS = ("TEI", "TEI.2", "teiCorpus", "tei")
_FRAME = ("body", "group", "text")
_ABOUT_THE_TEXT = ("teiHeader", "facsimile", "standOff", "sourceDoc", "note")
_NAMESPACE = "http://www.tei-c.org/ns/1.0"


def claims(file: File) -> bool:
    root = safe_xml.root_name(file.head)
    if root and root.lower() == "html":
        return False
    return root in _ROOTS or file.head.startswith("<?xml") or (file.suffix in (".xml", ".tei") and bool(root))


def read(file: File) -> Content:
    notes: list[str] = []
    root = safe_xml.parse(file.name, file.text, notes)
    if local_name(root) not in _ROOTS and _NAMESPACE not in str(root.tag) and root.find(".//{*}lg") is None:
        reason = (
            f"is XML, but not TEI (its root is <{local_name(root)[:40]}>). Convert it to TEI or plain text."
        )
        raise Unreadable(file.name, reason)
    work, author, edition = header.title_of_work(root), header.authors(root), header.printed_edition(root)
    left_out: Counter[str] = Counter()
    start = max(file.text.find("<body"), 0)
    signs = {sign for sign in RARE_MARKUP if file.text.find(sign, start) >= 0}
    walker = Walker()
    whole = []
    for body in _texts(file, root, left_out):
        whole.append(reduce_to_edition(body, left_out, signs))
        walker.read(body)
    for matter in (*root.iterfind("{*}text/{*}front"), *root.iterfind("{*}text/{*}back")):
        whole += [text_of(block) for block in matter.iterfind(".//{*}lg")]
        whole += [block.text or "" for block in matter.iterfind(".//{*}p")]
    whole += [draft.text for draft in walker.collector.drafts] if any(whole) else []
    if left_out.pop(INCLUSIONS, 0):
        notes.append(f"{WARNING}its XIncludes were not followed. Build from the included files too.")
    notes += [f"left out: {kind} ({count:,})" for kind, count in left_out.items() if count]
    return Content(walker.collector, work, author, edition, notes=notes, whole_text="\n".join(whole))


def _texts(file: File, root: Element, left_out: Counter[str]) -> list[Element]:
    """Each body, or in EpiDoc the Sanskrit of each edition."""
    texts = []
    languages = []
    for body in list(_bodies(root, left_out)):
        editions = epidoc.editions_in(body, left_out)
        texts += [] if editions else [body]
        for edition in editions:
            if language := epidoc.other_language(edition):
                languages.append(language)
                left_out["editions in other languages"] += 1
            else:
                texts += epidoc.sanskrit_parts(edition, left_out)
    if languages and not texts:
        declared = " ".join(languages[0].split())[:20]
        raise Unreadable(
            file.name,
            f'is not in Sanskrit: its edition declares xml:lang="{declared}". If it is, make that "san".',
        )
    return texts


def _bodies(element: Element, left_out: Counter[str]) -> Iterator[Element]:
    """A corpus holds texts, and a text groups of texts. A fragment with no such frame is its own body."""
    name = local_name(element)
    if name in ("front", "back"):
        left_out["front and back matter"] += 1
    elif name == "include":
        left_out[INCLUSIONS] += 1
    elif name in _ROOTS or (name in ("text", "group") and any(local_name(c) in _FRAME for c in element)):
        for child in element:
            if local_name(child) not in _ABOUT_THE_TEXT:
                yield from _bodies(child, left_out)
    else:
        yield element


FORMAT = Format("TEI", claims, read, rank=20)
