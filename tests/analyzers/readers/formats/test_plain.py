import pytest
from reader_samples import FIRST, SECOND, cited, read, texts

from sandhi_index.analyzers.readers.interface import Unreadable

LICENCE = (
    "This is the text of the notice that comes with the program.\n" * 9
    + "copy, modify, publish\nsame work.\n"
)


def test_a_blank_line_ends_a_passage_and_a_line_break_does_not():
    passages = read(f"\n{FIRST}\n \n\n{SECOND}\n\nca\n\nna\n").passages
    assert [(p.line, p.text) for p in passages] == [(2, FIRST), (6, SECOND), (9, "ca"), (11, "na")]


@pytest.mark.parametrize(
    "line", ["sakalam", "na ca-iti", "a", "me", "so 'ham", "Śrī KṚṢṆAḤ", "ॐ", "tava mama iti"]
)
def test_a_file_may_be_one_short_line(line):
    document = read(line + "\n", "Vana 1.2")
    assert [(p.ref, p.text) for p in document.passages] == [("line 1", line)]
    assert (document.work, document.scheme) == ("Vana 1.2", "iast")


@pytest.mark.parametrize(
    ("ending", "left", "ref"),
    [
        ("// Vv_1.1 //", "//", "Vv_1.1"),
        ("||Vv_2,1.10||", "||", "Vv_2,1.10"),
        ("|| Vv_3.100*3 ||", "||", "Vv_3.100*3"),
        ("//AP_2.09cd/", "//", "AP_2.09cd"),
        ("// Vv_6 = P_2,4.7 //", "//", "Vv_6 = P_2,4.7"),
        ("|| Vv 2.47 ||", "||", "Vv 2.47"),
        ("||13||", "||", "13"),
        ("// 39", "//", "39"),
        ("।। ३८.४ ।।", "।।", "38.4"),
        ("॥१२॥", "॥", "12"),
        ("॥ १-२॥", "॥", "1-2"),
        ("// वनवर्णने_३८.४ //", "//", "वनवर्णने_38.4"),
        ("॥ १२क ॥", "॥", "12क"),
        ("॥ (१३) ॥", "॥", "13"),
        ("|| Vv_14,5{141}.40 ||", "||", "Vv_14,5{141}.40"),
        ("॥ ೧೨ ॥", "॥", "12"),
        ("/ (3.1)", "/", "3.1"),
        (".. 8..", "..", "8"),
        ("Vv_1.5", "", "Vv_1.5"),
        ("2.41", "", "2.41"),
    ],
)
def test_a_closing_reference_ends_its_passage(ending, left, ref):
    assert cited(f"gajo gacchati\nśanaiḥ {ending}\nnadī vahati") == [
        (ref, f"gajo gacchati\nśanaiḥ {left}".strip()),
        (f"after {ref}", "nadī vahati"),
    ]


@pytest.mark.parametrize(
    ("start", "ref"),
    [
        ("6.1.101\t", "6.1.101"),
        ("१६. ", "16"),
        ("१६.", "16"),
        ("१।१।२ ", "1.1.2"),
        ("Verse 3: ", "Verse 3"),
        ("27) ", "27"),
        ("(83.10) ", "83.10"),
        ("[31] ", "31"),
        ("Vv_P_5. ", "Vv_P_5"),
        ("Vv1.10.2a/ ", "Vv1.10.2a"),
        ("VanV 11.4 ", "VanV 11.4"),
        ("Vv_2,1.21: ", "Vv_2,1.21"),
        ("01001002a ", "01001002a"),
        ("|| 7 || ", "7"),
    ],
)
def test_a_leading_reference_begins_its_passage(start, ref):
    passages = read(f"gajo gacchati ||\n{start}nadī vahati\nśanaiḥ").passages
    assert [(p.line, p.text) for p in passages] == [(1, "gajo gacchati ||"), (2, "nadī vahati\nśanaiḥ")]
    assert passages[1].ref == ref


