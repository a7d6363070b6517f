import pytest

from sandhi_index.analyzers.scripts.syllables import whole_syllables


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
    assert text[slice(*whole_syllables(text, start, start + len(part)))] == whole
