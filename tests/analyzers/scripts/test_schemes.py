import unicodedata

import pytest
from indic_transliteration import sanscript

from sandhi_index.analyzers.scripts.schemes import (
    SCHEMES,
    AmbiguousScheme,
    detect_scheme,
    is_english,
    likeliest_scheme,
    resolve_scheme,
)
from sandhi_index.errors import SandhiIndexError

PROSE = """bālaḥ prātar utthāya nadīṃ gacchati |
tatra śiṣyāḥ kṛṣṇasya kathāṃ śṛṇvanti ca paṭhanti ca |
ācāryo 'pi pañca phalāny aṅgaṇe sthāpayaty ataḥ sarve hṛṣyanti ||"""
HEADER = "This file was typed by a volunteer.\nPlease send corrections to the editor.\n"


def in_scheme(scheme):
    return PROSE if scheme == "iast" else sanscript.transliterate(PROSE, "iast", scheme)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(("header", "times"), [("", 1), (HEADER * 3, 1), (HEADER, 500)])
def test_each_scheme_is_detected(scheme, header, times):
    assert detect_scheme(header + (in_scheme(scheme) + "\n") * times, name="a.txt") == scheme


@pytest.mark.parametrize(
    "text",
    [
        "",
        "iti",
        "Rama gacchati",
        "na ca tat // BhP_1.1 // x x x",
        HEADER,
        "iti ManuS tat KathUp na BhG",
        "Xq zzfw ¼ qqF wxZ fzq",
        unicodedata.normalize("NFD", PROSE),
        PROSE + " (ChUp, BhG)",
        PROSE.replace(" ", "."),
        HEADER + sanscript.transliterate(PROSE, "iast", "devanagari"),
    ],
)
def test_iast_is_iast_with_no_question(text):
    assert detect_scheme(text, name="a.txt") == "iast"


def test_two_readings_are_a_question():
    with pytest.raises(AmbiguousScheme, match=r"a\.txt .*'puruSaH'.*--scheme hk or --scheme slp1"):
        detect_scheme("sa puruSaH", name="a.txt")
    assert likeliest_scheme("sa puruSaH") == "hk"
    assert likeliest_scheme("sa puruSaH", "slp1") == "slp1"


def test_readings_that_agree_are_no_question():
    assert detect_scheme("rAmaH vanaM yAti", name="a.txt") == "hk"


def test_names():
    names = ["Harvard-Kyoto", "HK", "devanagari", "ISO 15919", "SLP1", "Velthuis", "itrans"]
    assert list(map(resolve_scheme, names)) == ["hk", "hk", "iast", "iast", "slp1", "velthuis", "itrans"]
    with pytest.raises(SandhiIndexError, match=r"'klingon'.*Choose iast"):
        resolve_scheme("klingon")


@pytest.mark.parametrize("scheme", [None, *SCHEMES])
@pytest.mark.parametrize(
    "line",
    [
        *HEADER.splitlines(),
        "code\ttext",
        "Chapter 3",
        "Introduction",
        "Based on the edition of the Meghadūta",
        "All rights reserved.",
        "Nach der Ausgabe von Leipzig",
    ],
)
def test_english(line, scheme):
    assert is_english(line, scheme)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_sanskrit_is_never_english(scheme):
    for line in in_scheme(scheme).splitlines():
        assert not is_english(line, scheme)
        assert not is_english(line)


@pytest.mark.parametrize(
    "line",
    [
        "",
        "1.2.3",
        "so me same",
        "some made name",
        "in it at",
        "samidh",
        "bhagavant",
        "alpactaram",
        "te api so aham ity apy",
        "x x x x x x iti",
        "tat pāpaṃ vaktqn eti // BhP_1.4:7",
        "tatra gacchxti sa naro vanam",
        "रामः वनं गच्छति (see note)",
    ],
)
def test_what_only_looks_english(line):
    assert not is_english(line, "iast")


def test_a_long_line_is_english_only_if_all_of_it_is():
    english = HEADER.replace("\n", " ") * 100
    assert is_english(english)
    assert not is_english(english + PROSE.replace("\n", " ") * 10)
