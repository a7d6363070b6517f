"""A file is cited by its own numbering, and by nothing else that looks like one."""

import random

import pytest
from reader_samples import cited, read, tei

from sandhi_index.analyzers.readers.passages.notation import span_of

ORDINALS = ["prathamo", "dvitīyo", "tṛtīyo"]


def refs(text, name="a.txt"):
    return [ref for ref, _ in cited(text, name)]


def verse(ending):
    return f"gajo vanaṃ gacchati śanaiḥ |\nnadī tatra vahaty eva || {ending} ||"


def blocks(parts):
    return "\n\n".join(parts)


@pytest.mark.parametrize(
    "source", ["\n\n(ma.bhā. 3.297.17)", " (ChU 6.2.1)", "\n\n(Manu 2.7)", " [BhP 11.29.20]"]
)
def test_a_commentary_is_cited_by_its_sutra_and_never_by_what_it_quotes(source):
    text = blocks(
        f"gajo gacchati | Vs_1,3.{n} |\n\ntathā cāha smṛtiḥ nadī vahatīti //{source}\n\n"
        f"iti tasmād gajaḥ śreṣṭhaḥ ity arthaḥ // {n} //"
        for n in range(24, 30)
    )
    assert refs(text) == [f"Vs_1,3.{n}" for n in range(24, 30) for _ in range(3)]


def test_a_closing_number_that_repeats_the_heading_is_not_added_to_it():
    text = blocks(f"Vv 2.{n}\n\n{verse(n)}\n\ngaja iti hastī || {n} ||" for n in (1, 2, 3, 4))
    assert refs(text) == [f"Vv 2.{n}" for n in (1, 2, 3, 4) for _ in range(2)]


def test_commentaries_may_follow_several_sutras():
    text = "gajaḥ // Vs_1.7 //\n\nnadī // Vs_1.8 //\n\ngaja iti // 7 //\n\nnadīti // 8 //"
    assert refs(text) == ["Vs_1.7", "Vs_1.8", "Vs_1.7", "Vs_1.8"]


def test_numbered_sentences_of_a_commentary_are_no_verses():
    text = blocks(f"{verse(f'Vv_1.{n}')}\n\ngaja iti // 1\n\nnadīti // 2\n\nvanam iti // 3" for n in (5, 6))
    assert refs(text)[:3] == ["Vv_1.5", "after Vv_1.5, no. 1", "after Vv_1.5, no. 2"]


def test_a_verse_may_have_the_number_of_its_chapter():
    text = blocks(f"Chapter {c}\n\n{verse(1)}\n\n{verse(2)}\n\n{verse(3)}" for c in (1, 2))
    assert refs(text) == [f"Chapter {c}.{n}" for c in (1, 2) for n in (1, 2, 3)]


@pytest.mark.parametrize(
    "chapter",
    ["{verses}\n\niti vanavarṇane {ordinal} 'dhyāyaḥ ||", "atha {ordinal} 'dhyāyaḥ\n\n{verses}"],
)
def test_chapters_are_known_by_their_colophons_or_headings(chapter):
    verses = blocks(map(verse, range(1, 6)))
    found = cited(blocks(chapter.format(verses=verses, ordinal=ordinal) for ordinal in ORDINALS))
    assert [ref for ref, text in found if "gajo" in text] == [
        f"{c}.{n}" for c in (1, 2, 3) for n in range(1, 6)
    ]


def test_colophons_in_devanagari_with_high_numbers():
    verses = "\n\n".join(f"गजो वनं गच्छति ॥ {n} ॥" for n in "१२३४")
    ordinals = ["नामाष्टाविंशो", "नामैकोनत्रिंशो", "त्रिंशत्तमो", "एकत्रिंशो"]
    found = refs(blocks(f"{verses}\n\nइति वनवर्णनं {ordinal}ऽध्यायः ॥" for ordinal in ordinals))
    assert found[::5] == ["28.1", "29.1", "30.1", "31.1"]


def test_a_number_that_stands_for_two_verses_gets_its_line():
    assert refs(blocks(map(verse, [1, 2, 3, 1, 2, 3])))[1::3] == ["2, line 4", "2, line 13"]


