"""TEI, as GRETIL and SARIT write it, and EpiDoc."""

import re
from collections.abc import Iterator
from itertools import islice

from lxml import etree

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common import gretil
from sandhi_index.analyzers.readers.formats.common.light_markup import unescape_entities
from sandhi_index.analyzers.readers.formats.tei.edition import (
    INCLUSIONS,
    RARE_MARKUP,
    citation_in,
    editions_in,
    label_of,
    label_of_lines,
    line_of,
    other_language,
    record_omission,
    reduce_to_edition,
    sanskrit_parts,
    strip_inline_tags,
)
from sandhi_index.analyzers.readers.interface import WARNING, LeftOut, Unreadable
from sandhi_index.analyzers.readers.passages.collector import Collector, squeezed, title_of
from sandhi_index.analyzers.readers.passages.footnotes import without_tex_variants
from sandhi_index.analyzers.readers.passages.layers import COMMENTARY, TEXT, layer_named
from sandhi_index.analyzers.readers.passages.notation import STOPS, has_digit, parse_locus
from sandhi_index.analyzers.readers.sources import safe_xml
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name, text_of

# The header: the work, its authors, and the printed edition behind the file.


_FIELDS = ("author", "editor", "title", "pubPlace", "publisher", "date")


def _title_of_work(root: Element) -> str:
    """Return the header's main title, or ""."""
    titles = _statement_fields(root, "title")
    titles.sort(key=lambda title: (title.get("type") != "main", title.get("type") is not None))
    return text_of(titles[0]) if titles else ""


def _authors(root: Element) -> str:
    """Return the header's authors, joined with semicolons."""
    return "; ".join(dict.fromkeys(map(_one_line_text, _statement_fields(root, "author"))))


def _printed_edition(root: Element) -> str:
    """Return the first book among the header's sources, or the one in GRETIL's legacy note, or ""."""
    for source in root.iterfind("{*}teiHeader/{*}fileDesc/{*}sourceDesc"):
        for book in source.iter("{*}bibl", "{*}biblStruct", "{*}biblFull"):
            if edition := _format_citation(book):
                return edition
    for note in root.iterfind("{*}teiHeader/{*}fileDesc/{*}notesStmt/{*}note[@type='legacyheader']"):
        return gretil.edition_in(text_of(note).replace("\t", ""))
    return ""


def _statement_fields(root: Element, name: str) -> list[Element]:
    """Return the elements with this tag in the title statement that have text, without their notes."""
    statement = root.find("{*}teiHeader/{*}fileDesc/{*}titleStmt")
    if statement is None:
        return []
    etree.strip_elements(statement, "{*}note", with_tail=False)
    return [field for field in statement.iterchildren("{*}" + name) if _one_line_text(field)]


def _format_citation(book: Element) -> str:
    """Return a book's citation as it was typed, or else made from its fields."""
    etree.strip_elements(book, "{*}note", "{*}series", "{*}analytic", with_tail=False)
    if any(map(str.isalpha, "".join([book.text or "", *(child.tail or "" for child in book)]))):
        return gretil.tidy_edition(_one_line_text(book))
    fields: dict[str, list[str]] = {name: [] for name in _FIELDS}
    for field in book.iter(*("{*}" + name for name in _FIELDS)):
        fields[local_name(field)].append(_one_line_text(field) or field.get("when", ""))
    author, editor, title, place, publisher, date = (
        ", ".join(filter(None, fields[name])) for name in _FIELDS
    )
    imprint = ": ".join(filter(None, (place, publisher)))
    return ", ".join(filter(None, (title, f"ed. {editor}" if editor else author, imprint, date)))


def _one_line_text(element: Element) -> str:
    """Return an element's text on one line, with spaces between the parts of a name."""
    has_parts = element.find("{*}surname") is not None  # its parts may touch
    return " ".join((" ".join(map(str, element.itertext())) if has_parts else text_of(element)).split())


