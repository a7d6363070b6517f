import subprocess
import sys

import pytest
from indic_transliteration import sanscript

from sandhi_index.analyzers.scripts.output import (
    SCRIPTS,
    render,
    resolve_script,
    transcribe,
    widen_to_syllables,
)
from sandhi_index.analyzers.scripts.schemes import SCHEMES
from sandhi_index.analyzers.scripts.spelling import letters_of
from sandhi_index.errors import SandhiIndexError

WORDS = "Darmakzetre kfzRaH pitFn SabdO gaNgAM jYAnEH fziH Ozaqam BagavadgItA so'ham vAk"


@pytest.mark.parametrize("script", SCRIPTS)
def test_what_is_written_reads_back(script):
    assert letters_of(render(WORDS, script), script if script in SCHEMES else "iast") == WORDS


@pytest.mark.parametrize("script", ["iast", "devanagari", "kannada", "grantha", "hk", "itrans"])
def test_agrees_with_indic_transliteration(script):
    assert render(WORDS, script) == sanscript.transliterate(WORDS, "slp1", script)


def test_render_keeps_letters_apart_and_the_rest_as_it_is():
    assert render("prauga om D?rm*") == "praüga om dh?rm*"
    assert render("prauga om", "devanagari") == "प्रउग ओम्"
    assert render("prauga", "iso") == "pra:uga"


@pytest.mark.parametrize(
    ("script", "written"),
    [("iast", "kaẖ kaḫ mahām̐ tāl̐l"), ("iso", "kaẖ kaḫ mahām̐ tāl̐l"), ("devanagari", "कᳵ कᳶ महाँ ताल्ँल्")],
)
def test_render_has_the_rarer_outcomes_of_sandhi(script, written):
    assert render("kaZ kaV mahA~ tAl~l", script) == written


def test_iast_and_devanagari_need_no_slow_import():
    code = (
        "import sys; from sandhi_index.analyzers.scripts import output, typed;"
        "output.render('a'); output.transcribe('a', 'iast', 'devanagari'); typed.read_typed('dharmaH');"
        "sys.exit('indic_transliteration' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("text", "scheme", "script", "part", "expected", "moved"),
    [
        ("so 'ham, tad api // 12", "iast", "devanagari", "'ham", "सो ऽहम्, तद् अपि ॥ 12", "ऽहम्"),
        ("tadapi", "iast", "devanagari", "api", "तदपि", "दपि"),
        ("तस्मादिति ॥१२॥", "iast", "iast", "िति", "tasmāditi ||12||", "iti"),
        ("ॐ रामः।", "iast", "iast", "रामः", "oṃ rāmaḥ|", "rāmaḥ"),
        ("pra-\n[yo]ga (fox) x", "iast", "kannada", "ga", "ಪ್ರ-\n[ಯೋ]ಗ (fox) x", "ಗ"),
        ("kRSNo vadati", "hk", "iast", "vadati", "kṛṣṇo vadati", "vadati"),
        ("a\\`gnim 1\\.2 ..", "itrans", "iast", "gnim", "agnim 1.2 ||", "gnim"),
        ("Agním īḷe", "iast", "iast", "īḷe", "Agním īḷe", "īḷe"),
        ("अ॒ग्निम्", "iast", "devanagari", "ग्नि", "अ॒ग्निम्", "ग्नि"),
    ],
)
def test_transcribe(text, scheme, script, part, expected, moved):
    start = text.index(part)
    written, [span] = transcribe(text, scheme, script, [(start, start + len(part))])
    assert (written, written[slice(*span)]) == (expected, moved)


def test_names():
    assert list(map(resolve_script, ["Deva", "ISO 15919", "Odia", "HK"])) == [
        "devanagari",
        "iso",
        "oriya",
        "hk",
    ]
    with pytest.raises(SandhiIndexError, match="Choose one of iast, devanagari"):
        resolve_script("runic")


@pytest.mark.parametrize(
    ("text", "part", "whole"),
    [
        ("तस्मादिति", "िति", "दिति"),
        ("धर्मक्षेत्रे", "षेत्", "क्षेत्रे"),
        ("तद् अपि", "तद्", "तद्"),
        ("रामः", "राम", "रामः"),
        ("क्\u200dषे", "षे", "क्\u200dषे"),
        ("क्\u200cषे", "षे", "षे"),
        ("अ॒ग्निमी॑ळे", "ग्निम", "ग्निमी॑"),
        ("ಧರ್ಮೋ", "ಧರ್", "ಧರ್ಮೋ"),
        ("ധൎമ", "മ", "ൎമ"),
        ("த⁴ர்ம", "த", "த⁴"),
        ("த⁴ர்ம", "ம", "ம"),
        ("para\u0304m", "para", "para\u0304"),
        ("dharma", "har", "har"),
    ],
)
def test_whole_syllables(text, part, whole):
    start = text.index(part)
    assert text[slice(*widen_to_syllables(text, start, start + len(part)))] == whole
