"""The author's words, once each."""

import pytest
from format_samples import HINDI, VERSES
from reader_samples import FIRST, SECOND, cited, read, tei, texts

from sandhi_index.analyzers.readers.interface import Unreadable

BESIDE = (
    "<div type='apparatus'><p>aśvo</p></div><div type='translation'><p>Le gaja</p></div>"
    "<div type='commentary'><p>aśvaḥ</p></div><div type='bibliography'><p>Datta</p></div>"
)


def test_of_epidoc_only_the_sanskrit_of_the_edition_is_text():
    edition = (
        "<div type='edition' xml:lang='san-Latn'><p xml:lang='okz-Latn'>vraḥ kamrateṅ</p>"
        "<lg n='1'><l n='a'><lb n='1'/>gajo</l><l n='b'>gacchati</l></lg>"
        "<p><lb n='2'/>nadī va<lb n='3' break='no'/>hati</p></div>"
    )
    assert cited(tei(edition + BESIDE)) == [("1", "gajo\ngacchati"), ("after 1, l. 2–3", "nadī vahati")]


def test_an_edition_in_another_language_is_skipped_by_name():
    note = "<note>cf. <foreign xml:lang='san'>gajaḥ</foreign></note>"
    with pytest.raises(Unreadable, match=r'^k\.xml is not in Sanskrit.*"okz-Latn"'):
        read(tei(f"<div type='edition' xml:lang='okz-Latn'><p>vraḥ {note}</p></div>{BESIDE}"), "k.xml")


def test_but_not_its_sanskrit_parts():
    edition = (
        "<div type='edition' xml:lang='tam-Latn'><p>nāṭu</p><p xml:lang='san-Latn'>svasti śrīḥ</p></div>"
    )
    assert texts(tei(edition)) == ["svasti śrīḥ"]


def test_outside_epidoc_a_commentary_is_text():
    assert texts(tei("<div type='commentary'><p>gaja iti</p></div>")) == ["gaja iti"]


@pytest.mark.parametrize(
    "markup",
    [
        "gaja<seg type='deva-ignore'>ś </seg><seg type='ltn-ignore'>ś </seg>ca",
        "<seg xml:id='a' exclude='#b'>gajaś</seg><seg xml:id='b' exclude='#a'>gajaḥ</seg> ca",
        "<seg xml:lang='sa-Latn'>gajaś ca</seg><seg xml:lang='sa-Deva'>गजश्च</seg>",
    ],
)
def test_alternative_segs_count_once(markup):
    assert texts(tei(f"<p>{markup}</p>")) == ["gajaś ca"]


@pytest.mark.parametrize("hidden", ["class='plain-text'", "hidden", "style='display:none'", "class='b'"])
@pytest.mark.parametrize("copy", [FIRST, "गजो वनं गच्छति शनैः । नदी तत्र वहत्येव ॥"])
def test_a_second_view_of_a_page_counts_once(hidden, copy):
    style = "<style>.b { display: none }</style>"
    page = f"{style}<div class='hide-notes'><p>{FIRST}</p>\n<div {hidden}>{copy}</div>\n<p>{SECOND}</p></div>"
    assert [(p.line, p.text[:4]) for p in read(page, "a.html").passages] == [
        (1, "gajo"),
        (page.count("\n"), "bālā"),
    ]


def test_a_folded_commentary_and_a_real_repetition_are_text():
    assert len(texts(f"<p>{FIRST}</p><div hidden>{SECOND}</div><p class='quote'>{FIRST}</p>", "a.html")) == 3


def test_an_editors_glosses_are_left_out_up_to_the_rule():
    assert texts(tei("<div><p>FN: gajo hastī /</p><p>nadī sarit /</p></div><p>gajaḥ</p>")) == ["gajaḥ"]
    assert texts("gajaḥ\n\n______\nFN: gajo hastī /\n\nnadī sarit /\n______\nvanam") == ["gajaḥ", "vanam"]


def test_but_not_the_author_who_goes_on_after_one():
    body = "<div><p>FN: gajo hastī /</p><p>tasmād gajaḥ /</p><p>iti siddham // 4 //</p></div>"
    assert " ".join(texts(tei(body))).split() == ["tasmād", "gajaḥ", "/", "iti", "siddham", "//"]


def test_a_variant_under_its_padas_number_is_left_out():
    assert texts(tei("<lg><l>1.91bv aśvo dhāvati</l>\n<l>gajo gacchati || 92 ||</l></lg>")) == [
        "gajo gacchati ||"
    ]


def test_a_text_that_lies_all_in_notes_is_read():
    body = f"<note type='ṭippaṇa' target='#vv01_001'>{FIRST}<note>so the manuscript</note></note>"
    assert cited(tei(body)) == [("vv01_001", FIRST)]


@pytest.mark.parametrize("is_beside", [True, False])
def test_each_verse_again_in_latin_letters_counts_once(is_beside):
    indian = [f"{pair[0]} {n} ॥" for n, pair in enumerate(VERSES, 1)]
    latin = [pair[1] for pair in VERSES]
    parts = (
        [text for pair in zip(latin, indian, strict=True) for text in pair] if is_beside else indian + latin
    )
    kept = [pair[is_beside] for pair in VERSES]
    assert cited("\n\n".join(parts)) == list(zip("123", kept, strict=True))


def test_one_verse_quoted_in_another_script_is_no_copy():
    assert len(cited("\n\n".join([VERSES[0][0], VERSES[1][0], VERSES[2][1], VERSES[0][1]]))) == 4


def test_a_hindi_translation_under_each_verse_is_left_out():
    text = "\n\n".join(f"{VERSES[at][0]} {at + 1} ॥\n\n{HINDI[at]} ॥ {at + 1} ॥" for at in range(3))
    assert cited(text) == [(str(at + 1), VERSES[at][0]) for at in range(3)]


def test_variants_typed_for_latex_in_tei_are_left_out():
    body = r"<p>gajo vanaṃ\var{vanaṃ\lem \em; gṛha{ṃ} \ed} gacchati /</p>"
    assert [text for _, text in cited(tei(body), "a.xml")] == ["gajo vanaṃ gacchati /"]


def test_a_folded_copy_in_markdown_counts_once():
    text = "".join(
        f"<details{state}><summary>{label}</summary>\n\n{pair[0]} {n} ॥\n</details>\n\n"
        for n, pair in enumerate(VERSES, 1)
        for state, label in ((" open", "प्रस्तुतिः"), ("", "मूलम्"))
    )
    assert cited(text, "a.md") == [(str(n), pair[0]) for n, pair in enumerate(VERSES, 1)]
    assert [passage.line for passage in read(text, "a.md").passages] == [3, 13, 23]


def test_an_apparatus_under_each_verse_of_a_plain_text():
    text = f"{FIRST} 1 ||\n\n1a vanaṃ ] A B; gṛhaṃ C\n\n{SECOND} 2 ||\n\n2cd dadati ] em.; dadāti A"
    assert cited(text) == [("1", FIRST), ("2", SECOND)]