# From a body, reduced to its edition, to blocks of text with their references.


_DIVISIONS = frozenset({"div", "commentary", *(f"div{level}" for level in range(8))})
_BLOCKS = frozenset(
    {"p", "ab", "trailer", "closer", "opener", "item", "list", "table", "row", "sp", "speaker", "body"}
    | {"byline", "epigraph", "argument", "entry", "figure", "floatingText", "salute", "dateline"}
)
_NO_VERSE_LINES = ("{*}pb", "{*}label", "{*}head", "{*}milestone", "{*}commentary")
_NUMBERED_UNITS = ("verse", "stanza", "sutra", "sūtra", "sloka", "śloka", "karika", "kārikā")
_LONGEST_VERSE = 10
_DEEPEST_HYMN = 8  # verses in verses are read by recursion, which Python limits
_PADA_MARKS = ("$", "&", "%")


class _BodyWalker:
    """Walks a reduced body, and hands the text of each block to the collector with its reference."""

    def __init__(self) -> None:
        self.collector = Collector()
        self._parts: list[str] = []
        """The open passage. It is empty, or begins with text."""
        self._line = 1
        self._ref = ""
        self._label = ""
        self._numbers: list[str] = []
        self._next_page = ""
        self._page_turned_at = 0
        """The place in `_parts` of the last page break."""
        self._edition: str | None = None
        self._names: dict[object, str] = {}
        self._complex_verses: set[Element] = set()
        self._layers: dict[Element, str] = {}

    def read(self, body: Element, layers: dict[Element, str]) -> None:
        """Add all the passages of a body to the collector. `layers` has the elements that state theirs."""
        self._layers = layers
        self._complex_verses = {
            verse for odd in body.iter(*_NO_VERSE_LINES) for verse in odd.iterancestors("{*}lg")
        }
        if local_name(body) == "lg":
            self._read_verse(body)
        else:
            self._read_block(body)

    def _read_block(self, element: Element) -> None:
        """Read a paragraph or the like as a passage of its own, under its label or that of the block around
        it.
        """
        if self._parts or self._next_page:
            self._flush()
        if not len(element):
            self._collect(squeezed(element.text or ""), line_of(element), label_of(element) or self._ref)
            return
        outer, self._ref = self._ref, label_of(element) or self._ref
        self._read_contents(element)
        self._flush()
        self._ref = outer

    def _read_contents(self, element: Element) -> None:
        """Read an element's text and children in order, each child by its kind."""
        parts, names, layers = self._parts, self._names, self._layers
        if (text := element.text) and (parts or not text.isspace()):
            if not parts:
                self._line = line_of(element)
            parts.append(text)
        for child in element:
            tag = child.tag
            name = names.get(tag) or names.setdefault(tag, local_name(child))
            if name == COMMENTARY or (layers and child in layers):
                self._read_layer(child)
            elif name == "lg":
                self._read_verse(child)
            elif name in _BLOCKS:
                self._read_block(child)
            elif name == "l":
                self._read_loose_line(child, element)
            elif name in _DIVISIONS:
                self._read_division(child)
            elif name == "head":
                self._read_heading(child, element)
            else:
                self._read_inline(child, name)
            if (tail := child.tail) and (parts or not tail.isspace()):
                if not parts:
                    self._line = line_of(child) + text_of(child).count("\n")
                parts.append(tail)

    def _read_layer(self, element: Element) -> None:
        """Read an element that is root text or commentary, as passages of its own."""
        self._flush()
        outer, name = self.collector.layer, local_name(element)
        layer = self._layers.get(element, COMMENTARY)
        self.collector.layer = outer if outer.startswith(layer) else layer  # it may name the commentator
        if name == "lg":
            self._read_verse(element)
        elif name in _DIVISIONS:
            self._read_division(element)
        else:
            self._read_block(element)
        self.collector.layer = outer

    def _flush(self) -> None:
        """End the open passage, and turn the page if a page break fell in it."""
        if self._parts:
            count = len(self.collector.blocks)
            self._add("".join(self._parts), self._line, self._ref or self._label)
            if self._next_page and "".join(self._parts[self._page_turned_at :]).strip():
                for block in self.collector.blocks[count:]:
                    block.last_page = parse_locus(self._next_page)
            self._parts.clear()
        elif self._label:
            self.collector.section = self._label
        self._label = ""
        if self._next_page:
            self.collector.turn_page(self._next_page)
            self._next_page = ""

    def _add(self, text: str, line: int, ref: str) -> None:
        """Collect a text after squeezing its white space."""
        self._collect(squeezed(text), line, ref)

    def _read_inline(self, element: Element, name: str) -> None:
        """Read an element within a passage: a page break, a label, a milestone or more text."""
        if name == "pb":
            self._read_page_break(element)
            if not self._parts and not self._label:
                self._flush()
        elif name == "label" and (number := citation_in(element)):
            self._label = self._label or number
        elif name == "milestone" and element.get("unit") in _NUMBERED_UNITS and element.get("n"):
            self._flush()
            self._label = label_of(element)
        else:
            if name == "milestone" and element.get("unit") == "speaker":
                element.text = element.get("n")
            self._read_contents(element)
            if self._parts and name in ("cell", "label", "stage", "milestone") and element.text:
                self._parts.append(" ")

    def _read_page_break(self, element: Element) -> None:
        """Note the next page's number. Of several editions' pages, only the first that is named counts."""
        edition = element.get("ed") or element.get("edRef") or ""
        if page := " ".join(element.get("n", "").split()):
            self._edition = edition if self._edition is None else self._edition
            if edition == self._edition:
                self._next_page = f"p. {page}" if page[0].isdigit() or not has_digit(page) else page
                self._page_turned_at = len(self._parts)

    def _read_heading(self, head: Element, parent: Element) -> None:
        """Add a heading. In a numbered division it leaves the section's number as it is."""
        self._flush()
        is_numbered = label_of(parent) and local_name(parent) in _DIVISIONS
        section = self.collector.section if is_numbered else ""
        self.collector.add_heading(squeezed(text_of(head)), line_of(head), section)

    def _read_division(self, division: Element) -> None:
        """Read a division's contents, with its number as their section."""
        self._flush()
        section, ref, numbers = self.collector.section, self._ref, self._numbers
        label = label_of(division)
        if label and label == division.get("n") and len(label) <= 8:
            # An n may count within its parent, or already spell the whole path.
            self._numbers = [label] if "." in label else [*numbers, label]
            label = ".".join(self._numbers)
        self.collector.section = title_of(label) or section
        self._ref = ""
        self._read_contents(division)
        self._flush()
        self.collector.end_division()
        self._ref, self._numbers = ref, numbers
        if label or division.find("{*}head") is not None:
            self.collector.section = section

    def _read_loose_line(self, line: Element, parent: Element) -> None:
        """Read an `l` outside any `lg` as a passage.

        It joins any text before it in a paragraph, as GRETIL leaves first halves untagged.
        """
        if not self._parts or local_name(parent) in _DIVISIONS or local_name(parent) == "body":
            if not self._parts and (before := line.getprevious()) is not None and before.tag == line.tag:
                self.collector.run_on()
            self._read_block(line)
            return
        self._parts.append("" if self._parts[-1].rstrip(" \t").endswith("\n") else "\n")
        self._read_contents(line)
        self._flush()

    def _read_verse(self, verse: Element) -> None:
        """Read an `lg` as one passage, with any pāda that was left untagged just before it."""
        pada = ""
        start = line_of(verse)
        if self._parts and (before := "".join(self._parts).rstrip()).endswith(_PADA_MARKS):
            before, _, pada = before.rpartition("\n")
            self._parts[:] = [before] if before else []
            start = max(start - 1, 1)
        if self._parts or self._next_page or self._label:
            self._flush()
        ref = label_of(verse)
        count = len(verse)
        # Nearly every verse has one element to a line of the file, and lxml can give its text at once.
        lines = list(filter(None, map(str.strip, text_of(verse).split("\n"))))
        is_usual = len(lines) == count and 0 < count <= _LONGEST_VERSE and verse not in self._complex_verses
        if not is_usual or len(first := verse[0]):
            self._read_complex_verse(verse, pada, start, ref)
            return
        if not ref and first.keys():
            ref = label_of_lines(first, verse[-1])
        text = "\n".join([pada.strip(), *lines] if pada else lines)
        self._collect(squeezed(text) if "  " in text or "\t" in text else text, start, ref or self._ref)

    def _collect(self, text: str, line: int, ref: str) -> None:
        """Hand a text to the collector: whole if it has a reference, else to be cut at its own marks.

        Converters also wrap two verses, or prose, in an `lg`.
        """
        if "&" in text:  # an entity that a converter escaped once more
            text = unescape_entities(text)
        if "\\" in text:
            text = without_tex_variants(text, self.collector.left_out)
        if ref:
            self.collector.add_whole(text, line, ref, is_id=ref[0].isalpha() and " " not in ref)
        else:
            self.collector.add(text, line)

    def _read_complex_verse(self, verse: Element, pada: str, start: int, ref: str) -> None:
        """Read an `lg` that is not plain lines: a hymn, a chapter, or a verse with labels or commentary."""
        own = verse.findall("{*}l")
        is_hymn = not own and verse.find("{*}lg") is not None
        if is_hymn and sum(1 for _ in verse.iterancestors("{*}lg")) < _DEEPEST_HYMN:
            self._add(pada, start, "")
            self._read_division(verse)
            return
        if len(own) > _LONGEST_VERSE and not ref:
            self._add(pada, start, "")
            self._read_run_of_verses(verse)
            return
        parts = [pada, "\n"]
        later: list[Element] = []
        self._gather(verse, parts, later)
        ref = ref or self._label or (label_of_lines(own[0], own[-1]) if own else "")
        self._label = ""
        self._collect(_lines_of(parts), start, ref or self._ref)
        for commentary in later:
            self._read_layer(commentary)

    def _read_run_of_verses(self, verses: Element) -> None:
        """Read an `lg` that holds a whole chapter, starting a verse at each numbered line."""
        runs: list[tuple[str, int, list[str]]] = [("", line_of(verses), [verses.text or ""])]
        later: list[Element] = []
        for child in verses:
            if local_name(child) == "l" and has_digit(ref := label_of(child)):
                runs.append((ref, line_of(child), []))
            self._gather_child(child, runs[-1][2], later)
        for ref, line, parts in runs:
            self._add(_lines_of(parts), line, ref)
        self._label = ""
        for commentary in later:
            self._read_layer(commentary)

    def _gather(self, element: Element, parts: list[str], later: list[Element]) -> None:
        """Append the text inside an element to `parts`, and any commentary in it to `later`."""
        parts.append(element.text or "")
        for child in element:
            self._gather_child(child, parts, later)

    def _gather_child(self, child: Element, parts: list[str], later: list[Element]) -> None:
        """Gather one child of a verse and the text after it, taking note of labels and page breaks."""
        name = local_name(child)
        if name == "commentary":
            later.append(child)
        elif name == "pb":
            self._read_page_break(child)
        elif name in ("label", "head") and (number := citation_in(child)):
            self._label = self._label or number
        elif name == "milestone" and child.get("unit") == "speaker":
            parts.append(child.get("n", "") + "\n")
        else:
            edge = "\n" if name in _BLOCKS or name in ("l", "lg", "head", "label") else ""
            parts.append(edge)
            self._gather(child, parts, later)
            parts.append(edge)
        parts.append(child.tail or "")


