import pytest
from reader_samples import SAMPLES, SECOND, cited, read, tei, texts

from sandhi_index.analyzers.readers.interface import Unreadable


def test_the_sample():
    document = read(SAMPLES["edition.xml"], "edition.xml")
    assert (document.work, document.author, document.format) == ("Vanavarṇana", "Devadatta", "TEI")
    assert [(p.line, p.ref, p.text) for p in document.passages] == [
        (5, "1", "prathamaḥ sargaḥ"),
        (6, "Vv_1.1", "gajo vanaṃ gacchati śanaiḥ |\nnadī tatra vahaty eva ||"),
        (10, "Vv_1.1, p. 3", "gaja iti hastī āha"),
        (11, "Vv_1.2", "bālāḥ kṣetre krīḍanti //"),
    ]


@pytest.mark.parametrize(
    "markup",
    [
        "ga<hi>cch</hi>ati",
        "ga<note>gam iti dhātuḥ</note>cchati",
        "ga<!-- gam -->cchati",
        "ga<lb/>ccha<pb n='2'/>ti",
        "ga-\n  <lb break='no'/>\n  cchati",
        "ga\n<lb break='no'/>\n<pb n='2' break='no'/>\ncchati",
        "ga<fw>kāvyam 12</fw>cchati",
        "ga<orig>́</orig>cchati",
        "<orig>g</orig>gacchati",
        "<orig>gacchati</orig>",
        "<sic>gacchati</sic>",
        "<sic>gachati</sic><corr>gacchati</corr>",
        "ga<choice>\n <sic>ṣ</sic>\n <corr>cch</corr>\n</choice>ati",
        "ga<choice><orig>ch</orig><reg>cch</reg></choice>ati",
        "<choice><abbr>ga</abbr><expan>gacchati</expan></choice>",
        "<choice><unclear>gacchati</unclear><unclear>yacchati</unclear></choice>",
        "ga<subst><del>t</del><add>cch</add></subst>ati",
        "<surplus>a</surplus>gaccha<supplied>ti</supplied>",
        "<app><rdg>yāti</rdg><lem>gacchati</lem></app>",
        "<app><rdg>gacchati</rdg><rdg wit='#M'>yāti</rdg></app>",
        "<app><rdgGrp><lem>gacchati</lem><rdg>gachati</rdg></rdgGrp><rdg>yāti</rdg></app>",
        "gacchati<app><rdg wit='#M'> śanaiḥ</rdg></app>",
        "gacchati<app from='#a' to='#b'><lem>gacchati</lem><rdg>yāti</rdg></app>",
        "gacchati<ref>(Pāṇ 1.1.31)</ref>",
        "<ref target='#a'>gacchati</ref>",
        "gacchati<seg xml:lang='en'>a same name</seg>",
        "<madeUp>gac</madeUp>chati",
    ],
)
@pytest.mark.parametrize("block", ["<p>{}</p>", "<lg><l>{}</l></lg>"])
def test_only_the_accepted_reading_is_text(block, markup):
    assert texts(tei(block.format(f"gajo {markup} ca"))) == ["gajo gacchati ca"]


def test_repeats_apparatus_and_back_matter_are_left_out():
    body = (
        "<p>gajo 'sti</p><note type='analysis'><p>gajaḥ asti</p></note><del><lg><l>aśvaḥ</l></lg></del>"
        "<listApp><app><lem>gajo</lem></app></listApp><note type='commentary'><p>gaja iti</p></note>"
    )
    document = read(tei(body, after="<back><p>gajo 'sti</p></back>"))
    assert [p.text for p in document.passages] == ["gajo 'sti", "gaja iti"]
    assert "left out: repeats with the sandhi undone (1)" in document.notes


def test_two_verses_in_one_lg_are_two_passages_and_so_are_loose_lines():
    body = "<lg><l>gajaḥ // 1 //</l><l>aśvaḥ // 2 //</l></lg><l>nadī</l><l>vanam</l>"
    assert cited(tei(body)) == [
        ("1", "gajaḥ //"),
        ("2", "aśvaḥ //"),
        ("after 2", "nadī"),
        ("after 2", "vanam"),
    ]


def test_an_untagged_first_half_belongs_to_its_verse():
    body = (
        "<p>gajo gacchati /\n<l>nadī vahati // 1 //</l></p><p>meghaḥ $\n<lg>\n<l>garjati // 2 //</l></lg></p>"
    )
    assert cited(tei(body)) == [("1", "gajo gacchati /\nnadī vahati //"), ("2", "meghaḥ $\ngarjati //")]


@pytest.mark.parametrize("block", ["<p>{}</p>", "<lg><l>{}</l></lg>"])
def test_thousands_of_tags_in_one_passage(block):
    words = "ga<hi>ja</hi>ḥ<note>aśvaḥ</note> " * 3000
    assert texts(tei(block.format(words))) == [" ".join(["gajaḥ"] * 3000)]


def test_sanskrit_under_a_wrong_language_tag_is_kept():
    assert texts(tei(f"<div xml:lang='en'><p>{SECOND}</p></div>")) == [SECOND]


