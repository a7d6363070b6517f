"""CSV, TSV, JSON and JSON Lines."""

import json

import pytest
from format_samples import ENGLISH, FILES, HINDI, RECORDS, VERSES, table
from reader_samples import cited, read

from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.analyzers.readers.interface import WARNING, ReadOptions, Unreadable

DEVA, IAST = zip(*VERSES, strict=True)
REFS = ["1.9", "1.10", "2.1"]
CLEAN = list(zip(REFS, DEVA, strict=True))
GRID = [list(RECORDS[0]), *(list(record.values()) for record in RECORDS)]
GLOSS = "gajaḥ—elephant; vanam—forest; gacchati—goes; śanaiḥ—slowly"
COMMENTARY = "अत्र कविः प्रकृतिं वर्णयति । तस्यायमभिप्रायः सर्वे प्राणिनः स्वभावमनुसरन्तीति ।"


def columns(*cells, header=None):
    return table([header] * bool(header) + list(zip(*cells, strict=True)))


def warnings(text, name):
    return [note for note in read(text, name).notes if note.startswith(WARNING)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", table(GRID)),
        ("a.csv", table(GRID, ";")),
        ("a.csv", "sep=;\n" + table(GRID, ";")),
        ("a.tsv", table(GRID, "\t")),
        ("a.txt", table(GRID, "\t")),
        ("a.csv", "Verses of the forest,,,,,,\n,,,,,,\n" + table(GRID)),
        ("a.csv", table([*GRID[:2], GRID[0], [], *GRID[2:]])),
        ("a.csv", table([row[::-1] for row in GRID])),
        ("a.csv", columns(REFS, HINDI, DEVA, IAST, ENGLISH)),
        ("a.csv", columns([1, 1, 2], [9, 10, 1], DEVA)),
        (
            "a.csv",
            columns([1, "", 2], ["9.0", "10.0", "1.0"], DEVA, header=["Adhyaya", "Shloka No", "Shloka"]),
        ),
        ("a.csv", columns("११२", ["९", "१०", "१"], HINDI, DEVA, header=["अध्यायः", "संख्या", "अर्थः", "श्लोकः"])),
        ("a.csv", columns([1, 1, 2], REFS, [GLOSS] * 3, DEVA, header=["chapter", "verse", "a", "bb"])),
        ("a.csv", columns(["0.91", "0.2", "0.5"], REFS, DEVA, header=["x", "y", "z"])),
        (
            "a.csv",
            columns(["Chapter 1", "NaN", "Chapter 2"], [9, 10, 1], DEVA, header=["chapter", "n", "text"]),
        ),
        (
            "a.json",
            json.dumps({"sarga1": {"verse_9": DEVA[0], "verse_10": DEVA[1]}, "sarga2": {"verse_1": DEVA[2]}}),
        ),
        ("a.json", json.dumps(RECORDS)),
        ("a.txt", json.dumps(RECORDS, indent=2)),
        ("a.json", json.dumps(GRID)),
        ("a.json", json.dumps({"columns": GRID[0], "data": GRID[1:]})),
        ("a.json", json.dumps({key: {n: row[key] for n, row in enumerate(RECORDS)} for key in RECORDS[0]})),
        ("a.json", json.dumps(dict(CLEAN))),
        ("a.json", json.dumps({"1": {"9": DEVA[0], "10": DEVA[1]}, "2": {"1": DEVA[2]}})),
        ("a.json", json.dumps({ref: {"sa": DEVA[at], "hi": HINDI[at]} for at, ref in enumerate(REFS)})),
        ("a.json", "[" + ",".join(f'{{"verse": {ref}, "text": "{text}"}}' for ref, text in CLEAN) + "]"),
        ("a.jsonl", FILES["verses.jsonl"]),
        ("a.json", FILES["verses.jsonl"]),
        (
            "a.jsonl",
            "\n".join(json.dumps({"ref": r, "translation": {"sn": t, "en": ENGLISH[0]}}) for r, t in CLEAN),
        ),
    ],
    ids=lambda value: value if len(value) < 9 else "",
)
def test_the_sanskrit_and_its_reference_are_found(name, text):
    assert cited(text, name) == CLEAN
    assert not warnings(text, name)


def test_the_notes_say_what_was_taken():
    assert read(table(GRID), "a.csv").notes[0] == 'text from "text"; references from "chapter", "verse"'


def test_records_take_the_numbers_of_those_that_hold_them():
    def verse(number, at):
        translations = [{"language": "hindi", "description": HINDI[at]}]
        words = [{"text": word, "meaning": "a word"} for word in DEVA[at].split()]
        return {
            "id": 50 + at,
            "number": number,
            "text": DEVA[at],
            "translations": translations,
            "words": words,
        }

    chapters = [
        {"number": 1, "name": "प्रथमः सर्गः", "verses_count": 2, "verses": [verse(9, 0), verse(10, 1)]},
        {"number": 2, "name": "द्वितीयः सर्गः", "verses_count": 1, "verses": [verse(1, 2)]},
    ]
    text = json.dumps({"title": "Vanavarṇana", "author": "Devadatta", "chapters": chapters})
    assert cited(text, "a.json") == CLEAN
    assert (read(text, "a.json").work, read(text, "a.json").author) == ("Vanavarṇana", "Devadatta")


