"""ALTO and hOCR."""

import pytest
from format_samples import FILES, VERSES, alto, alto_block, alto_page, hocr, hocr_page
from reader_samples import cited, read

from sandhi_index.analyzers.readers.interface import WARNING, Unreadable

VERSE = VERSES[0][1]


def test_alto_is_cited_by_the_number_in_its_margin():
    text = FILES["scan.xml"].replace(b'CONTENT="1"', b'CONTENT=""')
    [(ref, verse)] = cited(text, "a.xml")
    assert ref == "p. 7" and verse.startswith("gajo vanaṃ gacchati\nśanaiḥ |\nnadī tatra vahaty eva ||")


@pytest.mark.parametrize(
    ("about", "name", "ref"),
    [
        ('PHYSICAL_IMG_NR="9" PRINTED_IMG_NR="iv"', "a.xml", "p. iv"),
        ('PHYSICAL_IMG_NR="9"', "a_0003.xml", "scan p. 9"),
        ('PHYSICAL_IMG_NR="0"', "a.xml", "scan p. 1"),
        ('PHYSICAL_IMG_NR="0"', "a_0031.alto.xml", "scan p. 31"),
    ],
)
def test_alto_pages(about, name, ref):
    assert cited(alto(alto_page(alto_block(VERSE), about)), name) == [(ref, VERSE)]


def test_alto_reads_a_broken_word_once_also_over_a_page():
    first = alto_block("gajo gac@SUBS_CONTENT='gacchati'").replace(
        "</TextLine>", "<HYP CONTENT='¬'/></TextLine>"
    )
    second = alto_block("chati@SUBS_CONTENT='gacchati' śanaiḥ ||")
    text = alto(alto_page(first), alto_page(second, 'PHYSICAL_IMG_NR="10"'))
    assert cited(text, "a.xml") == [("scan pp. 9–10", "gajo gacchati\nśanaiḥ ||")]


def test_alto_leaves_out_marginalia_and_notes():
    margin = alto_block("gajavarṇanam", top=300, about='TAGREFS="T1"')
    notes = alto_block("1 vanaṃ] gṛhaṃ B", top=900, height=28)
    assert cited(alto(alto_page(alto_block(VERSE) + margin + notes)), "a.xml") == [("scan p. 9", VERSE)]


@pytest.mark.parametrize("name", ["a.hocr", "a.html", "a.xml"])
def test_hocr_is_known_by_its_content(name):
    assert cited(FILES["scan.hocr"], name) == [("p. 7", "gajo vanaṃ gacchati\nśanaiḥ ||")]


def test_hocr_loses_heads_whether_or_not_they_are_marked():
    marked = "<div class='ocr_header'>vanavarṇanam</div><div class='ocr_pageno'>12</div>"
    assert cited(hocr(hocr_page(VERSE, more=marked)), "a.hocr") == [("p. 12", VERSE)]
    pages = [
        hocr_page(verse, more=f"<span class='ocr_line' title='bbox 9 20 900 60'>{at} vanavarṇanam</span>")
        for at, (_, verse) in enumerate(VERSES, 30)
    ]
    assert cited(hocr(*pages), "a.hocr") == [(f"p. {at}", verse) for at, (_, verse) in enumerate(VERSES, 30)]


def test_hocr_takes_the_likeliest_alternative():
    word = "<span\tclass='alternatives'>\n<ins>vanaṃ</ins>\n<del>dhanaṃ</del></span>"
    assert cited(hocr(hocr_page(f"gajo {word} gacchati")), "a.hocr") == [("scan p. 9", "gajo vanaṃ gacchati")]


def test_broken_files_are_named():
    with pytest.raises(Unreadable, match="not well-formed"):
        read(FILES["scan.xml"][:-30], "a.xml")
    with pytest.raises(Unreadable, match="limit of 256"):
        read(hocr(hocr_page("<b>" * 300)), "a.hocr")
    assert read(FILES["scan.hocr"][:-30], "a.hocr").notes[0].startswith(f"{WARNING}it ends in the middle")


def test_a_running_head_with_a_hyphen_gives_its_page():
    def page(head):
        lines = [head, "gajo vanaṃ gacchati śanaiḥ |", "nadī tatra vahaty eva ||"]
        spans = (
            f'<span class="ocr_line" title="bbox 0 {50 * at} 900 {50 * at + 40}">{line}</span>'
            for at, line in enumerate(lines)
        )
        return f'<div class="ocr_page">{"".join(spans)}</div>'

    passages = read(page("122 vanakathā") + page("gaja-stotram 123"), "a.hocr").passages
    assert [passage.ref for passage in passages] == ["p. 122", "p. 123"]
