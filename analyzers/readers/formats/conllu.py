"""CoNLL-U, as the Digital Corpus of Sanskrit and Universal Dependencies write it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.passages.collector import Collector

_WORD_LINE = re.compile(r"^1(?:-\d+)?\t(?:[^\t\n]*\t){8}[^\t\n]*\n(?:1|2|2-\d+)\t(?:[^\t\n]*\t){8}", re.M)
_COMMENT = re.compile(r"(##?) *([\w.]+(?: id)?) *[=:](.*)")
_ID = re.compile(r"(\d{1,6})(?:([-.])(\d{1,6}))?")
_COLUMNS = re.compile(r"# *global\.columns *=(.*)")
_ANALYSIS = re.compile(r"^(?:\d.*\t.*|##.*|#(?: *text(?:_line)? *[=:]|.*))", re.M)
_FEWEST_FIELDS = 4


@dataclass
class _Sentence:
    """A sentence as it is being read: its comments, and the written forms of its words."""

    line: int = 0
    comments: dict[str, str] = field(default_factory=dict)
    forms: list[str] = field(default_factory=list)
    last_word: int = 0
    """The number of the last word that `forms` covers."""
    last_id: str = ""

    def is_ended_by(self, number: re.Match[str]) -> bool:
        """Return whether a word's id begins a new sentence."""
        return number[0].startswith("1-") or (number[0] == "1" and not self.last_id.startswith("1-"))

    def add(self, number: re.Match[str], fields: list[str]) -> None:
        """Add a word's written form. A range such as 2-3 gives that of its words, and 2.1 has none."""
        self.last_id = number[0]
        if number[2] != "." and int(number[1]) > self.last_word:
            self.last_word = int(number[3] or number[1])
            if fields[1] != "_":
                self.forms.append(fields[1] + ("" if "SpaceAfter=No" in fields[-1] else " "))

    @property
    def text(self) -> str:
        """The sentence as its comment gives it, or else as its words do."""
        return self.comments.get("text") or self.comments.get("text_line") or "".join(self.forms)


def claims(file: File) -> bool:
    """Return whether the file is named as CoNLL-U, or has its lines of ten fields."""
    if file.suffix in (".conllu", ".conllup", ".conll") or _COLUMNS.match(file.head):
        return True
    return "\t_\t" in file.head and _WORD_LINE.search(file.head) is not None


def read(file: File) -> Content:
    """Read each sentence as a passage, without the analysis of its words."""
    collector = Collector()
    header: dict[str, str] = {}
    strays: list[int] = []
    work = ""
    for sentence in _sentences(file.text, header, strays):
        work = work or header.get("text", "")
        collector.add_whole(sentence.text, sentence.line, _reference(header | sentence.comments))
    file.left_out.add("the analysis of each word", "\n".join(_ANALYSIS.findall(file.text)), 0)
    notes = []
    if strays:
        cause = f"line {strays[0]} is neither a comment nor a word's fields"
        if not collector.blocks:
            raise Unreadable(file.name, f"is not CoNLL-U: {cause}. If it is plain text, name it .txt.")
        notes.append(f"{WARNING}{cause}. Such lines ({len(strays):,}) were left out: mend them.")
    return Content(collector, work, notes=notes)


def _sentences(text: str, header: dict[str, str], strays: list[int]) -> Iterator[_Sentence]:
    """Yield each sentence. Put the DCS's ## lines in `header`, and broken lines' numbers in `strays`."""
    sentence = _Sentence()
    columns: list[str] = []
    count = 0
    for at, line in enumerate(text.split("\n"), 1):
        line = line.replace("\f", " ").strip()
        fields = line.split("\t") if "\t" in line else line.split()
        count = count + 1 if line and not line.startswith("#") else 0
        if declared := _COLUMNS.match(line):  # CoNLL-U Plus has any columns, in any order
            columns = declared[1].upper().split()
        elif columns and count and len(fields) >= min(len(columns), 2):
            named = dict(zip(columns, fields, strict=False))
            fields = [named.get("ID", str(count)), named.get("FORM", "_"), "_", named.get("MISC", "_")]
        number = _ID.fullmatch(fields[0].strip()) if len(fields) >= _FEWEST_FIELDS else None
        # Blank lines get lost and doubled, so it is a comment or a new first word that ends a sentence.
        if sentence.last_word and (line.startswith("#") or (number and sentence.is_ended_by(number))):
            yield sentence
            sentence = _Sentence()
        if number:
            sentence.line = sentence.line or at
            sentence.add(number, fields)
        elif comment := _COMMENT.match(line):
            key, value = comment[2], " ".join(comment[3].split())
            if key in ("text", "text_line") and comment[1] == "#":
                if key in sentence.comments:  # the one before has no analysis
                    yield sentence
                    sentence = _Sentence()
                sentence.line = at
            (header if comment[1] == "##" else sentence.comments)[key] = value
        elif line and not line.startswith("#"):
            strays.append(at)
    if sentence.line:
        yield sentence


def _reference(about: dict[str, str]) -> str:
    """Return a sentence's reference from its comments: the DCS's chapter and verse, or else its id."""
    chapter = about.get("chapter") or ", ".join(
        filter(None, (about.get("citation_text"), about.get("citation_chapter")))
    )
    verse = about.get("sent_counter") or about.get("text_line_counter") or ""
    name = about.get("sent_id", "")
    if not chapter:
        return f"sentence {name}" if name.isdigit() else name
    place = re.sub(r"(?<=\d), ?(?=\d)", ".", chapter)
    place = re.sub(r", ?(?=\d)", " ", place)
    if verse:
        return place + ("." if place[-1].isdigit() else " ") + verse
    return f"{place}, sentence {name}" if name else place


FORMAT = Format("CoNLL-U", claims, read, rank=12)