@pytest.mark.parametrize("glue", ["", "__", "(1)"])
def test_a_reference_glued_to_a_word_leaves_the_word(glue):
    assert cited(f"gajo gacchati{glue}Vv_1.2") == [("Vv_1.2", "gajo gacchati" + glue.strip("_"))]


def test_references_cut_a_text_that_has_no_line_breaks():
    assert cited("gajo gacchati || 1 || nadī vahati || 2 ||") == [
        ("1", "gajo gacchati ||"),
        ("2", "nadī vahati ||"),
    ]


def test_a_reference_on_a_line_of_its_own():
    assert cited("gajo gacchati\n॥ १ ॥\n\nnadī vahati\n(1.2)") == [
        ("1", "gajo gacchati"),
        ("1.2", "nadī vahati"),
    ]
    above = cited("// Vv_1 //\ngajo gacchati\n// Vv_2 //\nnadī vahati")
    assert above == [("Vv_1", "gajo gacchati"), ("Vv_2", "nadī vahati")]


@pytest.mark.parametrize("text", ["gajaḥ ||\n1\nnadī ||\n2", "1\ngajaḥ ||\n2\nnadī ||"])
def test_numbers_between_verses_belong_to_the_side_that_the_block_shows(text):
    assert cited(text) == [("1", "gajaḥ ||"), ("2", "nadī ||")]


def test_tags_copied_from_a_page_are_no_text():
    assert texts("gajo <b>gacchati</b><br>\nśanaiḥ") == ["gajo gacchati \nśanaiḥ"]


def test_plain_numbers_count_only_if_they_run_in_order():
    assert [ref for ref, _ in cited("गजो गच्छति १\nनदी वहति २\nमेघो गर्जति ३")] == ["1", "2", "3"]
    mantra = "oṃ cala 2 | dhara 2\nbhara 2\ntara 2 svāhā"
    assert texts(mantra) == [mantra]


@pytest.mark.parametrize(
    "text", ["agnā3i || ahāvu3 || iti", "sarvago_1 devaḥ", "iti 1|2|3 sūtram", "ā[12]dāya gataḥ"]
)
def test_no_text_is_taken_for_a_reference(text):
    assert texts(text) == [text]


def test_the_letters_of_a_citation_are_no_text():
    assert texts("gajo (ChU 6.2.3) gacchati (पा.सू. १.१) iti (karma?) śanaiḥ") == [
        "gajo gacchati iti (karma?) śanaiḥ"
    ]


def test_a_work_quoted_now_and_then_is_not_the_passages_reference():
    refs = [ref for ref, _ in cited("gajaḥ\n\n" * 9 + "iti śruteḥ | (ChU 6.2.3)")]
    assert refs[-1] == "line 19"


def test_a_citation_at_a_lines_end_does_not_cut_a_wrapped_paragraph():
    assert len(texts("gajo gacchati\n" * 6 + "iti śruteḥ | (ChU 6.2.3)\nnadī vahati")) == 1


def test_the_first_half_of_a_verse_belongs_to_the_number_after_the_second():
    assert cited("iti ||\n\ngajo gacchati |\n\nnadī vahati || 4 ||") == [
        ("line 1", "iti ||"),
        ("4", "gajo gacchati |\n\nnadī vahati ||"),
    ]


@pytest.mark.parametrize("page", ["\n\n[p. 12]\n\n", "\n\n- 12 -\n\n", "\n\n\f", "\n12\n", "\n\f\n"])
def test_a_word_runs_over_a_page_break(page):
    text = f"tasya pra-{page}yojanam uktam"
    [passage] = texts(text)
    assert passage.split() == ["tasya", "pra-", "yojanam", "uktam"]
    assert passage.count("\n") == text.count("\n")


def test_a_dash_before_a_blank_line_joins_nothing():
    assert texts("ity āha-\n\ngajo gacchati") == ["ity āha-", "gajo gacchati"]


def test_english_lines_are_left_out_and_counted():
    document = read(
        "This is the text of the first edition.\ngajo gacchati |\nThe elephant is on its way.\nnadī vahati"
    )
    assert [(p.line, p.text) for p in document.passages] == [(2, "gajo gacchati |"), (4, "nadī vahati")]
    assert document.notes == ("left out: lines that are not Sanskrit (2)",)


