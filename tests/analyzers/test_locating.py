import random

import pytest

from sandhi_index.analyzers import locating
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.locating import CellRange, locate_spans
from sandhi_index.analyzers.normalise import analyze, analyze_all

USUAL = [
    *"aaaāiīuūṛeokgcjṭḍṇttddnnpbmmyrlvśṣshṃḥ",
    "ai",
    "au",
    "kh",
    "dh",
    "ch",
    "ttv",
    "rmm",
    "nny",
    *" " * 8,
]
PUNCTUATION = [*"''’|/-\n:,.1()[]", "  ", "-\n", " | "]
ODD = [
    *"âîïḷḹṝṁńḿHAIUfxé\u0301\u0323\u0304\u0310\u200d\u00adʼॐकि",
    "gṃ",
    "(gum)",
    "(gm)",
    "śrṛ",
    "a:i",
    "du:",
]


def passages(seed, parts, count):
    draw = random.Random(seed)
    return ["".join(draw.choices(parts, k=draw.randrange(14))) for _ in range(count)]


@pytest.mark.parametrize("version", range(1, VERSION + 1))
@pytest.mark.parametrize("parts", [USUAL, USUAL + PUNCTUATION * 2, USUAL + PUNCTUATION + ODD])
def test_every_stretch_is_placed_where_the_analyser_places_it(parts, version):
    stretches, expected = [], []
    for analysis in analyze_all(passages(version, parts, 1500), "iast", version):
        for start in range(len(analysis.cells)):
            for end in range(start + 1, min(start + 3, len(analysis.cells)) + 1):
                stretches.append(CellRange(analysis.text, analysis.cells, start, end))
                expected.append(analysis.span(start, end))
    spans = locate_spans(stretches, "iast", version)
    assert [one for one, span, right in zip(stretches, spans, expected, strict=True) if span != right] == []


@pytest.mark.parametrize(
    ("text", "start", "end", "marked"),
    [
        ("tasyāsamarddhir abhavat", 4, 13, "āsamarddhir"),
        ("Kṛṣṇau (ca) tau |", 0, 5, "Kṛṣṇau"),
        ("so 'pi gataḥ", 2, 4, "'pi"),
        ("tat tvam asi", 0, 3, "tat"),
        ("tat tvam asi", 2, 6, "tvam"),
        ("tacchrutvā", 2, 8, "cchrutvā"),
    ],
)
def test_plain_iast_is_not_analysed_again(monkeypatch, text, start, end, marked):
    monkeypatch.delattr(locating, "analyze_all")
    (span,) = locate_spans([CellRange(text, analyze(text).cells, start, end)], "iast", VERSION)
    assert text[slice(*span)] == marked


@pytest.mark.parametrize(("text", "scheme"), [("सो ऽपि गतः", "iast"), ("so 'pi gataH", "hk")])
def test_other_scripts_are_analysed(text, scheme):
    (span,) = locate_spans([CellRange(text, analyze(text, scheme).cells, 4, 9)], scheme, VERSION)
    assert text[slice(*span)] == text.split()[-1]


def test_cells_that_the_text_lacks_have_no_place():
    assert locate_spans([CellRange("vanam", analyze("vanaṃ gacchati").cells, 5, 11)], "iast", VERSION) == [
        None
    ]