def test_a_misprinted_number_is_not_cited():
    assert refs(blocks(map(verse, [14, 15, 16, 71, 18, 19])))[2:5] == ["16", "after 16", "18"]


def test_a_selection_may_leap_ahead():
    chosen = ["2.47", "4.7", "4.8", "9.22", "11.32", "18.66"]
    assert refs(blocks(map(verse, chosen))) == chosen


def test_numbers_in_no_order_give_lines_and_a_warning():
    rng = random.Random(0)
    document = read(blocks(verse(f"{rng.randint(1, 18)}.{rng.randint(5, 70)}") for _ in range(30)))
    assert all(passage.ref == f"line {passage.line}" for passage in document.passages)
    assert any("jump about" in note for note in document.notes)


def test_a_second_numbering_does_not_replace_the_first():
    text = blocks(
        (f"//{n}//.\n\n-Vv_6:2/{n}-\n" if n % 2 else "") + f"gajaḥ | vanam // Vv_8,25.{n} //"
        for n in range(2, 12)
    )
    assert refs(text) == [f"Vv_8,25.{n}" for n in range(2, 12)]


@pytest.mark.parametrize("page", ["प्। २)", "p. 2)", "<2>", "---- Devadatta, p. 2 ----"])
def test_a_page_is_no_verse(page):
    text = f"गजो गच्छति ॥ १ ॥\n\n{page}\n\nगज इति हस्ती । वनमिति काननम् ।\n\nइति भावः ॥ १ ॥\n\nनदी वहति ॥ २ ॥"
    assert refs(text) == ["1", "1, p. 2", "1", "2"]


def test_prose_is_cited_by_the_pages_marked_in_it():
    words = "gajo vanaṃ gacchati " * 20
    text = blocks(f"{words}(Datta {n}) {words}(ChU {n * 7 % 5}.2.1) iti /\n\n{words}" for n in range(3, 8))
    assert refs(text)[:4] == ["Datta 3", "Datta 3", "Datta 3–4", "Datta 4"]


def test_a_tei_paragraph_names_both_of_its_pages():
    assert refs(tei("<pb n='7'/><p>gajo <pb n='8'/>gacchati</p><p>nadī</p>")) == ["p. 7–8", "p. 8"]


def test_the_lines_of_a_manuscript_are_no_verses():
    lines = "\n".join(f"{n} gajo gacchati / nadī tatra" for n in range(1, 6))
    assert refs(blocks(f"fol. {n}r\n{lines}" for n in (37, 38, 39))) == ["fol. 37r", "fol. 38r", "fol. 39r"]


def test_a_colophon_is_no_part_of_the_last_numbered_line():
    text = "\n".join(f"1.{n} gajo gacchati ||" for n in range(1, 9)) + "\n\niti vanavarṇanam"
    assert refs(text)[-2:] == ["1.8", "after 1.8"]


def test_a_plain_number_far_back_gives_way_to_the_line():
    text = blocks([verse(1), verse(2), *["gajo gacchati " * 100] * 10])
    assert refs(text)[2::9] == ["after 2", "line 25"]


PROSE = "tatra gajo vanaṃ gacchati | nadī vahatīty arthaḥ |"


def test_a_few_verses_in_prose_cite_only_themselves():
    found = refs(blocks([verse(2), *[PROSE] * 20, verse(2), *[PROSE] * 20]))
    assert found[:2] == ["2", "line 4"]
    assert found.count("2") == 2


def test_a_plain_number_that_comes_again_far_on_claims_nothing_between():
    text = blocks([*map(verse, range(1, 6)), *[PROSE * 30] * 4, verse(5), verse(6)])
    assert refs(text)[4:7] == ["5", "after 5", "after 5"]


def test_the_only_chapter_that_is_marked_does_not_cover_a_long_text():
    found = refs(blocks(["Chapter 55\n" + PROSE, *[PROSE * 30] * 40]))
    assert found[:2] == ["Chapter 55", "line 4"]


def test_a_verse_number_ends_with_its_chapter():
    parts = [f"{n}. {PROSE}\n\n{PROSE}" for n in range(1, 6)]
    assert refs(blocks([*parts, "iti vanavarṇane gajollekhaḥ prathamaḥ", PROSE]))[-2:] == ["5", "after 5"]


