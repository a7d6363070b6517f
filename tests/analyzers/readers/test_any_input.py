"""Seeded property tests over every format."""

import pickle
import random
import sys

import pytest
from reader_samples import SAMPLES, WORD_SAMPLE, check_document, read, tei

from sandhi_index.analyzers.readers import formats
from sandhi_index.analyzers.readers.document import formats as known_formats
from sandhi_index.analyzers.readers.interface import Unreadable

FILES = {**{name: text.encode() for name, text in SAMPLES.items()}, "a.docx": WORD_SAMPLE}
WORDS = ["gajo", "vanaṃ", "gacchati", "ca", "iti", "so 'pi", "kṣetre", "नदी", "me", "a"]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(data)), rng.choice(list(FILES.values()))
        start = rng.randrange(len(other))
        data[at : at + rng.choice([0, 1, 12])] = rng.choice(
            [other[start : start + 16], rng.randbytes(1), b""]
        )
    return bytes(data)


def words_of(document):
    return {word for passage in document.passages for word in passage.text.split()}


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_document_or_one_line(name):
    rng = random.Random(name)
    words = words_of(read(FILES[name], name))
    mostly_read = 0
    for _ in range(120):
        try:
            document = read(damaged(FILES[name], rng), name)
        except Unreadable as error:
            assert str(error).startswith(name) and "\n" not in str(error)
        else:
            check_document(document)
            mostly_read += 2 * len(words & words_of(document)) > len(words)
    # A few wrong bytes usually break a zip's checksum or the form of XML, but seldom spoil other text.
    is_strict = FILES[name].startswith((b"PK", b"<?xml", b"%PDF", b"{", b"[{"))
    assert mostly_read >= (1 if is_strict else 40)


@pytest.mark.parametrize("name", ["a.txt", "a.md"])
def test_every_word_is_kept_once_and_on_its_line(name):
    rng = random.Random(name)
    for _ in range(150):
        lines = [rng.choices(WORDS, k=rng.choice([0, 1, 3])) for _ in range(8)] + [["śrīḥ"]]
        before = ["", "", "", "1.2 ", "Vv_3. "]
        after = ["", "", " |", " || 5 ||", " // Vv_1.2 //", " ॥ १२", " / (3.1)"]
        text = "\n".join(rng.choice(before) + " ".join(words) + rng.choice(after) for words in lines)
        found = [
            (passage.line + offset, word)
            for passage in read(text, name).passages
            for offset, line in enumerate(passage.text.split("\n"))
            for word in line.split()
            if word.strip("|/॥")
        ]
        assert found == [(n, word) for n, words in enumerate(lines, 1) for word in " ".join(words).split()], (
            text
        )


TEXT_TAGS = [
    "div",
    "div n='2'",
    "p",
    "p n='3'",
    "lg",
    "l",
    "l n='4'",
    "head",
    "hi",
    "q",
    "sp",
    "label",
    "cell",
]
TEXT_TAGS += ["note type='commentary'", "list", "item", "supplied"]
EMPTY = ["<pb n='5'/>", "<lb/>", "<gap/>", "<milestone/>", "\n", " // 6 // ", " &amp; ", "<note>aśvaḥ</note>"]
EMPTY += ["<del><lg><l>aśvaḥ</l></lg></del>", "<app><lem/><rdg>aśvaḥ</rdg></app>"]


def random_tree(rng, words, depth):
    parts = []
    for _ in range(rng.choice([0, 1, 2, 3, 12] if depth == 1 else [1, 2, 3])):
        if depth and rng.random() < 0.6:
            tag = rng.choice(TEXT_TAGS)
            parts.append(f"<{tag}>{random_tree(rng, words, depth - 1)}</{tag.split()[0]}>")
        elif rng.random() < 0.4:
            parts.append(rng.choice(EMPTY))
        else:
            words.append("gajā" + "".join(rng.choices(["ka", "ti", "mu", "ṣe"], k=4)))
            parts.append(f" {words[-1]} ")
    return "".join(parts)


def test_however_tei_nests_every_word_is_kept_once():
    rng = random.Random(0)
    for _ in range(300):
        words = ["gajāḥ"]
        body = random_tree(rng, words, 4) + "<p>gajāḥ</p>"
        document = read(tei(body))
        check_document(document)
        found = [word for passage in document.passages for word in passage.text.split() if word.isalpha()]
        assert sorted(found) == sorted(words), body


def test_results_cross_between_processes():
    document = read(SAMPLES["edition.xml"])
    assert pickle.loads(pickle.dumps(document)) == document
    assert str(pickle.loads(pickle.dumps(Unreadable("a.pdf", "is a PDF.")))) == "a.pdf is a PDF."


def test_a_new_format_is_one_module(tmp_path, monkeypatch):
    (tmp_path / "backwards.py").write_text(
        "from sandhi_index.analyzers.readers.passages.collector import Collector\n"
        "from sandhi_index.analyzers.readers.format import Content, Format\n"
        "def read(file):\n"
        "    collector = Collector()\n"
        "    collector.add_lines(file.text[::-1])\n"
        "    return Content(collector)\n"
        "FORMAT = Format('backwards', lambda file: file.suffix == '.rev', read)\n",
        encoding="utf-8",
    )
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(tmp_path)])
    known_formats.cache_clear()
    try:
        document = read("ḥajag", "a.rev")
    finally:
        known_formats.cache_clear()
        del sys.modules[f"{formats.__name__}.backwards"]
    assert (document.format, document.passages[0].text) == ("backwards", "gajaḥ")
