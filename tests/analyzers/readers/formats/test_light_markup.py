"""ITRANS, Markdown and wikitext: formats whose lines are the file's."""

import pytest
from reader_samples import SAMPLES, cited, read, texts

VERSE = "गजो वनं गच्छति शनैः ।\nनदी तत्र वहत्येव ॥"


@pytest.mark.parametrize(("name", "line"), [("notes.md", 7), ("page.wiki", 7)])
def test_the_devanagari_samples(name, line):
    document = read(SAMPLES[name], name)
    assert (document.work, document.author, document.keeps_lines) == ("वनवर्णनम्", "देवदत्तः", True)
    assert [(p.line, p.ref, p.text) for p in document.passages] == [
        (5, "प्रथमः सर्गः", "प्रथमः सर्गः"),
        (line, "1", VERSE),
    ]


@pytest.mark.parametrize("name", ["stotra.itx", "stotra.txt"])
def test_the_itrans_sample(name):
    document = read(SAMPLES["stotra.itx"], name, scheme="hk")
    assert (document.work, document.author, document.scheme) == ("vanavarNanam", "devadatta", "itrans")
    assert [(p.line, p.ref, p.text) for p in document.passages] == [
        (7, "prathamaH sargaH", "prathamaH sargaH"),
        (8, "1.1", "gajo vanaM gachChati shanaiH |\nnadI tatra vahatyeva ||"),
    ]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("gajo gachChati", "gajo gachChati"),
        ("Quoted: nadI ## gajo gachChati ## nadI again", "gajo gachChati"),
        ("gajo vanaM gachChati ## This is the end. ## shanaiH", "gajo vanaM gachChati shanaiH"),
        ("gajo % nadI\n% vahati ##\ngachChati", "gajo gachChati"),
        ("gajo\\footnote{ashvo {\\bf vA}} \\medskip {\\bf gachChati}\\\\", "gajo gachChati"),
        ("#indian gajo gachChati ## var ## yAti\n#endindian nadI", "gajo gachChati"),
        ("ga\\`ja{\\m+} ha\\'ra{}iti\\-ca", "ga\\`ja{\\m+} ha\\'ra{}iti-ca"),
    ],
)
def test_what_is_text_in_itrans(source, words):
    [text] = texts(source, "a.itx")
    assert " ".join(text.split()) == words


@pytest.mark.parametrize(
    "markup",
    [
        "ga**cch**ati",
        "_gacchati_",
        "`gacchati`",
        "[gacchati](https://example.org/a_(b))",
        "![aśvaḥ](a.png)gacchati",
        "<span title='aśvaḥ'>gacchati</span>",
        "~~yāti~~gacchati",
        "<!-- aśvaḥ -->gacchati",
        "gacchati+++(=yāti)+++",
        "{{< audio src='a' >}}gacchati",
        "gacch&#97;ti",
    ],
)
def test_markdown_markup_is_no_text(markup):
    assert texts(f"> gajo {markup} ca\\", "a.md") == ["gajo gacchati ca"]


def test_markdown_keeps_references_and_an_editors_brackets():
    assert cited("gajo <ca> gacchati || Vv_3.100*3 ||", "a.md") == [("Vv_3.100*3", "gajo <ca> gacchati ||")]


@pytest.mark.parametrize(
    "front", ['---  \ntitle: "Vana"  \ntags: [gaja]\n---\n', '+++\ntitle = "Vana"\nx = "gaja"\n+++\n']
)
def test_front_matter(front):
    document = read(front + "nadī vahati", "a.md")
    assert (document.work, [(p.line, p.text) for p in document.passages]) == ("Vana", [(5, "nadī vahati")])


def test_text_between_two_rules_is_no_front_matter():
    assert texts("---\ngajo gacchati\n---\nnadī vahati", "a.md") == ["gajo gacchati", "nadī vahati"]


def test_numbers_that_start_again_are_cited_with_their_heading():
    text = "# Chapter 1\ngajaḥ || 1 ||\n\nvanavargaḥ\n---\nnadī || 1 ||\n- meghaḥ\n- giriḥ"
    assert [ref for ref, _ in cited(text, "a.md")] == [
        "Chapter 1.1",
        "vanavargaḥ",
        "vanavargaḥ, 1",
        "after vanavargaḥ, 1",
        "after vanavargaḥ, 1",
    ]