def test_paragraphs_of_which_some_are_divided():
    numbers = ["1", "2", "3.1", "3.2", "3.3", "4", "5.1", "5.2", "5.3", "5.4", "6"]
    assert refs(blocks(f"{number}\n{PROSE}" for number in numbers)) == numbers


def test_a_section_may_begin_with_its_first_verse():
    sections = [f"7.{n} {PROSE}" for n in (1, 2, 3, 4)]
    text = blocks([*sections, "7.5 " + verse(1), verse(2), verse(3), "7.6 " + verse(1), verse(2)])
    assert refs(text)[4:] == ["7.5.1", "7.5.2", "7.5.3", "7.6.1", "7.6.2"]


def test_a_verse_quoted_with_another_siglum_is_no_reference():
    text = blocks([*(verse(f"Vv_{n}") for n in (1, 2, 3, 4)), verse("Gs_3.9"), PROSE, verse("Vv_5")])
    assert refs(text)[4:] == ["after Vv_4", "after Vv_4", "Vv_5"]


def test_after_the_end_of_a_page_comes_the_next():
    text = blocks(f"gajo (end page {n}) gacchati |\n\n{PROSE}" for n in (7, 8, 9, 10))
    assert refs(text)[1::2] == ["p. 8", "p. 9", "p. 10", "p. 11"]


def test_running_heads_left_by_ocr_are_no_references():
    text = blocks(f"{44 + 2 * n} vanagītā\n\n{verse(n)}" for n in range(1, 7))
    assert refs(text)[1::2] == list("123456")


def test_a_heading_that_recurs_is_cited_with_the_one_above():
    text = blocks(
        f"## Chapter {chapter}\n\n" + blocks(f"### Verse {n}\n\n{PROSE}" for n in (1, 2))
        for chapter in (1, 2)
    )
    assert refs(text, "a.md") == ["Chapter 1.1", "Chapter 1.2", "Chapter 2.1", "Chapter 2.2"]


def test_recurring_words_as_headings_take_turns():
    text = blocks(f"# {part}\n\n## mūlam\n\n{PROSE}\n\n## ṭīkā\n\n{PROSE}" for part in ("vanam", "nadī"))
    assert refs(text, "a.md")[-4:] == ["nadī, mūlam", "nadī, mūlam", "nadī, ṭīkā", "nadī, ṭīkā"]


@pytest.mark.parametrize("lines", ["%s", "<p>%s</p>"])
def test_a_cell_of_numbers_belongs_to_the_lines_beside_it(lines):
    cell = lines % "गजो वनं गच्छति।<br>नदी तत्र वहति।।"
    rows = (f"<tr><td>{cell}</td><td>1-2-{n}a<br>1-2-{n}b</td></tr>" for n in (1, 2, 3, 4))
    assert refs(f"<table>{''.join(rows)}</table>", "a.html") == ["1-2-1", "1-2-2", "1-2-3", "1-2-4"]


def test_milestones_number_the_verses_of_one_paragraph():
    body = "".join(f"<milestone unit='verse' n='2.{n}'/>{PROSE} " for n in (1, 2))
    assert refs(tei(f"<p>{body}</p>"), "a.xml") == ["2.1", "2.2"]


def test_a_span_gives_its_siglum_once():
    body = "<lg><l xml:id='Vv_22A.6'>gajo gacchati /</l><l xml:id='Vv_22A.7'>nadī vahati //</l></lg>"
    assert refs(tei(body), "a.xml") == ["Vv_22A.6–22A.7"]


@pytest.mark.parametrize(
    ("name", "ref"),
    [
        ("Vv_2_comma_21.7", "Vv_2,21.7"),
        ("Vv_1.4_asterisk__left-parenthesis_68_right-parenthesis_", "Vv_1.4*(68)"),
        ("Vv_4_comma_1.3_pipeline_", "Vv_4,1.3"),
        ("Vv_1_x002C_2", "Vv_1,2"),
    ],
)
def test_the_escapes_in_an_id_are_signs_again(name, ref):
    assert refs(tei(f"<lg xml:id='{name}'><l>gajaḥ</l></lg>")) == [ref]


