import pytest
from reader_samples import FIRST, read, tei

NOTICE = "<hr>THIS TEXT FILE IS FOR REFERENCE PURPOSES ONLY!<hr>"


@pytest.mark.parametrize(
    ("title", "work", "author"),
    [
        ("Devadatta: Vana, plain text", "Vana", "Devadatta"),
        ("Bharata: Natyasastra", "Natyasastra", "Bharata"),
        ("Mahabharata: Vanaparvan", "Mahabharata, Vanaparvan", ""),
        ("Vana-Purana: Adhyaya 3", "Vana-Purana, Adhyaya 3", ""),
        ("Vanavarnana: plain text version", "Vanavarnana", ""),
        ("Devadatta (c. 12th cent.): Vana (GRETIL)", "Vana", "Devadatta"),
    ],
)
def test_the_title_of_a_gretil_page(title, work, author):
    document = read(f"<html><title>{title}</title>{NOTICE}{FIRST}", "a.htm")
    assert (document.work, document.author) == (work, author)


@pytest.mark.parametrize(
    ("title", "work"),
    [
        ("Vanavarṇana-rev-2-3", "Vanavarṇana 2-3 (revised)"),
        ("Vanavarṇana-4comm with four commentaries", "Vanavarṇana with four commentaries"),
        ("Vana-upaniṣad 1-16", "Vana-upaniṣad 1-16"),
        ("Untitled", "vana"),
    ],
)
def test_the_remains_of_a_files_name_are_no_title(title, work):
    assert read(tei("<p>gajaḥ</p>", header=f"<title>{title}</title>"), "vana.xml").work == work


@pytest.mark.parametrize(
    ("path", "title", "work"),
    [
        ("/x/वनपुराणम्/अध्यायः ३८.txt", "", "वनपुराणम्, अध्यायः ३८"),
        ("/x/Vanapurana/book 2/03.txt", "", "Vanapurana, book 2, 03"),
        ("/x/Vanapurana.zip/a.txt", "प्रथमोऽध्यायः", "Vanapurana, प्रथमोऽध्यायः"),
        ("/x/Vanapurana/a.txt", "Chapter IV", "Vanapurana, Chapter IV"),
        ("/x/Vanapurana/_index.md", "", "Vanapurana"),
        ("/x/वनपुराणम्/पूर्वभागः/अध्यायः १.txt", "", "वनपुराणम्, पूर्वभागः, अध्यायः १"),
        ("/x/Vanayana/Balakanda/a.md", "03 gajadarśanam", "Vanayana, Balakanda, 03 gajadarśanam"),
        ("/home/deva/03.txt", "", "03"),
        ("/x/Downloads/03.txt", "", "03"),
        ("/x/Vanapurana/a.txt", "Vanavarṇana 3", "Vanavarṇana 3"),
    ],
)
def test_a_chapter_is_named_with_its_work(path, title, work):
    assert read((f"Title: {title}\n" if title else "") + FIRST, path).work == work


def test_several_authors():
    header = "<title>Vana</title><author>Deva [= Datta]</author><author>Yajña (attrib.)</author>"
    assert read(tei("<p>gajaḥ</p>", header=header)).author == "Deva; Yajña (attrib.)"


@pytest.mark.parametrize(
    ("source", "edition"),
    [
        ("<bibl>of D. Datta: <title>Vana</title>, Kāśī 1901</bibl>", "D. Datta: Vana, Kāśī 1901"),
        (
            "<biblStruct><monogr><title>Vana</title><editor><forename>D.</forename><surname>Datta</surname></editor>"
            "<imprint><pubPlace>Kāśī</pubPlace><date>1901</date></imprint></monogr><note>rare</note></biblStruct>",
            "Vana, ed. D. Datta, Kāśī, 1901",
        ),
        ("<bibl>source unknown</bibl>", ""),
    ],
)
def test_the_printed_edition_in_tei(source, edition):
    text = tei("<p>gajaḥ</p>").replace("</titleStmt>", f"</titleStmt><sourceDesc>{source}</sourceDesc>")
    assert read(text).edition == edition


def test_the_printed_edition_in_gretils_own_header():
    header = "Vana<BR>\nBased on the edition by D. Datta,<BR>\nKāśī 1901<BR>\nInput by N.N.<BR>\n"
    assert read(f"<html>{header}{NOTICE}{FIRST}", "a.htm").edition == "D. Datta, Kāśī 1901"
