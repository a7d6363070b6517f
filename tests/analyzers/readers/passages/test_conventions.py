"""Each file has one convention of reference, found from its marks or given by the user."""

import random

import pytest
from reader_samples import read, tei

from sandhi_index.analyzers.readers.interface import WARNING
from sandhi_index.analyzers.readers.passages.collector import Collector
from sandhi_index.analyzers.readers.passages.conventions import choose_numbering

LINES = "gajo vanaṃ gacchati śanaiḥ |\nnadī tatra vahaty eva ||"
PROSE = "tatra gajo vanaṃ gacchati | nadī vahatīty arthaḥ | "
PAGE = PROSE * 15
ORDINALS = ["prathamaḥ", "dvitīyaḥ", "tṛtīyaḥ"]


def refs(text, name="a.txt", **options):
    return [passage.ref for passage in read(text, name, **options).passages]


def numbered(form, numbers=range(1, 7)):
    return "\n\n".join(form.format(n=n, lines=LINES) for n in numbers)


@pytest.mark.parametrize(
    ("text", "convention"),
    [
        (numbered("{lines} Vv_1.{n} ||"), "GRETIL's tags (Vv_1.1)"),
        (numbered("{lines} {n} ||"), "numbers between daṇḍas (1)"),
        (numbered("2.{n} {lines}"), "numbers before the text (2.1)"),
        (numbered("{lines} (3.{n})"), "numbers after the line (3.1)"),
        (tei(numbered("<lg n='4.{n}'><l>{lines}</l></lg>")), "labels in the markup (4.1)"),
        (numbered("[p. {n}]\n{lines}"), "pages (p. 1)"),
        (numbered("p. {n}) {lines} {n} ||"), "numbers between daṇḍas (1), and Muktabodha's pages (p. 1)"),
        (tei(f"<div><head>vanam</head><p>{PROSE}</p></div>"), "headings (vanam)"),
        (LINES, "lines of the file"),
    ],
    ids=range(9),
)
def test_the_convention_is_named_with_an_example(text, convention):
    assert read(text).convention == convention


def test_the_series_of_text_and_commentary_stay_apart_and_give_the_siglum():
    collector = Collector()
    collector.add_lines(numbered("{lines} Vv_1.{n} ||\n\ngaja iti (Gs 2.{n}) hastī || VvT_1.{n} ||"))
    numbering = choose_numbering(collector.finish())
    assert [(series.first.siglum, len(series)) for series in numbering.series] == [("Vv", 6), ("VvT", 6)]
    assert numbering.sigla == ["Vv", "VvT"]


@pytest.mark.parametrize(
    ("form", "pattern", "ref"),
    [
        ("{lines} #{n}#", r"#(\d+)#", "{n}"),
        ("@v{n} {lines}", r"@v\d+", "@v{n}"),
        ("{lines} ch 2 v {n}", r"ch (\d+) v (\d+)", "2.{n}"),
        ("~{n}~\n{lines} 7.{n} ||", r"~(\d+)~", "{n}"),
        ("{lines} {n} ||", r"\|\| \d+ \|\|", "{n}"),
    ],
)
def test_the_users_pattern_is_believed_in_any_order(form, pattern, ref):
    numbers = [9, 2, 41, 7, 30, 5, 77, 12, 3]
    document = read(numbered(form, numbers), ref_pattern=pattern)
    assert [(p.ref, p.text) for p in document.passages] == [(ref.format(n=n), LINES) for n in numbers]
    assert document.convention.startswith("--ref-pattern") and not document.notes


def test_the_users_pattern_beats_the_markup_and_can_take_a_part_of_it():
    body = numbered("<lg xml:id='x{n}-v{n}0'><l>gajo gacchati ^{n}5</l></lg>", (1, 2))
    assert refs(tei(body), ref_pattern=r"\^(\d+)") == ["15", "25"]
    assert refs(tei(body), ref_pattern=r"v(\d+)") == ["10", "20"]


def test_a_pattern_that_fits_nothing_is_reported():
    document = read(numbered("{lines} {n} ||"), ref_pattern="#[0-9]")
    assert [passage.ref for passage in document.passages] == list("123456")
    assert [note for note in document.notes if note.startswith(WARNING) and "--ref-pattern" in note]


@pytest.mark.parametrize(("mark", "page"), [("[{}]", "p. {}"), ("{{2,{}}}", "p. 2,{}")])
def test_bare_numbers_a_page_apart_are_pages(mark, page):
    text = "\n\n".join(f"{PAGE}gajo{mark.format(n)}yāti {PAGE}\n\n{PROSE}" for n in range(11, 19))
    found = refs(text)
    assert found[3] == page.format(12) and found[4].startswith(page.format(12) + "–")


def test_the_numbers_of_footnotes_are_no_pages():
    rng = random.Random(1)
    text = "\n\n".join(f"{PROSE * rng.choice([1, 3, 15, 40, 90])}gajo[{n}] yāti" for n in range(1, 30))
    assert all(ref.startswith("line ") for ref in refs(text))