def test_a_hyphen_may_part_chapter_and_verse_or_make_a_range():
    levels = [f"{c}-{n}" for c in (1, 2) for n in range(1, 9)]
    assert refs(blocks(map(verse, levels))) == levels
    ranges = ["1", "2-3", "4", "5-7", "8-9", "10"]
    assert refs(blocks(map(verse, ranges))) == ranges


@pytest.mark.parametrize(("mark", "ref"), [("{}", "{}"), ("(1.{})", "1.{}"), ("|| {} ||", "{}")])
@pytest.mark.parametrize("layout", ["{mark}\n\n{verse}", "{verse}\n\n{mark}"])
def test_a_number_in_a_block_of_its_own_may_stand_above_or_below(mark, ref, layout):
    lines = "gajo vanaṃ gacchati śanaiḥ |\nnadī tatra vahaty eva ||"
    text = blocks(layout.format(mark=mark.format(n), verse=lines) for n in range(1, 7))
    assert refs(text) == [ref.format(n) for n in range(1, 7)]


def test_the_number_after_a_colophon_is_no_verses():
    chapters = (
        f"{blocks(map(verse, range(1, 6)))}\n\niti {ordinal} 'dhyāyaḥ || {c} ||"
        for c, ordinal in enumerate(ORDINALS, start=1)
    )
    assert refs(blocks(chapters))[4:7] == ["1.5", "after 1.5", "2.1"]


@pytest.mark.parametrize("source", ["(Manu 2.7)", "Manu 2.7 ||"])
def test_a_short_file_too_is_not_cited_by_what_it_quotes(source):
    assert refs(f"{verse(1)}\n\ntathā cāha nadī vahatīti || {source}") == ["1", "after 1"]


def test_a_file_of_one_chapter_names_it():
    assert refs(tei("<div n='3'><lg n='1'><l>gajaḥ</l></lg><lg n='2'><l>nadī</l></lg></div>")) == [
        "3.1",
        "3.2",
    ]


def test_a_long_unnumbered_web_page_is_cited_near_the_hit():
    found = cited("gajo vanaṃ gacchati śanaiḥ nadī tatra vahati |<br>\n" * 99 + "meghaḥ |", "a.htm")
    assert found[-1][0] == "line 97" and found[-1][1].endswith("meghaḥ |")


def test_a_misprinted_siglum_still_cites_its_verse():
    labels = ["Vv_3.6", "Vv_3.7", "Vv_3.8", "Wv_3.9", "Vv_3.10"]
    assert refs(blocks(map(verse, labels))) == labels


def test_a_span_names_a_numbered_text_once():
    assert span_of("sf9:1.1", "sf9:1.2") == "sf9:1.1–1.2"


def test_verses_that_lost_their_numbers_are_cited_with_the_next():
    unnumbered = "gajo vanaṃ gacchati śanaiḥ |\nnadī tatra vahaty eva |\n"
    text = blocks([*map(verse, (1, 2, 3)), 2 * unnumbered + verse(6), verse(7)])
    assert refs(text) == ["1", "2", "3", "4–6", "7"]


def test_long_prose_is_not_the_first_numbered_verse_after_it():
    assert refs(blocks([(PROSE + "\n") * 28 + verse(7), verse(8)])) == ["line 1", "8"]


def test_a_last_chapter_that_cannot_be_told_is_cited_with_its_lines():
    chapters = [f"atha {ordinal} 'dhyāyaḥ\n\n" + blocks(map(verse, (1, 2, 3))) for ordinal in ORDINALS[:2]]
    assert refs(blocks([*chapters, verse(1), verse(2)]))[-3:] == ["2.3", "1, line 23", "2, line 26"]


@pytest.mark.parametrize("label", ["Vv §{}", "Vv {}."])
def test_paragraphs_numbered_under_a_short_siglum(label):
    found = refs(blocks(f"{label.format(n)} {PROSE}" for n in range(1, 6)))
    assert found == [label.format(n).rstrip(".") for n in range(1, 6)]


def test_a_title_in_numbered_parts_does_not_outlast_them():
    parts = [f"[The King's Grief {n}]\n{PROSE}" for n in (1, 2, 3)]
    assert refs(blocks([*parts, "[The Departure]", PROSE]))[-1] == "line 12"