def test_sanskrit_is_kept_when_a_translation_shares_its_line():
    assert texts("gajo gacchati || The elephant is on its way to the forest with the others.") == [
        "gajo gacchati ||"
    ]


def test_one_plain_line_of_sanskrit_outlasts_any_amount_of_english():
    assert texts("This is the text of the notice.\n" * 20 + "tatra gacchati na ca") == [
        "tatra gacchati na ca"
    ]


def test_english_beside_an_indian_script():
    text = "गजो गच्छति - The elephant is on its way.\nनदी (nadī) वहति\nThe name of it is गजः in the text."
    assert texts(text) == ["गजो गच्छति\nनदी (nadī) वहति"]


def test_a_citation_that_a_line_break_cuts():
    assert cited("gajo gacchati (Vv\n1.14).") == [("Vv 1.14", "gajo gacchati")]


def test_footnotes_under_a_heading_are_left_out_but_not_the_text_after_them():
    assert texts("gajo[1] gacchati\n\n___NOTES___\n\n[1] aśvo kha\n[2] dhāvati ga\n\n[3] nadī vahati") == [
        "gajo[1] gacchati",
        "nadī vahati",
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Devadatta: Vanavarṇana\n\n# Header\nThis file is a plain text transformation of http://gretil.example/a.xml\n"
        "## Source: Kāśī\n\n# Text\n",
        "Devadatta: Vanavarṇana\nKāśī\nTHIS GRETIL TEXT FILE IS FOR REFERENCE PURPOSES ONLY!\nanusvara ṃ\n\n"
        "For further information see:\nhttp://gretil.example/gretil.htm\n",
        "Title: Vanavarṇana\nAuthor: Devadatta\n",
        "% Text title   : Vanavarṇana\n% Author   : Devadatta\n% Category : kāvya\n",
    ],
)
def test_a_header_names_the_work_and_is_no_text(header):
    document = read(header + FIRST)
    assert (document.work, document.author) == ("Vanavarṇana", "Devadatta")
    assert [(p.line, p.text) for p in document.passages] == [(header.count("\n") + 1, FIRST)]


@pytest.mark.parametrize(
    ("text", "scheme"),
    [
        ("zanair gajo vanaM gacchati vRkSAz ca tiSThanti // VanV_1 //", "hk"),
        ("Sanair gajo vanaM gacCati vfkzAS ca tizWanti", "slp1"),
        ("shanair gajo vanaM gachChati vR^ikShAshcha tiShThanti", "itrans"),
        ("sakalam api jagat // VanV_1 //", "iast"),
    ],
)
def test_the_scheme_is_judged_by_the_text_alone(text, scheme):
    assert read("Typed by the editor of this file.\n" + text).scheme == scheme


def test_two_readings_ask_for_a_scheme():
    with pytest.raises(Unreadable, match=r"^a\.txt looks like .*--scheme"):
        read("puruzaH vadati")
    assert read("puruzaH vadati", scheme="slp1").scheme == "slp1"


def test_a_chosen_scheme_does_not_spoil_a_file_that_leaves_no_doubt():
    assert read(FIRST, scheme="hk").scheme == "iast"


@pytest.mark.parametrize("text", ["This file is only a note from the editor.\n", "12 34\n", LICENCE, " \n\n"])
def test_a_file_without_sanskrit_is_refused(text):
    with pytest.raises(Unreadable, match="holds no Sanskrit"):
        read(text)


def test_an_at_sign_marks_a_page():
    document = read(
        "@111\ngajo vanaṃ gacchati |\n\n@112\nnadī tatra vahati |\n\n@113\nbālāḥ krīḍanti |", "a.txt"
    )
    assert [(passage.ref, passage.text) for passage in document.passages] == [
        ("p. 111", "gajo vanaṃ gacchati |"),
        ("p. 112", "nadī tatra vahati |"),
        ("p. 113", "bālāḥ krīḍanti |"),
    ]
