import pytest

from sandhi_index.cli.web.marking import HighlightSpan, abridge, excerpt, split_at_mark, split_at_marks


def test_a_mark_takes_in_whole_conjuncts():
    text = "स्याद्धर्मश्च"
    assert split_at_mark(text, text.index("ध"), text.index("च"), "iast", None) == ("स्या", "द्धर्मश्च", "")


def test_so_it_does_in_another_script():
    assert split_at_mark("syāddharmaśca hṛdi", 4, 11, "iast", "devanagari") == ("स्या", "द्धर्मश्च", " हृदि")


def test_a_short_passage_is_given_whole():
    assert excerpt("vane gajo vasati", 5, 9, "iast", None, 2) == ("vane ", "gajo", " vasati")


def test_a_long_passage_is_cut_at_spaces():
    text = "vane " * 50 + "gajo" + " vasati" * 50
    assert excerpt(text, 250, 254, "iast", None, 8) == ("…vane vane ", "gajo", " vasati vasati…")


@pytest.mark.parametrize("reach", range(6, 12))
def test_or_else_between_syllables(reach):
    text = "क्ष्म्या" * 30 + "गजो" + "क्ष्म्या" * 30
    before, _, after = excerpt(text, 240, 243, "iast", None, reach)
    assert before.replace("क्ष्म्या", "") == after.replace("क्ष्म्या", "") == "…"


def test_words_that_share_a_vowel_share_a_mark():
    marks = [HighlightSpan(7, 12, "likely"), HighlightSpan(3, 8, "possible"), HighlightSpan(0, 0, "likely")]
    assert split_at_marks("sa tatrāgata iti", marks, "iast", None) == [
        ("sa ", None),
        ("tatrāgata", "likely"),
        (" iti", None),
    ]


def test_the_text_between_far_marks_is_left_out():
    text = "gajo " + "vane " * 100 + "hasati" + " ca" * 100
    marks = [HighlightSpan(0, 4, "likely"), HighlightSpan(505, 511, "possible")]
    cut = abridge(text, marks, 2, "iast", "devanagari", 5)
    assert "".join(piece for piece, _ in cut) == "गजो वने … वने हसति च च…"
    assert [piece for piece in cut if piece[1]] == [("गजो", "likely"), ("हसति", "possible")]