def test_where_only_some_pages_are_marked_a_passage_lies_between_two():
    text = "\n\n".join(f"(Ser. 98, IV,2, p. {n})\n\n{PAGE}" for n in (11, 15, 22, 30, 38))
    assert refs(text)[1] == "Ser. 98, IV,2, p. 15–22"


def test_running_heads_give_pages_and_tell_volumes_apart():
    def volume(title):
        return "\n\n".join(f"{title} pu - {n}.\n\n{PAGE}" for n in range(1, 15))

    assert refs(volume("vanavādaḥ"))[3] == "p. 2"
    assert refs(volume("vanavādaḥ") + "\n\n" + volume("nadīvādaḥ"))[31] == "nadīvādaḥ p. 2"


def test_form_feeds_and_printed_numbers_give_the_pages_of_ocr():
    passages = read(f"22 vanagītā\n\n{PAGE}\n\fvanagītā\n\n23\n\n{PAGE}\n\n{PROSE}\n\f").passages
    assert [(p.ref, p.line) for p in passages if "gajo" in p.text] == [
        ("p. 22", 3),
        ("p. 23", 8),
        ("p. 23", 10),
    ]


def test_a_recurring_title_names_the_book_whose_chapters_are_counted():
    chapters = (
        f"{title}\n" + numbered("{lines} {n} ||") for title in ["Vanasthāna"] * 4 + ["Nadīsthāna"] * 3
    )
    assert refs("\n\n".join(chapters))[7::24] == ["Vanasthāna 2.2", "Nadīsthāna 2.2"]


def test_colophons_name_the_chapters_of_unnumbered_prose():
    text = "\n\n".join(f"{PROSE}\n\n{PROSE}\n\niti vanavarṇane {nth} paricchedaḥ ||" for nth in ORDINALS)
    assert refs(text)[::3] == ["pariccheda 1", "pariccheda 2", "pariccheda 3"]


def test_a_headings_number_beats_a_chapter_that_a_verse_mentions():
    verses = "saptamādhyāyagauravam\n" + numbered("{lines} {n} ||")
    text = "\n\n".join(f"śatatamo 'dhyāyaḥ 6.{chapter}\n\n{verses}" for chapter in (181, 182))
    assert refs(text)[2::7] == ["6.181.2", "6.182.2"]


def test_a_reference_holds_however_far_if_the_next_is_its_successor():
    comment = "\n\n".join([PAGE] * 20)
    assert set(refs(numbered("gajaḥ || 1.{n} ||\n\n" + comment, range(1, 6)))[1:21]) == {"after 1.1"}
    assert refs(numbered("gajaḥ || 1.{n} ||\n\n" + comment, range(1, 15, 3)))[20].startswith("line ")


@pytest.mark.parametrize("source", ["(Gajasaṃbhava_{}.4)", "ga.smṛ. 3.{}"])
def test_a_quotations_source_on_its_own_line_is_no_reference(source):
    quoted = {3: 1, 5: 2, 6: 3, 8: 4} if "." in source[:3] else {3: 1, 5: 6}
    text = "\n\n".join(
        f"gajaḥ // Vv_1.{n} //" + (f"\n\n{source.format(quoted[n])} {PROSE}" if n in quoted else "")
        for n in range(1, 10)
    )
    assert all("Vv_1." in ref for ref in refs(text))


@pytest.mark.parametrize(
    "quotation",
    ["<p>nadī vahati // (Gajasaṃbhava_1.1) //</p>", "<lg n='(Gaja X.92)'><l>nadī vahati //</l></lg>"],
)
def test_a_quoted_verse_is_not_cited_by_its_source(quotation):
    verses = numbered("<lg xml:id='Vv_1.{n}'><l>gajaḥ //</l></lg>")
    assert refs(tei(verses + quotation))[-1] == "after Vv_1.6"


def test_a_whole_verse_is_not_cited_by_its_first_pada():
    verse = "<lg><l xml:id='Vv_4.13.02{n}a'>gajo vanaṃ gacchati</l>\n<l>nadī tatra vahati</l></lg>"
    assert refs(tei(numbered(verse))) == [f"Vv_4.13.02{n}" for n in range(1, 7)]


def test_an_added_verse_keeps_its_letter():
    labels = ["80", "81", "81a", "82"]
    assert refs(numbered("{lines} Vv_{n} ||", labels)) == [f"Vv_{label}" for label in labels]


def test_the_editions_numbers_beat_ids_that_count_elements():
    block = "<ab n='{n}' xml:id='part-3-section-55-ab-32{n}'>gajaḥ</ab>"
    body = f"<div n='2' type='part' xml:id='part-3'><div n='4'>{numbered(block, (1, 2))}</div></div>"
    assert refs(tei(body)) == ["2.4.1", "2.4.2"]
    assert refs(tei(numbered("<lg xml:id='v9{n}'><l>gajaḥ || 2.{n} ||</l></lg>", (1, 2)))) == ["2.1", "2.2"]