def test_a_map_of_segments_loses_its_markup():
    segments = {"sf1:1.0": "I. The Forest", "sf1:1.1": "gajo va<supplied>naṃ</supplied> gacchati śanaiḥ /"}
    text = json.dumps(segments | {"sf1:1.2": "nadī tatra vahaty eva /"})
    assert cited(text, "a.json") == [
        ("sf1:1.1", "gajo vanaṃ gacchati śanaiḥ /"),
        ("sf1:1.2", "nadī tatra vahaty eva /"),
    ]


def test_a_file_may_hold_one_verse():
    record = {
        "_id": "VV1.9",
        "chapter": 1,
        "verse": 9,
        "slok": DEVA[0],
        "tej": {"ht": HINDI[0], "sc": COMMENTARY},
    }
    assert cited(json.dumps(record), "a.json") == [("VV1.9", DEVA[0])]
    assert not warnings(json.dumps(record), "a.json")


def test_a_verse_is_whole_however_its_lines_are_kept():
    halves = [verse.replace("। ", "।\n").split("\n") for verse in DEVA]
    whole = [(ref, "\n".join(lines)) for ref, lines in zip(REFS, halves, strict=True)]
    assert (
        cited(columns(REFS, *zip(*halves, strict=True), header=["ref", "line1", "line2"]), "a.csv") == whole
    )
    assert (
        cited(json.dumps([{"ref": ref, "lines": text.split("\n")} for ref, text in whole]), "a.json") == whole
    )
    assert cited(table([(ref, text.replace("\n", "<br>")) for ref, text in whole]), "a.csv") == whole


def test_a_hymn_in_one_cell_is_cited_by_verse():
    text = json.dumps([{"mandala": 3, "sukta": 7, "text": f"{DEVA[0]}१॥\n{DEVA[1]}२॥"}])
    assert cited(text, "a.json") == [("3.7.1", DEVA[0]), ("3.7.2", DEVA[1])]


def test_a_book_comes_from_its_name_or_from_the_verses_own_number():
    named = columns(
        ["Bāla", "Ayodhyā"], [1, 1], [1, 1], DEVA[:2], header=["kanda", "sarga", "shloka", "text"]
    )
    assert [ref for ref, _ in cited(named, "a.csv")] == ["Bāla 1.1", "Ayodhyā 1.1"]
    numbered = json.dumps([{"kaanda": "bala", "sarg": 7, "shloka": 2, "text": DEVA[0] + "१-७-२॥"}])
    assert cited(numbered, "a.json") == [("1.7.2", DEVA[0])]


def test_other_languages_in_the_same_column_are_left_out():
    rows = [
        (ref, text) for at, ref in enumerate(REFS) for text in (DEVA[at], IAST[at], HINDI[at], ENGLISH[at])
    ]
    assert cited(table([("ref", "text"), *rows]), "a.csv") == CLEAN
    cells = ["\n".join(texts) for texts in zip(DEVA, IAST, HINDI, strict=True)]
    assert cited(columns(REFS, cells, header=["ref", "text"]), "a.csv") == CLEAN


def test_a_serial_number_does_not_pass_for_a_verse():
    assert [ref for ref, _ in cited(columns([7, 8, 9], DEVA, header=["id", "text"]), "a.csv")] == [
        "id 7",
        "id 8",
        "id 9",
    ]
    assert [ref for ref, _ in cited(columns(DEVA), "a.csv")] == ["line 1", "line 2", "line 3"]
    assert [ref for ref, _ in cited(json.dumps(DEVA), "a.json")] == ["record 1", "record 2", "record 3"]


