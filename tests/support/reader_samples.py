"""A small file of each format, composed for the tests and the fuzzer, and ways to pack and read them."""

import io
import random
import re
import tarfile
import zipfile

from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.analyzers.readers.interface import ReadOptions

FIRST = "gajo vanaṃ gacchati śanaiḥ |\nnadī tatra vahaty eva ||"
SECOND = "bālāḥ kṣetre krīḍanti |\nvṛkṣāḥ phalāni dadati ||"


_STEMS = """vana gaja megha vṛkṣa puṣpa candra sūrya parvata samudra grāma mārga kṣetra putra mitra śiṣya
    bāla rājya dharma śāstra mantra yajña kāla deśa nagara prāsāda siṃha mayūra haṃsa kamala tīra""".split()
_VERBS = "gacchati paśyāmi tiṣṭhanti rakṣatu jānāti śṛṇoti bhāṣate dadāti".split()


def sentences(count):
    """Lines that read as Sanskrit, each with compounds of its own."""
    rng = random.Random(count)

    def compound():
        return "".join(rng.sample(_STEMS, 3)) + rng.choice(("sya", "ṃ"))

    return [f"{compound()} {compound()} tadā {compound()} {rng.choice(_VERBS)} ||" for _ in range(count)]


def tei(body, *, header="<title>Vanavarṇana</title><author>Devadatta</author>", before="", after=""):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>{before}\n<TEI xmlns="http://www.tei-c.org/ns/1.0">\n'
        f"<teiHeader><fileDesc><titleStmt>{header}</titleStmt></fileDesc></teiHeader>\n"
        f"<text><body>\n{body}\n</body>{after}</text></TEI>\n"
    )


SAMPLES = {
    "verses.txt": f"This text was typed for the tests.\n\n{FIRST} Vv_1.1 ||\n{SECOND} Vv_1.2 ||\n\n"
    "१.३ मेघो गर्जति नभसि ।\n[p. 2]\nमयूरो नृत्यति (पा.सू. १.१) ॥\n",
    "edition.xml": tei(
        '<div n="1"><head>prathamaḥ sargaḥ</head><pb n="3"/>\n<lg xml:id="Vv_1.1">\n'
        "<l>gajo <app><lem>vanaṃ</lem><rdg>gṛhaṃ</rdg></app> gacchati śanaiḥ |</l>\n"
        "<l>nadī ta<note>so the manuscript</note>tra vahaty &eva; ||</l>\n</lg>\n"
        '<note type="commentary"><p>gaja iti ha<lb break="no"/>stī '
        "<choice><sic>a</sic><corr>ā</corr></choice>ha</p>"
        "</note>\n<l>bālāḥ kṣetre krīḍanti // Vv_1.2 //</l></div>",
        before='<!DOCTYPE TEI [<!ENTITY eva "eva">]>',
    ),
    "page.htm": '<html><head><meta charset="utf-8"><title>Vanavarṇana</title></head>\n'
    "<body><nav>mukham</nav>\n"
    "<h1>prathamaḥ sargaḥ</h1>\n<p>gajo va<b>naṃ</b> gacchati śanaiḥ |<br>\n"
    "nad&#299; tatra vahaty eva || 1 ||</p>\n"
    f"<pre>{SECOND} 2 ||</pre></body></html>\n",
    "stotra.itx": "% Text title : vanavarNanam\n% Author : devadatta\n\\documentstyle[11pt,itrans]{article}\n"
    "#include=ijag.inc\n\\begin{document}\n\\engtitle{The Forest}##\n\\section{prathamaH sargaH}\n"
    "gajo vanaM gachChati shanaiH |\nnadI tatra vahatyeva || 1\\.1||\n"
    "##\nTyped for the tests.\n\\end{document}\n",
    "notes.md": "---\ntitle: वनवर्णनम्\nauthor: देवदत्तः\n---\n## प्रथमः सर्गः\n\n"
    "गजो **वनं** गच्छति शनैः ।  \nनदी [तत्र](a.md) वहत्येव[^1] ॥ १ ॥\n\n[^1]: वहतीति पाठः\n",
    "page.wiki": "{{header\n| title = वनवर्णनम्\n| author = देवदत्तः\n}}\n== प्रथमः सर्गः ==\n<poem>\n"
    "गजो '''वनं''' गच्छति शनैः ।\nनदी [[तीर्थम्|तत्र]] वहत्येव<ref>वहतीति पाठः</ref> ॥ १ ॥\n"
    "</poem>\n[[वर्गः:काव्यम्]]\n",
}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(members, compression=""):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}") as archive:
        for name, data in members.items() if isinstance(members, dict) else members:
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


def run(text, looks=""):
    return f'<w:r><w:rPr>{looks}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(*runs, style=""):
    runs = "".join(text if text.startswith("<") else run(text) for text in runs)
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr>{runs}</w:p>'


def docx(*paragraphs, title="", creator=""):
    namespace = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    body = "".join(paragraphs)
    style = '<w:style w:styleId="berschrift1"><w:name w:val="heading 1"/></w:style>'
    return zipped(
        {
            "word/document.xml": f"<w:document {namespace}><w:body>{body}</w:body></w:document>",
            "word/styles.xml": f"<w:styles {namespace}>{style}</w:styles>",
            "docProps/core.xml": '<p xmlns:dc="http://purl.org/dc/elements/1.1/">'
            f"<dc:title>{title}</dc:title><dc:creator>{creator}</dc:creator></p>",
        }
    )


WORD_SAMPLE = docx(
    paragraph("prathamaḥ sargaḥ", style="berschrift1"),
    paragraph(
        "gajo va",
        run("naṃ", "<w:b/>"),
        " gacchati śanaiḥ |",
        "<w:r><w:br/></w:r>",
        "nadī tatra vahaty eva || 1 ||",
    ),
    title="Vanavarṇana",
    creator="Devadatta",
)


def read(text, name="a.txt", scheme=None, **options):
    return read_document(
        name, text.encode() if isinstance(text, str) else text, ReadOptions(scheme, **options)
    )


def texts(text, name="a.txt"):
    return [passage.text for passage in read(text, name).passages]


def cited(text, name="a.txt"):
    return [(passage.ref, passage.text) for passage in read(text, name).passages]


def check_document(document):
    """What holds of every document, whatever the file."""
    assert document.work and document.passages
    for passage in document.passages:
        assert passage.text and passage.text == passage.text.strip()
        assert passage.ref and "\n" not in passage.ref
        assert passage.line >= 1
        shown = passage.text + passage.ref + document.work + document.author
        assert not re.search("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", shown)
