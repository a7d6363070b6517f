"""Signs of other transliterations and look-alike spellings give the letters that were meant."""

import random
import unicodedata

import pytest

from sandhi_index.analyzers.locating import CellRange, locate_spans
from sandhi_index.analyzers.normalise import analyze, cells_of
from sandhi_index.analyzers.scripts.habits import retyped
from sandhi_index.analyzers.scripts.schemes import detect_scheme
from sandhi_index.analyzers.scripts.spelling import letters_of
from sandhi_index.analyzers.scripts.typed import read_typed

MEANT = """atʰa aTa  vyākʰyā vyAKyA  bʱavati Bavati  saᵐskāra saMskAra  tataᵐ tataM  vīrⁱyam vIryam  tᵛam tvam
    īl̥e Iqe  mr̥l̥a mfqa  mīl̥huṣe mIQuze  kl̥pta kxpta  hãsaḥ haMsaH  mahā̃s mahAMs  sĩha siMha  pũsaḥ puMsaH
    taĩs tEMs  nr̥̃h nfMh  hã́sa haMsa  sãṃyak saMyak  pañca paYca  ahaŋ ahaM  saŋsāra saMsAra  aŋga aNga
    pratyaŋ pratyaN  vāŋmaya vANmaya  ৰালকর bAlakara  ৰামঃ rAmaH  তত্ৰর tatrara
    र्इश्वरः ISvaraH  पुनर्इह punariha  गण्ोशः gaReSaH  गण्ा gaRa  प्राण्ौः prAREH
    अाेषधि ozaDi  अाैषध OzaDa  उुर्ध्व UrDva
    निश्िचत्य niScitya  भक्ितः BaktiH  शास्ित्रणः SAstriRaH  दि्वज dvija  के्रता kretA  िशवः SivaH  मंास mAMsa
""".split()
PAIRS = list(zip(MEANT[::2], MEANT[1::2], strict=True))


@pytest.mark.parametrize(("written", "meant"), PAIRS)
def test_a_text_and_a_query_give_the_letters_meant(written, meant):
    for form in ("NFC", "NFD"):
        assert letters_of(unicodedata.normalize(form, written), "iast") == meant
    assert read_typed(written).words == (meant,)


def test_what_else_a_passage_writes_settles_a_sign():
    assert letters_of("kṛŋ ca taṃ", "iast") == "kfN ca taM"
    assert letters_of("rāmaḥᵃ vanam", "iast").split() == ["rAmaH", "vanam"]


def test_a_hit_is_marked_where_it_is_written():
    chance = random.Random(5)
    for _ in range(200):
        text = " ".join(chance.choices([*MEANT[::2], *["ca", "tatra"] * 60], k=4))
        assert len(retyped([text], "iast", 3)) == len(text) + 2
        analysis = analyze(text)
        start, end = sorted(chance.sample(range(len(analysis.cells) + 1), 2))
        found = locate_spans([CellRange(text, analysis.cells, start, end)], "iast", 3)
        assert found == [analysis.span(start, end)], text


def test_wx_is_detected_and_read():
    text = "wawra munayaH XarmaM pAlayanwi\nxevAH kqRNaM xraRtum AgacCanwi gafgAM paFca"
    iast = "tatra munayaḥ dharmaṃ pālayanti\ndevāḥ kṛṣṇaṃ draṣṭum āgacchanti gaṅgāṃ pañca"
    assert detect_scheme(text, name="a.txt") == "wx"
    assert cells_of(text, "wx") == cells_of(iast)
    assert read_typed("gacCanwi").words == read_typed("gacCanwi", "wx").words == ("gacCanti",)


@pytest.mark.parametrize(
    ("scheme", "written", "iast"),
    [
        ("hk", "gaja: zanai: du:khaM tyajati", "gaja: śanai: du:khaṃ tyajati"),
        ("itrans", "gaja: shanai:| ni:sheSham", "gaja: śanai:| ni:śeṣam"),
        ("velthuis", 'baalaa: "sanai: ni:"se.sam', "bālā: śanai: ni:śeṣam"),
        ("wx", "bAlA: SanE: xu:KaM", "bālā: śanai: du:khaṃ"),
        ("hk", "gaja uvAca: tathA: vanam", "gaja uvāca: tathā: vanam"),
        ("hk", "gajaH pazya: vanam pra:uga", "gajaḥ paśya: vanam pra:uga"),
    ],
)
def test_a_colon_means_in_an_ascii_scheme_what_it_does_in_iast(scheme, written, iast):
    assert letters_of(written, scheme).split() == letters_of(iast, "iast").split()
    assert "H" not in letters_of(written.replace("H", ""), scheme, version=2)
