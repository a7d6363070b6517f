import gzip
import unicodedata

import pytest
from reader_samples import FIRST, SAMPLES, SECOND, read, texts

from sandhi_index.analyzers.readers.interface import Unreadable


def misread(text, encoding):
    return "".join(bytes([byte]).decode(encoding, "ignore") or chr(byte) for byte in text.encode())


WAYS = {
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")},
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-16-le", "utf-16-be", "utf-32-le")},
    "windows": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "mojibake": lambda text: misread(text, "cp1252").encode(),
    "mojibake twice": lambda text: misread(misread(text, "cp1252"), "latin-1").encode(),
    "mac mojibake": lambda text: misread(text, "mac-roman").encode(),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", SAMPLES)
def test_however_a_file_is_saved_it_reads_the_same(name, way):
    clean, saved = read(SAMPLES[name], name), read(WAYS[way](SAMPLES[name]), name)
    assert (saved.work, saved.author, saved.scheme) == (clean.work, clean.author, clean.scheme)
    assert saved.passages == clean.passages


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_unmarked_utf_16_without_a_single_zero_byte(encoding):
    assert texts("गजोगच्छति".encode(encoding)) == ["गजोगच्छति"]


def test_a_declared_charset_is_used_unless_the_bytes_are_utf_8():
    page = '<html><meta charset="windows-1257"><p>nadī vahati tadā</p>'
    assert texts(page.encode("cp1257")) == texts(page.encode()) == ["nadī vahati tadā"]


def test_an_ascii_scheme_with_windows_punctuation():
    document = read("gajo ’tra gacchati zanaiH vRkSAn prati".encode("cp1252"))
    assert (document.encoding, document.passages[0].text[:9]) == ("cp1252", "gajo ’tra")


def test_a_stray_byte_does_not_spoil_a_file():
    document = read(f"{FIRST}\n{SECOND}\n\n".encode() + b"pa\xf1ca \xe1\xb9")
    assert [p.text for p in document.passages] == [f"{FIRST}\n{SECOND}", "pañca"]
    assert document.notes[0].startswith("warning: 3 of its bytes are not UTF-8, the first in line 6.")


def test_control_characters_are_taken_out():
    assert texts("gajo \x1b[31mgac\x07chati\x1b]0;title\x07 \x9b\0śanaiḥ") == ["gajo gacchati śanaiḥ"]


def in_font(letters):
    return f"{FIRST}\n{SECOND}".translate(str.maketrans("āīṛḍśṣṃḥ", letters))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n", "is damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old Word \.doc.*save it as \.docx"),
        (b"{\\rtf1\\ansi gajo}", "is an RTF file"),
        (b"\x89PNG\r\n", "is an image"),
        (gzip.compress(b"gajo", mtime=0), "is compressed"),
        (bytes(range(256)) * 4, "is a binary file"),
        (bytes(100), "is a binary file"),
        (b"", "is empty"),
        (in_font("àãçó÷ùüþ").encode("latin-1"), r"legacy font encoding \(probably CSX\)"),
        (in_font("àãçó÷ùüþ").encode(), "probably CSX"),
        (in_font("ÃÅ\u00ad¬Ó«æ÷").encode("latin-1"), "probably REE"),
        (in_font("äéåòçñàù").encode(), "probably Balaram"),
        (b"xtks oua xPNfr 'kuS% A ckyk% {ks=s o`{kk% Qykfu nnfr", "Kruti Dev"),
        (
            FIRST.encode("cp1252", "replace") + SECOND.encode("cp1252", "replace"),
            'has "\\?" where its letters were',
        ),
        ("गजो गच्छति".encode("ascii", "replace"), 'has "\\?" where its letters were'),
        (SECOND.encode().decode("cp1252", "replace").encode(), "mojibake"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(data, cause):
    with pytest.raises(Unreadable, match=rf"^a\.txt .*{cause}"):
        read(data)


def test_accents_and_circumflexes_are_no_legacy_font():
    assert texts("gajó vánam átra tathâiva nêti pañca") == ["gajó vánam átra tathâiva nêti pañca"]
