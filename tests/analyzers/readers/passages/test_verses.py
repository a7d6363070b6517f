"""However its lines are numbered or set apart, a verse is one passage."""

import pytest
from reader_samples import cited, tei, texts

PADAS = ["gajo vanaṃ gacchati", "śanair giritaṭe", "nadī tatra vahati", "phalitā ca latā"]
FIRST, SECOND = " ".join(PADAS[:2]), " ".join(PADAS[2:])


@pytest.mark.parametrize(
    ("verse", "ref"),
    [
        ("[1.{n}ab]\t{first} |\n[1.{n}cd]\t{second} ||", "1.{n}"),
        ("{first} // Vv_1,1.{n}ab/\n{second} // Vv_1,1.{n}cd/", "Vv_1,1.{n}"),
        ("01,001.00{n}a\t{first}\n01,001.00{n}c\t{second}", "01,001.00{n}"),
        ("0100100{n}a {first}\n0100100{n}c {second}", "0100100{n}"),
        ("Vv_1,001.0{n}a {first} |\n\nVv_1,001.0{n}c {second} ||", "Vv_1,001.0{n}"),
        ("{a}__Vv_5.{n}\n{b}__Vv_5.{n}\n{c}__Vv_5.{n}\n{d}__Vv_5.{n}", "Vv_5.{n}"),
        ("{first} / ({n}.1)\n{second} // ({n}.2)", "{n}.1–{n}.2"),
        ("Vv_01.0{n}/1 {first}\nVv_01.0{n}/2 {second}", "Vv_01.0{n}"),
        ("{a}\n\n{b} |\n\n{c}\n\n{d} || {n} ||", "{n}"),
        ("{first}\n\n{second} || {n} ||", "{n}"),
        ("{a} $ {b} &\n\n{c} % {d} // Vv_{n} //", "Vv_{n}"),
        ("{first} ॥१.{n}क॥\n{second} ॥१.{n}ख॥", "1.{n}"),
    ],
)
@pytest.mark.parametrize("name", ["a.txt", "a.htm"])
def test_the_parts_of_a_verse_are_one_passage(verse, ref, name):
    parts = dict(zip("abcd", PADAS, strict=True), first=FIRST, second=SECOND)
    text = "\n".join(verse.format(n=n, **parts) for n in range(1, 7))
    found = cited(text.replace("\n", "<br>\n") if name == "a.htm" else text, name)
    assert [cite for cite, _ in found] == [ref.format(n=n) for n in range(1, 7)]
    assert all(PADAS[0] in text and PADAS[3] in text for _, text in found)


def test_loose_lines_of_tei_with_or_without_labels():
    assert cited(tei(f"<l n='3ab'>{FIRST}</l>\n<l n='3cd'>{SECOND}</l>")) == [("3", f"{FIRST}\n{SECOND}")]
    assert texts(tei(f"<l>{FIRST} /</l>\n<l>{SECOND} //</l>")) == [f"{FIRST} /\n{SECOND} //"]


def test_halves_with_commentary_between_them_stay_apart():
    text = f"{FIRST} // Vv_1ab //\n\ngaja iti hastī\n\n{SECOND} // Vv_1cd //"
    assert [ref for ref, _ in cited(text)] == ["Vv_1ab", "after Vv_1ab", "Vv_1cd"]


def test_short_sutras_stay_apart():
    assert len(texts("\n".join(f"1.1.{n} {FIRST} |" for n in range(1, 9)))) == 8
    assert len(texts("\n".join(f"{FIRST} || 1.{n} ||" for n in range(1, 9)))) == 8


def test_the_lettered_sentences_of_prose_stay_apart():
    assert len(texts("\n".join(f"(Vv_1.2{letter}) {FIRST}" for letter in "abcdefghijk"))) == 11


def test_a_sentence_runs_over_the_numbered_lines_of_a_page():
    lines = [f"{FIRST} / nadī", f"{SECOND} /"] * 12
    found = cited("\n".join(f"071{n:02} {line}" for n, line in enumerate(lines, start=1)))
    assert found[0] == ("07101–07102", f"{FIRST} / nadī\n{SECOND} /")


@pytest.mark.parametrize("gap", ["\t", "<>"])
def test_an_insertion_does_not_part_the_halves_of_a_verse(gap):
    lines = [("003a", FIRST), ("003b*0018_01", "aśvo"), ("003b*0018_02", "dhāvati"), ("003c", SECOND)]
    page = "".join(f"01,001.{label}{gap}{text}<BR>\n" for label, text in lines)
    assert cited(page, "a.htm") == [
        ("01,001.003", f"{FIRST}\n{SECOND}"),
        ("01,001.003b*0018_01–01,001.003b*0018_02", "aśvo\ndhāvati"),
    ]


def test_a_long_page_of_unnumbered_verses_is_cut_between_them():
    found = texts("śrīḥ<br>" + f"{FIRST} |<br>\n{SECOND} ||<br>\n" * 40, "a.htm")
    assert len(found) > 5 and all(text.endswith("||") for text in found)