def _lines_of(parts: list[str]) -> str:
    """Join some parts of a verse, without extra spaces or blank lines."""
    return "\n".join(filter(None, squeezed("".join(parts)).split("\n")))


# What the markup says of root text and commentary.


_WRAPPERS = ("{*}quote", *("{*}" + name for name in _DIVISIONS))
_LINES_AND_PARAGRAPHS = {"p", "ab", "lg", "l"}
# GRETIL sets the pages of the edition in bold type, each in a note.
_MAY_MARK_A_LAYER = re.compile(
    r"""=["'](?<! n=["'])(?<!:id=["'])(?<!<note><hi rend=["'])"""
    r"""#?(?:bold|b["']|[Cc]omm|base|root|m[uū]la|s[uū]tra|k[aā]rik|bh[aā]|[tṭ][iī]k|v[rṛ])"""
)
_TAG_NAME = re.compile("<(p|ab|lg|l|q|hi|seg|quote|note|div)[0-7]? ")
_BOLD = frozenset({"bold", "b", "#b", "#bold", "strong"})
_ONLY_BOLD = [("rend", "bold")]
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_SAMPLES, _SAMPLE_LENGTH = 40, 2_500


def _tags_with_layers(source: str, start: int) -> list[str]:
    """Return the tags that may state a layer or be bold, by samples of the file. Asking all is slow."""
    names = {"div"} if source.find('"commentary', start) >= 0 else set()
    for at in range(start, len(source), max((len(source) - start) // _SAMPLES, _SAMPLE_LENGTH)):
        for sign in islice(_MAY_MARK_A_LAYER.finditer(source, at, at + _SAMPLE_LENGTH), 4):
            if tag := _TAG_NAME.match(source, source.rfind("<", 0, sign.start())):
                names.add(tag[1])
    if names & _LINES_AND_PARAGRAPHS:
        names |= _LINES_AND_PARAGRAPHS | {"hi"}
    return [*_WRAPPERS, *("{*}" + name for name in names)] if names else []


def _marked_layers(body: Element, tags: list[str], emphasised: list[str]) -> dict[Element, str]:
    """Return the blocks that state their layer, and add what is bold or typed as a sūtra to `emphasised`."""
    layers = {}
    for element in body.iterdescendants(*tags) if tags else ():
        if not (attributes := element.items()) or attributes == _ONLY_BOLD:
            if attributes:
                emphasised.append(text_of(element) if len(element) else element.text or "")
            continue
        if len(attributes) == 1 and attributes[0][0] in (_XML_ID, "n"):
            continue
        kind, look = element.get("type", ""), element.get("rend") or element.get("rendition") or ""
        if kind.lower() in _NUMBERED_UNITS[2:] or not _BOLD.isdisjoint(look.split()):
            emphasised.append(text_of(element))
        kinds = ["base-text" if kind == "base" else kind, element.get("subtype", ""), element.get("ana", "")]
        layer = next(filter(None, map(layer_named, filter(None, kinds))), "")
        if layer == COMMENTARY or str(element.tag).endswith(COMMENTARY):
            names = [*map(element.get, ("resp", "who", "source", "ana", "subtype")), kind]
            name = next((name for name in names if name and name.lower() != COMMENTARY), "").lstrip("#")
            layer = f"{COMMENTARY}:{' '.join(name.split())[:40]}" if name else COMMENTARY
        if layer and _stands_apart(element, layer):
            layers[element] = layer
            if local_name(element) in ("hi", "seg"):
                element.tag = "ab"
    return layers


def _stands_apart(element: Element, layer: str) -> bool:
    """Return whether an element is more than a word or two of the root text that a sentence quotes."""
    parent = element.getparent()
    if layer != TEXT or local_name(element) not in ("quote", "q", "hi", "seg") or parent is None:
        return True
    if local_name(parent) in (*_DIVISIONS, "body") or any(local_name(c) in ("lg", "l", "p") for c in element):
        return True
    is_alone = len(parent) == 1 and not f"{parent.text or ''}{element.tail or ''}".strip()
    return is_alone or bool(label_of(element)) or text_of(element).rstrip().endswith(tuple(STOPS))


# The file as a whole.


_ROOTS = ("TEI", "TEI.2", "teiCorpus", "tei")
_FRAME = ("body", "group", "text")
_ABOUT_THE_TEXT = ("teiHeader", "facsimile", "standOff", "sourceDoc", "note")
_NAMESPACE = "http://www.tei-c.org/ns/1.0"


def claims(file: File) -> bool:
    """Return whether the file is XML other than HTML. `read` refuses it if it is not TEI."""
    root = safe_xml.root_name(file.head)
    if root and root.lower() == "html":
        return False
    return root in _ROOTS or file.head.startswith("<?xml") or (file.suffix in (".xml", ".tei") and bool(root))


def read(file: File) -> Content:
    """Read a TEI file's accepted text, with the work, author and edition from its header."""
    notes: list[str] = []
    root = safe_xml.parse(file.name, file.text, notes)
    if local_name(root) not in _ROOTS and _NAMESPACE not in str(root.tag) and root.find(".//{*}lg") is None:
        reason = (
            f"is XML, but not TEI (its root is <{local_name(root)[:40]}>). Convert it to TEI or plain text."
        )
        raise Unreadable(file.name, reason)
    for header in root.iter("{*}teiHeader"):
        file.left_out.add("the header", " ".join(map(str, header.itertext())), 0)
    work, author, edition = _title_of_work(root), _authors(root), _printed_edition(root)
    left_out = file.left_out
    start = max(file.text.find("<body"), 0)
    # One character is found ten times faster than a string, and most bodies lack some of each sign's.
    signs = {sign for sign in RARE_MARKUP if all(file.text.find(part, start) >= 0 for part in (*sign, sign))}
    walker = _BodyWalker()
    tags = _tags_with_layers(file.text, start)
    for body in _elements_to_read(file, root, left_out):
        reduce_to_edition(body, left_out, signs)
        layers = _marked_layers(body, tags, walker.collector.emphasised)
        strip_inline_tags(body)
        walker.read(body, layers)
    if left_out.pop(INCLUSIONS, None):
        notes.append(f"{WARNING}its XIncludes were not followed. Build from the included files too.")
    return Content(walker.collector, work, author, edition, notes=notes)


def _elements_to_read(file: File, root: Element, left_out: LeftOut) -> list[Element]:
    """Return each body, or in EpiDoc the Sanskrit of each edition. Raise `Unreadable` if none is Sanskrit."""
    texts = []
    languages = []
    for body in list(_bodies(root, left_out)):
        editions = editions_in(body, left_out)
        texts += [] if editions else [body]
        for edition in editions:
            if language := other_language(edition):
                languages.append(language)
                left_out.add("editions in other languages", text_of(edition))
            else:
                texts += sanskrit_parts(edition, left_out)
    if languages and not texts:
        declared = " ".join(languages[0].split())[:20]
        raise Unreadable(
            file.name,
            f'is not in Sanskrit: its edition declares xml:lang="{declared}". If it is, make that "san".',
        )
    return texts


def _bodies(element: Element, left_out: LeftOut) -> Iterator[Element]:
    """Yield the bodies in a corpus, a text or a group. A fragment with no such frame is its own body."""
    name = local_name(element)
    if name in ("front", "back"):
        record_omission(element, "front and back matter", left_out)
    elif name == "include":
        left_out.add(INCLUSIONS, "")
    elif name in _ROOTS or (name in ("text", "group") and any(local_name(c) in _FRAME for c in element)):
        for child in element:
            if local_name(child) not in _ABOUT_THE_TEXT:
                yield from _bodies(child, left_out)
    else:
        yield element


FORMAT = Format("TEI", claims, read, rank=20)
