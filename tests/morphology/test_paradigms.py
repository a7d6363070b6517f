import pytest

from sandhi_index.morphology import inflection
from sandhi_index.morphology.headword_lexicon import packaged_lexicon
from sandhi_index.morphology.paradigms import paradigm_of
from sandhi_index.morphology.resolving import resolve


def paradigm(word):
    (headword,) = resolve(word, packaged_lexicon()).headwords
    return paradigm_of(inflection.inflections_of(headword, packaged_lexicon()))


def singulars(word, category, voice="active"):
    cells = paradigm(word)
    return " ".join(c.text for c in cells if (c.category, c.voice, c.number) == (category, voice, "singular"))


@pytest.mark.parametrize(
    ("word", "category", "expected"),
    [
        ("gam", "present", "gacchati gacchasi gacchāmi"),
        ("anuBU", "imperfect", "anvabhavat anvabhavaḥ anvabhavam"),
        ("Sru", "present", "śṛṇoti śṛṇoṣi śṛṇomi"),
        ("prAp", "present", "prāpnoti prāpnoṣi prāpnomi"),
        ("jYA", "optative", "jānīyāt jānīyāḥ jānīyām"),
        ("i", "present", "eti eṣi emi"),
        ("han", "present", "hanti haṃsi hanmi"),
        ("praRam", "present", "praṇamati praṇamasi praṇamāmi"),
        ("rakz", "imperative", "rakṣatu rakṣa rakṣāṇi"),
        ("pariqambay", "future", "pariḍambayiṣyati pariḍambayiṣyasi pariḍambayiṣyāmi"),
    ],
)
def test_a_tense_has_its_forms_and_no_others(word, category, expected):
    assert singulars(word, category) == expected


def test_an_athematic_root_is_given_no_thematic_forms():
    forms = {cell.text for cell in paradigm("kf")}
    assert {"karoti", "kurvanti", "kuru", "akarot", "kurvīta", "cakāra", "kṛtvā"} <= forms
    assert not {"kurvati", "kurvāmi"} & {cell.text for cell in paradigm("kf") if cell.person}


def test_the_absolutive_is_in_ya_after_a_preverb():
    absolutives = {
        word: {c.text for c in paradigm(word) if c.category == "absolutive"} for word in ("BU", "anuBU")
    }
    assert absolutives == {"BU": {"bhūtvā"}, "anuBU": {"anubhūya"}}


def test_a_noun_is_shown_in_its_own_gender():
    assert {cell.gender for cell in paradigm("vfkza")} == {"masculine", ""}
    assert "vṛkṣeṇa" in {cell.text for cell in paradigm("vfkza")}


def test_without_vidyut_a_noun_has_the_lexicons_forms(monkeypatch):
    monkeypatch.setattr(inflection, "can_decline", lambda: False)
    assert {"rājā", "rājñaḥ", "rājabhiḥ"} <= {cell.text for cell in paradigm("rAjan")}