def test_a_corpus_and_a_fragment():
    text = "<TEI><teiHeader>śīrṣam</teiHeader><text><front>sūcī</front><body><p>{}</p></body></text></TEI>"
    assert texts(f"<teiCorpus>{text.format('gajaḥ')}{text.format('nadī')}</teiCorpus>") == ["gajaḥ", "nadī"]
    fragment = "<lg xmlns='http://www.tei-c.org/ns/1.0'><l>gajaḥ</l><l>nadī</l></lg>"
    assert texts(fragment, "a.xml") == ["gajaḥ\nnadī"]


def test_text_between_blocks_is_kept():
    assert texts(
        tei("<div>atha<lg><l>gajaḥ</l></lg>iti<sp><speaker>rājā</speaker><p>ehi</p></sp></div>")
    ) == [
        "atha",
        "gajaḥ",
        "iti",
        "rājā",
        "ehi",
    ]


def test_a_hymn_and_a_chapter_in_one_lg_are_cut_into_verses():
    hymn = "<lg n='3'>\n<lg n='3.1'><l>gajaḥ</l></lg>\n<lg n='3.2'><l>nadī</l></lg>\n</lg>"
    assert cited(tei(hymn)) == [("3.1", "gajaḥ"), ("3.2", "nadī")]
    chapter = "".join(f"<l xml:id='Vv.{n}'>gajaḥ /</l>\n<l>nadī //</l>\n" for n in range(1, 8))
    assert cited(tei(f"<lg>{chapter}</lg>")) == [(f"Vv.{n}", "gajaḥ /\nnadī //") for n in range(1, 8)]


@pytest.mark.parametrize(
    ("body", "refs"),
    [
        ("<lg xml:id='Vv_8'><l>gajaḥ //</l></lg><lg xml:id='Vv_8'><l>nadī</l></lg>", ["Vv_8", "Vv_8"]),
        ("<lg xml:id='Vv.1.4'><l>gajaḥ || 4 ||</l></lg>", ["Vv.1.4"]),
        ("<lg xml:id='xVv_1x2' n='*Vv_1*2'><l>gajaḥ</l></lg>", ["*Vv_1*2"]),
        ("<lg>\n<l xml:id='Vv_1a'>gajaḥ</l>\n<l xml:id='Vv_1c'>nadī</l></lg>", ["Vv_1"]),
        ("<lg><l>gajaḥ</l><label>॥ १२ ॥</label></lg><p><label>1.3</label> nadī</p>", ["12", "1.3"]),
        ("<p>Vv_P_5. gajaḥ</p><p>nadī</p>", ["Vv_P_5", "Vv_P_5"]),
        ("<p>1.1 gajaḥ\n1.2 nadī</p>", ["1.1", "1.2"]),
        ("<div n='2'><div n='3'><p xml:id='vana__36r1OI'>gajaḥ</p></div></div>", ["2.3"]),
        (
            "<div n='1'><lg n='1'><l>gajaḥ</l></lg></div><div n='2'><lg n='1'><l>nadī</l></lg></div>",
            ["1.1", "2.1"],
        ),
        ("<div><head>vanam</head><pb n='7'/><p>gajaḥ</p></div>", ["vanam", "vanam, p. 7"]),
        ("<pb ed='a' n='7'/><pb ed='ms' n='1b'/><p>gajaḥ<pb ed='a' n='8'/></p><p>nadī</p>", ["p. 7", "p. 8"]),
        ("<note><hi rend='bold'>Vaidya 3</hi></note><p>gajaḥ</p>", ["Vaidya 3"]),
        ("<div xml:id='sū.1.2'><p>gajaḥ</p></div><div><p>iti</p></div>", ["sū.1.2", "after sū.1.2"]),
        ("<p>gajaḥ</p>", ["line 5"]),
    ],
)
def test_references(body, refs):
    assert [ref for ref, _ in cited(tei(body))] == refs


def test_a_word_runs_over_a_page_that_cuts_its_paragraph():
    assert texts(tei("<p>tasya pra-</p>\n<pb n='2'/><p>yojanam</p>")) == ["tasya pra-\nyojanam"]


def test_lines_stay_right_in_a_long_file():
    body = "\n" * 70_000 + "<p>gajaḥ\nnadī</p>\n<lg>\n<l>vanam</l></lg>"
    assert [p.line for p in read(tei(body)).passages] == [70_005, 70_007]


def test_the_main_title_or_else_the_files_name():
    header = "<title type='sub'>An edition</title><title type='main'>Vana\n varṇana</title><author/>"
    assert read(tei("<p>gajaḥ</p>", header=header)).work == "Vana varṇana"
    assert read(tei("<p>gajaḥ</p>", header="<title/>"), "/texts/vana.xml.gz").work == "vana"


def test_older_tei_without_a_namespace_or_its_dtd():
    text = '<!DOCTYPE TEI.2 SYSTEM "tei2.dtd">\n'
    text += "<TEI.2><text><body><p>pa&ntilde;ca&nbsp;gaj&#x101;ḥ</p></body></text></TEI.2>"
    assert texts(text) == ["pañca gajāḥ"]


def test_broken_and_other_xml_is_refused():
    with pytest.raises(Unreadable, match=r"not well-formed XML .*line 6"):
        read(tei("<p>gajaḥ"))
    with pytest.raises(Unreadable, match="not TEI"):
        read("<words><word>gajaḥ</word></words>", "a.xml")