def test_the_user_may_choose():
    text = columns(
        REFS, "abc", DEVA, [COMMENTARY] * 3, IAST, header=["ref", "part", "text", "Bhashya", "iast"]
    )
    assert '--text-column "text,Bhashya"' in warnings(text, "a.csv")[0]

    def first(**choice):
        passage = read_document(
            "a.csv", text.encode(), ReadOptions(**{f"{what}_column": name for what, name in choice.items()})
        ).passages[0]
        return passage.ref, passage.text

    assert first(text="IAST", ref="part") == ("a", IAST[0])
    assert first(text="5", ref="ref") == ("1.9", IAST[0])
    both = read_document("a.csv", text.encode(), ReadOptions(text_column="text,bhashya", ref_column="ref"))
    assert [(p.ref, p.text) for p in both.passages[:2]] == [("1.9", DEVA[0]), ("1.9", COMMENTARY)]
    with pytest.raises(
        Unreadable, match=r'has no column "txt". Give --text-column one of its own: "ref", "part"'
    ):
        first(text="txt")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "package.json",
            '{"name": "gita-api", "main": "a.js", "dependencies": {"lodash": "^4"}, "keywords": ["yoga"]}',
        ),
        (
            "works.csv",
            "file,title,author\na.xml,Abhijñāna śākuntalam,Kālidāsa\nb.xml,Mālatī mādhavam,Bhavabhūti\n",
        ),
        ("works.csv", "Abhijñānaśākuntalam,Kālidāsa,400\nMālatīmādhavam,Bhavabhūti,700\n"),
        ("a.csv", columns(REFS, HINDI, ENGLISH, header=["verse", "text", "content"])),
        ("works.csv", "id,text,lines\n1,Aṣṭasāhasrikā Prajñāpāramitā,4\n2,Bodhicaryāvatāra,7\n"),
        ("variants.json", '{"sf1:1.1": "vanaṃ gacchati → vane gacchati (bj)"}'),
        ("a.json", "[]"),
        ("a.csv", "\n"),
    ],
)
def test_a_table_of_other_things_is_no_text(name, text):
    with pytest.raises(Unreadable, match="has no column of Sanskrit text"):
        read(text, name)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", f'ref,text\n1.1,"{IAST[0]}\n1.2,"{IAST[1]}"\n', "at line 2 that is never closed"),
        ("a.json", json.dumps(RECORDS, indent=1)[:-40], "is not valid JSON .* in line 27"),
        ("a.json", "[" * 300 + "]" * 300, "past the limit of 256"),
        ("a.json", "[" * 100_000, "past the limit of 256"),
    ],
    ids=range(4),
)
def test_a_broken_file_is_refused(name, text, cause):
    with pytest.raises(Unreadable, match=cause):
        read(text, name)


def test_a_broken_row_is_named():
    assert "line 4" in warnings(FILES["verses.jsonl"] + b'{"text": "gajo', "a.jsonl")[0]
    assert "line 5" in warnings(table([("ref", "text"), *CLEAN]) + "2.2,gajo yāti, nadī vahati\n", "a.csv")[0]


def test_verses_under_sorted_keys_are_put_in_order():
    text = json.dumps({"1.1": VERSES[0][1], "1.10": VERSES[2][1], "1.2": VERSES[1][1]})
    assert [ref for ref, _ in cited(text, "a.json")] == ["1.1", "1.2", "1.10"]


@pytest.mark.parametrize("wrapped", ["```json\n%s\n```\n", "// from a data set\n%s"])
def test_json_in_a_fence_or_under_a_comment(wrapped):
    text = json.dumps(RECORDS, indent=1)
    assert cited(wrapped % text, "a.json") == cited(text, "a.json")


def test_a_comma_after_the_last_record_is_named():
    with pytest.raises(Unreadable, match="a comma after the last item in line 1"):
        cited(json.dumps(RECORDS)[:-1] + ",]", "a.json")


def test_a_spreadsheet_with_a_decimal_comma():
    text = table([(f"1,{at}", verse[1]) for at, verse in enumerate(VERSES, 1)], "\t")
    assert [ref for ref, _ in cited(text, "a.tsv")] == ["1.1", "1.2", "1.3"]


def test_a_verse_whose_chapter_is_missing_is_cited_by_its_line():
    rows = [(chapter, at + 1, VERSES[at][1]) for at, chapter in enumerate(["", 1, 1])]
    found = cited(table([("chapter", "verse", "text"), *rows]), "a.csv")
    assert [ref for ref, _ in found] == ["line 2", "1.2", "1.3"]


WORDS = [(verse, word) for verse, text in enumerate(IAST, 1) for word in text.split() if word[0].isalpha()]
TREEBANK = table(
    [["node", "word", "relation", "chaptno", "slokano"]]
    + [[f"{at}.1", word, f"viśeṣaṇam,{at}.1", 4, verse] for at, (verse, word) in enumerate(WORDS, 1)]
)


def test_a_parsers_codes_are_not_the_text():
    with pytest.raises(Unreadable, match="--text-column"):
        read(TREEBANK, "a.csv")


def test_rows_of_single_words_are_joined_by_their_reference():
    document = read_document("a.csv", TREEBANK.encode(), ReadOptions(text_column="word"))
    assert [(passage.ref, passage.text) for passage in document.passages] == [
        (f"4.{verse}", " ".join(word for at, word in WORDS if at == verse)) for verse in (1, 2, 3)
    ]


def test_a_column_of_labels_that_was_taken_for_the_text_is_warned_of():
    labels = [
        first + second for first in ("vana", "nadī", "megha", "gaja") for second in ("vargaḥ", "kāṇḍam")
    ]
    rows = [[f"1.{at}", label, " ".join(IAST)] for at, label in enumerate(labels, 1)]
    [warning] = warnings(table([["ref", "group", "words"], *rows]), "a.csv")
    assert '"words"' in warning and "--text-column" in warning
