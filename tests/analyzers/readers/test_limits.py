import gzip
import tarfile
import tracemalloc

import pytest
from reader_samples import docx, paragraph, read, tarred, tei, texts, zipped

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.interface import Skipped, Unreadable
from sandhi_index.analyzers.readers.sources.walk import walk


def refusals(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    reasons = []
    for item in walk([tmp_path / name]):
        try:
            if isinstance(item, Skipped):
                reasons.append(item.reason)
            else:
                item.read()
        except Unreadable as error:
            reasons.append(error.reason)
    return " ".join(reasons)


def test_a_file_past_the_limit_is_not_opened(tmp_path):
    with (tmp_path / "a.txt").open("wb") as file:
        file.truncate(limits.FILE_SIZE + 1)
    [skipped] = walk([tmp_path])
    assert "limit of 256 MB" in skipped.reason


@pytest.mark.parametrize(
    ("name", "pack"),
    [
        ("a.zip", lambda data: zipped({"a": data})),
        ("a.tgz", lambda data: tarred({"a": data}, "gz")),
        ("a.gz", gzip.compress),
    ],
)
def test_the_size_limit_holds_once_unpacked(tmp_path, monkeypatch, name, pack):
    monkeypatch.setattr(limits, "FILE_SIZE", limits.MB)
    assert refusals(tmp_path, name, pack(bytes(limits.MB))) == ""
    assert "limit of 1 MB for one file" in refusals(tmp_path, name, pack(bytes(limits.MB + 1)))


def test_the_size_limit_holds_inside_a_word_file(monkeypatch):
    monkeypatch.setattr(limits, "FILE_SIZE", limits.MB)
    with pytest.raises(Unreadable, match="limit of 1 MB"):
        read(docx(paragraph("ca " * limits.MB)))


@pytest.mark.parametrize(
    ("name", "pack"),
    [
        ("a.zip", zipped),
        ("a.tgz", lambda members: tarred(members, "gz")),
        (
            "b.zip",
            lambda members: zipped({f"{name}.zip": zipped({name: data}) for name, data in members.items()}),
        ),
        (
            "c.zip",
            lambda members: zipped({f"{name}.gz": gzip.compress(data) for name, data in members.items()}),
        ),
    ],
)
def test_archive_expansion(tmp_path, monkeypatch, name, pack):
    monkeypatch.setattr(limits, "ARCHIVE_FLOOR", 2 * limits.MB)
    members = {str(number): bytes(limits.MB // 2) for number in range(5)}
    assert "unpacks to more than its limit of 2 MB" in refusals(tmp_path, name, pack(members))


def test_a_tar_header_cannot_ask_for_memory(tmp_path):
    header = tarfile.TarInfo("a")
    header.type, header.size = tarfile.GNUTYPE_LONGNAME, 1 << 40
    assert "damaged" in refusals(tmp_path, "a.tar", header.tobuf(tarfile.GNU_FORMAT) + bytes(1024))


def test_archive_members(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 3)
    members = dict.fromkeys("abcd", b"")
    assert "limit of 3 files" in refusals(tmp_path, "a.zip", zipped(members))
    assert "limit of 3 files" in refusals(tmp_path, "a.tar", tarred(members))


def test_archive_nesting(tmp_path):
    data = zipped({"a.zip": zipped({"a.zip": zipped({"a.txt": "ca"})})})
    assert refusals(tmp_path, "a.zip", data) == ""
    assert "limit of 3 archives" in refusals(tmp_path, "a.zip", zipped({"a.zip": data}))


@pytest.mark.parametrize("padding", [0, 9_000_001], ids=["small", "large"])
@pytest.mark.parametrize("tag", ["div", "q", "lg", "l"])
def test_xml_depth(tag, padding):
    def nested(depth):
        return tei(f"<{tag}>" * depth + "gajaḥ" + f"</{tag}>" * depth, before=f"<!--{'x' * padding}-->")

    assert texts(nested(limits.XML_DEPTH - 4), "a.xml") == ["gajaḥ"]
    with pytest.raises(Unreadable, match="nests elements past the limit of 256"):
        read(nested(limits.XML_DEPTH + 4), "a.xml")


@pytest.mark.parametrize(
    ("declarations", "cause"),
    [
        (
            '<!ENTITY e0 "ca">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 99}">' for n in range(7)),
            "limit of 16 MB",
        ),
        ('<!ENTITY e7 "&e7;">', "nests entities past the limit of 8"),
        ('<!ENTITY e7 "ca">' * (limits.XML_ENTITIES + 1), "limit of 10,000 entities"),
    ],
    ids=["expansion", "nesting", "number"],
)
def test_xml_entities(declarations, cause):
    with pytest.raises(Unreadable, match=cause):
        read(tei("<p>&e7;</p>", before=f"<!DOCTYPE TEI [{declarations}]>"))


def test_nothing_is_included_because_a_file_says_so(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("guhyam", encoding="utf-8")
    dtd = tmp_path / "other.dtd"
    dtd.write_text('<!ENTITY ntilde "guhyam">', encoding="utf-8")
    include = f'<include xmlns="http://www.w3.org/2001/XInclude" href="{other.as_uri()}" parse="text"/>'
    doctype = f'<!DOCTYPE TEI SYSTEM "{dtd.as_uri()}" [<!ENTITY e SYSTEM "{other.as_uri()}">]>'
    document = read(tei(f"<p>pa&ntilde;ca&e;{include}</p>", before=doctype))
    assert [p.text for p in document.passages] == ["pañca"]
    assert sum("not followed" in note for note in document.notes) == 2
    assert texts(f"gajaH\n#include={other}\n\\input{{{other}}}", "a.itx") == ["gajaH"]


@pytest.mark.parametrize("wrap", [str, lambda text: tei(f"<p>{text}</p>")], ids=["plain", "TEI"])
def test_a_huge_line_is_one_passage_in_memory_that_grows_with_it(wrap):
    line = "gajo vanaṃ gacchati " * 500_000 + "iti"
    data = wrap(line).encode()
    tracemalloc.start()
    try:
        passages = texts(data)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert passages == [line]
    assert peak < 12 * len(data)
