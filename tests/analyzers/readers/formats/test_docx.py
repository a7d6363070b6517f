import pytest
from reader_samples import FIRST, WORD_SAMPLE, cited, docx, paragraph, read, run, texts, zipped

from sandhi_index.analyzers.readers.interface import Unreadable


def test_the_sample():
    document = read(WORD_SAMPLE, "a.docx")
    assert (document.work, document.author, document.format) == ("Vanavarṇana", "Devadatta", "Word")
    assert [(p.line, p.ref, p.text) for p in document.passages] == [
        (1, "prathamaḥ sargaḥ", "prathamaḥ sargaḥ"),
        (2, "1", FIRST),
    ]


def test_the_typist_is_not_the_author():
    document = read(docx(paragraph("gajaḥ"), creator="Office User"), "vana.docx")
    assert (document.work, document.author, document.passages[0].ref) == ("vana", "", "paragraph 1")


@pytest.mark.parametrize(
    "middle",
    [
        f"<w:del>{run('yā')}</w:del><w:ins>{run('cch')}</w:ins>",
        f"<w:hyperlink>{run('cch')}</w:hyperlink>",
        run("yā", "<w:vanish/>") + run("cch", '<w:strike w:val="0"/>'),
        run("12", '<w:vertAlign w:val="superscript"/>') + run("cch"),
        '<w:r><w:softHyphen/><w:br w:type="page"/><w:instrText>PAGE</w:instrText></w:r>' + run("cch"),
    ],
)
def test_only_the_text_that_word_shows_is_read(middle):
    assert texts(docx(paragraph("gajo ga", middle, "ati"))) == ["gajo gacchati"]


def test_a_paragraph_is_a_passage_unless_empty_ones_set_verses_apart():
    halves = [paragraph("gajo gacchati |"), paragraph("nadī vahati || 1 ||")]
    assert cited(docx(*halves)) == [("1", "gajo gacchati |\nnadī vahati ||")]
    assert texts(docx(*halves, paragraph(), paragraph("iti"))) == ["gajo gacchati |\nnadī vahati ||", "iti"]


def test_a_hyphen_carries_a_word_into_the_next_paragraph():
    assert texts(docx(paragraph("tasya pra-"), paragraph("yojanam"))) == ["tasya pra-\nyojanam"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (
            docx(paragraph(run("xtks xPNfr", '<w:rFonts w:ascii="Kruti Dev 010"/>'))),
            r"legacy font encoding \(Kruti Dev 010",
        ),
        (WORD_SAMPLE[:-40], "damaged or cut short"),
        (zipped({"a.txt": "gajaḥ"}), "ending .zip"),
    ],
    ids=["font", "cut", "zip"],
)
def test_refusals(data, cause):
    with pytest.raises(Unreadable, match=cause):
        read(data, "a.docx")