def test_numbered_sentences_are_passages_unless_their_paragraph_has_a_label():
    sentences = numbered("<s n='{n}'>gajaḥ</s>", (1, 2))
    assert refs(tei(f"<div n='1'><p>{sentences}</p></div>")) == ["1.1", "1.2"]
    assert refs(tei(f"<p xml:id='Vv_3'>{sentences}</p>")) == ["Vv_3"]


def test_a_hymns_numbers_need_no_closing_danda():
    record = '[{"mandala": 2, "sukta": 14, "text": "गजो गच्छति ॥१\\nनदी वहति ॥२"}]'
    assert refs(record, "a.json") == ["2.14.1", "2.14.2"]


def test_a_commentary_on_the_second_of_two_verses_is_not_cited_after_the_first():
    comments = "\n\n".join(f"{PROSE}\n\n{PROSE}\n\nity arthaḥ || {n} ||" for n in (7, 8))
    found = refs(numbered("gajaḥ // Vv_1.{n} //", (7, 8)) + "\n\n" + comments)
    assert found[4:] == ["Vv_1.7", "Vv_1.8", "Vv_1.8", "Vv_1.8"]


def test_where_a_colophon_is_missing_the_chapter_is_one_of_two():
    prose = "\n\n".join([PROSE] * 6)
    ends = ["prathamaḥ", "dvitīyaḥ", "caturthaḥ"]
    found = refs("\n\n".join(f"{prose}\n\niti {nth} paricchedaḥ ||" for nth in ends))
    assert found[::7] == ["pariccheda 1", "pariccheda 2", "pariccheda 3–4"]


def test_a_page_is_of_one_edition_whether_it_opens_a_line_or_not():
    text = "\n\n".join(f"(page {n})\n{PAGE}" if n == 14 else f"gajo (page {n}) {PAGE}" for n in range(11, 19))
    assert refs(text)[3] == "p. 14"


def test_a_footnotes_number_that_opens_a_paragraph_is_no_reference():
    calls = ("".join(f"gajo[{10 * n + k}] yāti " for k in range(1, 10)) for n in range(8))
    text = "\n\n".join(f"[{n + 1}]{line}" for n, line in enumerate(calls))
    assert all(ref.startswith("line ") for ref in refs(text))


def test_a_verse_whose_bare_number_was_not_taken_is_cited_with_the_next():
    text = numbered("{lines} {n} ||", (1, 2, 3)) + "\n\ngajo\nyāti 4\nnadī\nvahati || 5 ||"
    assert refs(text)[-1] == "4–5"


@pytest.mark.parametrize(
    "mark", ["fol. 4r (Ms. B); no gap here, the leaves are misnumbered", "fol. (4)r", "fol. (4r) (Ms. B)"]
)
def test_a_folios_mark_may_have_a_remark_or_a_restored_number(mark):
    marks = ["fol. 3r", "fol. 3v", mark, "fol. 4v"]
    assert refs("\n\n".join(f"{mark}\n{PAGE}||" for mark in marks))[-2:] == ["fol. 4r", "fol. 4v"]


def test_a_misprinted_page_is_cited_by_its_neighbours():
    found = refs("\n\n".join(f"[p. {n}]\n{PAGE}" for n in (291, 292, 293, 194, 295, 296, 297, 298, 299)))
    assert found[2:5] == ["p. 293", "p. 293–295", "p. 295"]


def test_starred_numbers_a_page_apart_are_volume_and_page():
    marks = ["8,184", "8,185", "8,186f.", "8,188"]
    found = refs("\n\n".join(f"*{mark}*\n\n{PAGE}" for mark in marks))
    assert found == ["p. 8,184", "p. 8,185", "p. 8,186–187", "p. 8,188"]


def test_of_two_closing_numbers_the_one_that_stays_is_not_the_verses():
    assert refs(numbered("{lines} 3 || {n} ||")) == list("123456")
    assert refs(numbered("{lines} {n} || 4{n} ||")) == list("123456")


def test_a_colophons_ordinal_does_not_stand_for_a_deeper_division():
    verses = [numbered("<p>{lines} {n} ||</p>", numbers) for numbers in (range(1, 7), range(1, 3))]
    body = "".join(
        f"<div n='{n}.4'>{verses[0]}<p>iti {nth} sargaḥ ||</p>{verses[1]}</div>"
        for n, nth in enumerate(ORDINALS, start=1)
    )
    assert refs(tei(body))[11] == "2.4, no. 3"


def test_a_count_that_starts_again_is_not_joined_to_the_last_mark():
    marked = numbered("3.4.{n}\n\n{lines} {n} ||", range(1, 9))
    found = refs(f"{marked}\n\n{numbered('{lines} {n} ||', (9, 10, 1, 2, 3, 4))}")
    assert found[7] == "3.4.8"
    assert found[-1].startswith("4, line ")
