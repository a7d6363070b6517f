import pytest
from reader_samples import FIRST, SAMPLES, SECOND, cited, read, texts


def page(body):
    return f"<html><body>{body}</body></html>"


def test_the_sample():
    document = read(SAMPLES["page.htm"], "page.htm")
    assert (document.work, document.format, document.keeps_lines) == ("Vanavarṇana", "HTML", False)
    assert [(p.line, p.ref, p.text) for p in document.passages] == [
        (3, "prathamaḥ sargaḥ", "prathamaḥ sargaḥ"),
        (4, "1", FIRST),
        (6, "2", SECOND),
    ]


def test_an_older_gretil_page():
    document = read(
        "<HTML><HEAD><title> Devadatta: Vanavarnana</title></HEAD>"
        "<BODY><FONT>Devadatta: Vanavarṇana<BR>\n<HR>\n"
        "THIS <A HREF=x>GRETIL</A> TEXT FILE IS FOR REFERENCE PURPOSES ONLY!"
        "<TABLE><TR><TD>anusvara<TD>ṃ</TABLE>\n<hr>\n"
        "gajo gacchati |<BR>\nśanaiḥ || Vv_1 ||<BR>\nnadī vahati || Vv_2 ||<BR>\n\x1a",
        "a.htm",
    )
    assert (document.work, document.author) == ("Vanavarnana", "Devadatta")
    assert [(p.line, p.ref, p.text) for p in document.passages] == [
        (5, "Vv_1", "gajo gacchati |\nśanaiḥ ||"),
        (7, "Vv_2", "nadī vahati ||"),
    ]


def test_a_wikisource_page_gives_only_its_text():
    document = read(
        "<!DOCTYPE html><title>वनवर्णनम् - विकिस्रोतः</title>"
        "<div>मुख्यपृष्ठम्</div><div class=a id='mw-content-text'>"
        "<div class='ws-noexport noprint'><div>पूर्वम्</div>परम्</div>"
        "<div class=poem><p>गजो गच्छति ॥ १ ॥</p></div>"
        "<ol class=references><li>यातीति पाठः</ol></div><div>गोपनीयता</div>"
    )
    assert (document.work, [p.text for p in document.passages]) == ("वनवर्णनम्", ["गजो गच्छति ॥"])


@pytest.mark.parametrize(
    "markup",
    [
        "ga<i>cch</i>ati",
        "ga<!-- <p>aśvaḥ</p> -->cchati",
        "ga<sup><a href='#n'>[1]</a></sup>cchati",
        "<a title='a > b' data-x=\"<p>aśvaḥ</p>\">gacchati</a>",
        "<script>if (a<b) x='<script>aśvaḥ'</script>gacchati",
        "<del>yāti</del>gacchati",
        "<span class=footnote>gacchati",
        "\n  gacchati&nbsp;",
        "<font>" * 3000 + "gacchati",
    ],
    ids=lambda markup: markup[:20],
)
def test_markup_is_no_text_and_hides_none(markup):
    assert texts(page(f"<p>gajo {markup} ca</p>")) == ["gajo gacchati ca"]


def test_a_frame_around_the_page_is_no_sidebar():
    body = f"<div class='has sidebar'><div class=sidebar>sūcī</div><p>{FIRST * 5}</div>"
    assert [text[:4] for text in texts(page(body))] == ["gajo"]


def test_paragraphs_rows_and_double_breaks_end_passages():
    body = "<p>gajaḥ<p>nadī<br><br>vanam"
    body += "<table><tr><td>1.1<td>meghaḥ<td>This is the cloud.<tr><td>1.2<td>giriḥ</table>"
    assert cited(page(body))[2:] == [("line 1", "vanam"), ("1.1", "meghaḥ"), ("1.2", "giriḥ")]


def test_a_form_feed_in_a_heading_is_taken_out():
    assert texts(page("<h1>vana\fvargaḥ</h1>")) == ["vanavargaḥ"]


def test_an_entity_cannot_bring_a_control_character():
    assert texts(page("gajaḥ &#27;[31m&#x9b;&#" + "9" * 5000 + "; ca"))[0].isprintable()
