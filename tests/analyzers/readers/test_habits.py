"""What the typists and converters of real collections do."""

import pytest
from reader_samples import cited, docx, paragraph, read, run, tei, texts, zipped

TABLE = "<TABLE><tr><td>description:<td>multibyte sequence:<tr><td>anusvara<td>ṃ</TABLE>"
WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


@pytest.mark.parametrize("notice", ["THIS TEXT FILE IS FOR REFERENCE PURPOSES ONLY!", ""])
def test_a_gretil_page_need_not_name_gretil(notice):
    document = read(
        f"<HTML><title>Devadatta: Vana</title>Vanavarṇana<BR><HR>{notice}{TABLE}<HR>gajaḥ // Vv_1 //", "a.htm"
    )
    assert (document.work, document.author) == ("Vana", "Devadatta")
    assert [p.text for p in document.passages] == ["gajaḥ //"]


def test_nor_need_a_plain_gretil_text():
    header = "Devadatta: Vana\nTHIS TEXT FILE IS FOR REFERENCE PURPOSES ONLY!\nanusvara ṃ\nx/gretdias.pdf\n"
    assert texts(header + "\ngajaḥ") == ["gajaḥ"]


@pytest.mark.parametrize(
    ("ending", "left", "ref"),
    [
        ("।। १३।।।\n", "।।", "13"),
        ("॥ १४ - १५ ॥\n", "॥", "14-15"),
        ("॥ १ । १६ ॥\n", "॥", "1.16"),
        ("ll १७ ll\n", "ll", "17"),
        ("৷৷1.1.19৷৷\n", "৷৷", "1.1.19"),
        ("॥\n२१ ॥\n", "॥", "21"),
        ("॥ २२\n॥ ", "॥", "22"),
        ("।१०। ", "।", "10"),
    ],
)
def test_a_verse_number_however_typed(ending, left, ref):
    text = f"गजो गच्छति {ending}नदी वहति ॥ ९९ ॥"
    assert [(p.ref, p.text, p.line) for p in read(text).passages] == [
        (ref, f"गजो गच्छति {left}", 1),
        ("99", "नदी वहति ॥", 1 + ending.count("\n")),
    ]


def test_a_citation_between_single_dandas_ends_nothing():
    assert len(texts("इति सूत्रम् ।१।२।३। तेन सिद्धम्")) == 1


def test_a_number_that_an_xml_editor_wrapped():
    body = "<p>gajo gacchati || 6\n    || nadī vahati ||\n    7 ||</p>"
    assert cited(tei(body), "a.xml") == [("6", "gajo gacchati ||"), ("7", "nadī vahati ||")]


def test_a_line_of_an_appendix():
    assert cited("01,001.003d@001_0001\tgajo gacchati") == [("01,001.003d@001_0001", "gajo gacchati")]


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("a.txt", "tasya pra-\n(Vaidya 13)\nyojanam"),
        ("a.txt", "tasya pra-\n\n(Vaidya 13)\n\nyojanam"),
        ("a.md", "tasya pra-\n\n[[13]]\n\nyojanam"),
        ("a.md", "tasya pra-\n\n[[P13]]\n\nyojanam"),
        ("a.xml", tei("<l>tasya pra-</l>\n<l>yojanam</l>")),
        (
            "a.docx",
            docx(
                paragraph("tasya pra-"), '<w:p><w:r><w:br w:type="page"/></w:r></w:p>', paragraph("yojanam")
            ),
        ),
    ],
    ids=range(6),
)
def test_a_hyphen_carries_a_word_over(name, source):
    assert [text.split() for text in texts(source, name)] == [["tasya", "pra-", "yojanam"]]


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("a.txt", "गजो गच्छति(१)\nवनम् ॥ १ ॥\n१ गजो यातीति ख.. , ग.. च\n"),
        ("a.htm", "<pre>गजो गच्छति  var  याति\nवनम् ॥ १॥ var गृहम्</pre>"),
        ("a.itx", "gajo gachChati\n ## var ## yAti\nvanam || 1||"),
    ],
)
def test_a_variant_is_left_out_and_the_verse_stays_whole(name, source):
    [(ref, text)] = cited(source, name)
    assert (ref, len(text.split())) == ("1", 4)


def test_latex_settings_are_no_text():
    source = (
        "\\thispagestyle{empty}\\color{red}\\includegraphics[width=2in]{gaja}nadI \\textcolor{blue}{vahati}"
    )
    assert texts(source, "a.itx") == ["nadI vahati"]


def test_any_html_tag_in_markdown_is_no_text_and_a_block_ends_a_passage():
    source = (
        "<details><summary><h7>मूलम् …{Loading}…</h7></summary>\n"
        '<object data="gaja">नदी</object> <label>वहति</label>\n</details>\n<div>वनम्</div>'
    )
    assert [(p.line, p.text) for p in read(source, "a.md").passages] == [
        (1, "मूलम्"),
        (2, "नदी वहति"),
        (4, "वनम्"),
    ]


@pytest.mark.parametrize("line", ["Kṛṣṇa said to Arjuna: Arise, O Bhārata!", "The Mahābhārata and Rāmāyaṇa"])
def test_english_that_is_full_of_names(line):
    assert texts(f"{line}\nŚrī Kṛṣṇa uvāca") == ["Śrī Kṛṣṇa uvāca"]


@pytest.mark.parametrize(
    ("latin", "scheme"),
    [("gajo vanaM gachChati shanaiH", "itrans"), ("kRSNo vadati", "hk"), ("Shri", "iast"), ("eSa", "iast")],
)
def test_an_ascii_scheme_beside_more_devanagari(latin, scheme):
    assert read("गजो वनं गच्छति शनैः नदी तत्र वहति\n" * (1 if " " in latin else 3) + latin).scheme == scheme


def test_the_numbers_that_word_counts_are_references():
    def item(text, level, number=1):
        place = f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{number}"/></w:numPr>'
        return f"<w:p><w:pPr>{place}</w:pPr>{run(text)}</w:p>"

    def level(depth, shown, start):
        looks = f'<w:start w:val="{start}"/><w:numFmt w:val="decimal"/><w:lvlText w:val="{shown}"/>'
        return f'<w:lvl w:ilvl="{depth}">{looks}</w:lvl>'

    kind = '<w:abstractNumId w:val="0"/>'
    again = '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="1"/></w:lvlOverride>'
    lists = f'<w:abstractNum w:abstractNumId="0">{level(0, "%1.", 3)}{level(1, "%1.%2)", 1)}</w:abstractNum>'
    lists += f'<w:num w:numId="1">{kind}</w:num><w:num w:numId="2">{kind}{again}</w:num>'
    body = item("gajaḥ", 0) + item("nadī", 1) + item("vanam", 1) + item("giriḥ", 0) + item("meghaḥ", 1)
    body += item("aśvaḥ", 0, 2) + item("mṛgaḥ", 0, 2)
    data = zipped(
        {
            "word/document.xml": f"<w:document {WORD}><w:body>{body}</w:body></w:document>",
            "word/numbering.xml": f"<w:numbering {WORD}>{lists}</w:numbering>",
        }
    )
    assert [ref for ref, _ in cited(data, "a.docx")] == ["3", "3.1", "3.2", "4", "4.1", "1", "2"]
