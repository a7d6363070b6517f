"""The Cologne Sanskrit Lexicon's files: dictionaries and kośas whose Sanskrit is SLP1 in `<s>` or `{#…#}`."""

import re

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.passages.collector import Collector

_ENTRY = re.compile(r"^<L>[\d.]+<pc>", re.M)
_SANSKRIT = re.compile(r"<s>([^<]*(?:<(?!/?s>)[^<]*)*)</s>|\{#([^{}]*)#\}")
_FIELD = re.compile(r";(\w+)\{(.*)\}")
_HEADWORD = re.compile(r"<k1>([^<]*)")
_TAG = re.compile(r"<[^<>]*>")
_NUMBER = re.compile(r"\.\. ?(\d[\d.]*?) ?\.\.")
_DIVISIONS = ("k", "v")  # kāṇḍa and varga


def claims(file: File) -> bool:
    """Return whether the file has Cologne's header or entries."""
    return (file.head.startswith(";METADATA") and "<s>" in file.head) or (
        "<LEND>" in file.head and _ENTRY.search(file.head) is not None
    )


def read(file: File) -> Content:
    """Read a kośa's verses or a dictionary's Sanskrit, without the editors' lists of words."""
    collector = Collector()
    header: dict[str, str] = {}
    verse: list[str] = []
    divisions: dict[str, str] = {}
    headword = ""
    lines = [*file.text.split("\n"), ""]
    for number, line in enumerate(map(str.strip, lines), 1):
        pieces = [_with_dandas(_TAG.sub("", one or other)) for one, other in _SANSKRIT.findall(line)]
        if not headword and _SANSKRIT.fullmatch(line):
            verse += pieces
            continue
        if verse:
            collector.add("\n".join(verse), number - len(verse))
            verse = []
        field = _FIELD.fullmatch(line)
        if line.startswith(("<L>", "<LEND>")):
            headword = found[1] if (found := _HEADWORD.search(line)) else ""
        if field and field[1] in _DIVISIONS:
            divisions = {"k": divisions.get("k", ""), field[1]: " ".join(pieces)}
            collector.section = ", ".join(filter(None, divisions.values()))
        if (field and field[1] != "c") or line.startswith(("<L>", "<info", "<eid>")):
            if field:
                header.setdefault(field[1], " ".join(pieces))
            file.left_out.add("its header, and the editors' lists of words", line, 0)
        elif line:
            for piece in pieces:
                collector.add_whole(piece, number, headword and f"s.v. {headword}")
            file.left_out.add("what is not marked as Sanskrit", _SANSKRIT.sub(" ", line), 0)
    work, author = (_in_iast(header.get(name, "")).capitalize() for name in ("title", "author"))
    for block in collector.blocks:
        block.section = _in_iast(block.section)
        block.label = block.label and "s.v. " + _in_iast(block.label.removeprefix("s.v. "))
    return Content(collector, work, author, scheme="slp1")


def _in_iast(name: str) -> str:
    """Return a name in SLP1 as it is cited."""
    from indic_transliteration import sanscript

    return str(sanscript.transliterate(name, sanscript.SLP1, sanscript.IAST))


def _with_dandas(text: str) -> str:
    """Return SLP1 with daṇḍas for its full stops."""
    return re.sub(r"(?<!\d)\.", "।", _NUMBER.sub(r"॥ \1 ॥", text).replace("..", "॥"))


FORMAT = Format("Cologne", claims, read, rank=18)
