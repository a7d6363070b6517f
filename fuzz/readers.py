"""Fuzz the readers: any bytes give a document or Unreadable, and soon.

    python fuzz/readers.py -max_total_time=300 -timeout=10 -max_len=4096 [CORPUS_FOLDER]

Needs atheris. It starts from the tests' samples, and keeps what it finds in CORPUS_FOLDER if given one.
"""

import io
import sys
import tempfile
import zipfile
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))

with atheris.instrument_imports(include=["sandhi_index.analyzers.readers"]):
    from sandhi_index.analyzers.readers.document import formats, read_document
    from sandhi_index.analyzers.readers.interface import SourceFile, Unreadable
    from sandhi_index.analyzers.readers.sources import archives

    formats()

import format_samples
import reader_samples

ENDINGS = (".txt", ".xml", ".htm", ".md", ".itx", ".wiki", ".docx", ".zip", ".tar", ".document")
ENDINGS += (".tex", ".conllu", ".csv", ".tsv", ".json", ".jsonl", ".hocr", ".pdf", ".page")
PAGES = "\f".join(
    f"0!*{number} vanam\n(4(5\n04,gajo vanaṃ gac-\n07,chati ¯a || {number} ||\n0:,नदी वहति\n0d(1 vanaṃ] gṛhaṃ"
    for number in (7, 8, 9)
)
FOLDED = "".join(
    f"## Verse {number % 2}\n\n<details><summary>मूलम्</summary>\n\n{indian} {number} ॥\n</details>\n\n"
    f"<details>{indian}</details>\n\n{latin}\n\n{format_samples.HINDI[number]}\n\n{number}a vanaṃ ] A\n\n"
    for number, (indian, latin) in enumerate(format_samples.VERSES)
)


def read(name: str, data: bytes) -> None:
    try:
        document = read_document(name, data)
    except Unreadable as error:
        assert "\n" not in error.reason
    else:
        reader_samples.check_document(document)


def drawn(page: str) -> list[tuple[int, int, int, str]]:
    """The first three characters of each line place the rest of it, and give its size."""
    lines = [line for line in page.split("\n") if len(line) > 3]
    return [
        (4 * (ord(line[0]) % 100), 5 * (ord(line[1]) % 128), ord(line[2]) % 32, line[3:]) for line in lines
    ]


def one_input(data: bytes) -> None:
    """The first byte chooses the file's ending."""
    if not data:
        return
    ending, content = ENDINGS[data[0] % len(ENDINGS)], data[1:]
    if ending == ".document":  # a change inside a zip seldom gets past its checksum
        read("f.docx", reader_samples.zipped({"word/document.xml": content}))
    elif ending == ".page":  # nor does one that moves the parts of a PDF get far
        pages = [drawn(page) for page in content.decode(errors="replace").split("\f")]
        read("f.pdf", format_samples.pdf(*pages))
    elif archives.is_archive(ending):
        for member in archives.members("f" + ending, io.BytesIO(content), len(content)):
            if isinstance(member, SourceFile):
                try:
                    read(member.name, member.read())
                except Unreadable:
                    continue
    else:
        read("f" + ending, content)


def seeds() -> list[tuple[str, bytes]]:
    texts = {name: text.encode() for name, text in reader_samples.SAMPLES.items()}
    word = reader_samples.WORD_SAMPLE
    one = {"a.txt": texts["verses.txt"]}
    return [
        *((Path(name).suffix, data) for name, data in texts.items()),
        (".txt", reader_samples.SAMPLES["verses.txt"].encode("utf-16")),
        *((Path(name).suffix, data) for name, data in format_samples.FILES.items()),
        (".page", PAGES.encode()),
        (".md", FOLDED.encode()),
        (".docx", word),
        (".document", zipfile.ZipFile(io.BytesIO(word)).read("word/document.xml")),
        (".zip", reader_samples.zipped(one)),
        (".tar", reader_samples.tarred(one)[:2560]),
        (".tar", reader_samples.tarred(one, "gz")),
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for number, (ending, seed) in enumerate(seeds()):
            Path(folder, str(number)).write_bytes(bytes([ENDINGS.index(ending)]) + seed)
        atheris.Setup([*sys.argv, folder], one_input)
        atheris.Fuzz()
