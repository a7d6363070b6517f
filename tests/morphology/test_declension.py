import sys

import pytest

from sandhi_index import QueryError
from sandhi_index.morphology import declension
from sandhi_index.morphology.paradigms import paradigm


def cell(stem, gender, case, number):
    wanted = (gender, case, number)
    return {row.text for row in paradigm(stem) if (row.gender[:1], row.case[:3], row.number[:1]) == wanted}


@pytest.mark.parametrize(
    ("stem", "gender", "case", "number", "words"),
    [
        ("deva", "m", "abl", "s", "devāt"),
        ("deva", "f", "nom", "s", "devā devī"),
        ("senā", "f", "ins", "s", "senayā"),
        ("nadī", "f", "nom", "s", "nadī"),
        ("lakṣmī", "f", "nom", "s", "lakṣmī lakṣmīḥ"),
        ("vāri", "n", "acc", "p", "vārīṇi"),
        ("laghu", "f", "nom", "s", "laghuḥ laghvī"),
        ("rājan", "m", "gen", "s", "rājñaḥ"),
        ("rājan", "", "in ", "", "rāja"),
        ("śvan", "m", "ins", "s", "śunā"),
        ("vṛtrahan", "m", "gen", "s", "vṛtraghnaḥ"),
        ("vṛtrahan", "m", "acc", "s", "vṛtrahaṇam"),
        ("ahar", "n", "ins", "p", "ahobhiḥ"),
        ("mahāpathin", "m", "nom", "s", "mahāpanthāḥ"),
        ("yogin", "f", "nom", "s", "yoginī"),
        ("bhagavat", "m", "nom", "s", "bhagavān"),
        ("bhagavant", "m", "voc", "s", "bhagavan"),
        ("bhagavant", "f", "loc", "s", "bhagavatyām"),
        ("bhavat", "m", "nom", "s", "bhavān bhavan"),
        ("gacchat", "m", "acc", "s", "gacchantam"),
        ("jagat", "n", "nom", "p", "jaganti"),
        ("mahat", "m", "nom", "p", "mahāntaḥ"),
        ("mahat", "", "in ", "", "mahā mahat"),
        ("śreyas", "m", "acc", "s", "śreyāṃsam"),
        ("manas", "n", "ins", "p", "manobhiḥ"),
        ("vidvas", "m", "ins", "s", "viduṣā"),
        ("vidvāṃs", "m", "loc", "p", "vidvatsu"),
        ("cakṛvas", "m", "gen", "s", "cakruṣaḥ"),
        ("havis", "n", "ins", "s", "haviṣā"),
        ("dhanuḥ", "n", "acc", "p", "dhanūṃṣi"),
        ("āśis", "f", "ins", "p", "āśīrbhiḥ"),
        ("pratyañc", "m", "gen", "s", "pratīcaḥ"),
        ("tiryac", "m", "ins", "s", "tiraścā"),
        ("prāñc", "m", "nom", "s", "prāṅ"),
        ("kartṛ", "m", "acc", "s", "kartāram"),
        ("pitṛ", "m", "acc", "s", "pitaram"),
        ("rājaduhitṛ", "f", "acc", "p", "rājaduhitṝḥ"),
        ("śrī", "f", "acc", "s", "śriyam"),
        ("bhū", "f", "loc", "s", "bhuvi bhuvām"),
        ("strī", "f", "ins", "s", "striyā"),
        ("go", "m", "nom", "p", "gāvaḥ"),
        ("ap", "f", "ins", "p", "adbhiḥ"),
        ("puṃs", "m", "nom", "s", "pumān"),
        ("gir", "f", "ins", "p", "gīrbhiḥ"),
        ("diś", "f", "loc", "p", "dikṣu"),
        ("samrāj", "m", "nom", "s", "samrāṭ"),
        ("sakhi", "m", "acc", "s", "sakhāyam"),
        ("tad", "f", "dat", "s", "tasyai"),
        ("idam", "n", "nom", "p", "imāni enāni"),
        ("mad", "m", "gen", "s", "mama me"),
        ("yuṣmad", "m", "dat", "p", "yuṣmabhyam vaḥ"),
        ("eka", "m", "loc", "s", "ekasmin"),
        ("dvi", "m", "nom", "d", "dvau"),
        ("dvi", "m", "nom", "s", ""),
        ("tri", "n", "acc", "p", "trīṇi"),
        ("catur", "f", "nom", "p", "catasraḥ"),
    ],
)
def test_cell(stem, gender, case, number, words):
    assert cell(stem, gender, case, number) == set(words.split())


def test_a_form_is_named_by_every_case_that_it_can_be():
    assert declension.forms_of_stem("agni")["agneH"] == "abl. sg., gen. sg."


def test_without_vidyut_the_error_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "vidyut.prakriya", None)
    with pytest.raises(QueryError, match="pip install"):
        paradigm("kaṇṭaka")
