import itertools
import random
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sandhi_index.analyzers.alphabet import (
    CLASS_NASAL,
    CODE_MASK,
    CONSONANTS,
    EDGE,
    GAP_SHIFT,
    LETTERS,
    SIBILANT_VISARGA,
    Gap,
    letters_in,
)
from sandhi_index.analyzers.folds import fold
from sandhi_index.analyzers.normalise import analyze, analyze_all, cells_of, cells_of_all
from sandhi_index.analyzers.scripts.output import SCRIPTS, render
from sandhi_index.analyzers.scripts.schemes import SCHEMES


def shown(text, scheme="iast"):
    cells = cells_of(text, scheme)
    gaps = (["", " ", "'", "|"][cell >> GAP_SHIFT] for cell in cells)
    return "".join(gap + letter for gap, letter in zip(gaps, letters_in(cells), strict=True))


def written(text, letters, scheme="iast"):
    analysis = analyze(text, scheme)
    start = letters_in(analysis.cells).index(letters)
    return text[slice(*analysis.span(start, start + len(letters)))]


@pytest.mark.parametrize(
    "spellings",
    [
        ("karma", "karmma", "कर्म्म"),
        ("tattvam", "tatvam"),
        ("sambhūya", "saṃbhūya", "saṁbhūya"),
        ("gaṅgā", "gaṃgā", "गंगा"),
        ("gacchati", "gachati"),
        ("niḥsāraḥ", "nissāraḥ"),
        ("tasminn adrau", "तस्मिन्नद्रौ"),
    ],
)
def test_spellings_of_one_word_have_the_same_letters(spellings):
    assert len({letters_in(cells) for cells in cells_of_all(spellings)}) == 1


@pytest.mark.parametrize(
    ("one", "other"), [("vṛttam", "vṛtam"), ("bala", "bāla"), ("tat | tvam", "ta | tvam")]
)
def test_different_words_stay_apart(one, other):
    assert letters_in(cells_of(one)) != letters_in(cells_of(other))


def test_a_folded_letter_remembers_how_it_was_written():
    assert cells_of("tān dṛṣṭvā")[2] == CLASS_NASAL != cells_of("tāṃ dṛṣṭvā")[2]
    assert cells_of("nissāra")[2] == SIBILANT_VISARGA != cells_of("niḥsāra")[2]


def test_gaps():
    assert shown("  | so 'ham, a-ca || 12 || iti |") == "so'ham a ca|iti"
    assert shown(" 'pi") == "'pi"
    assert shown("tat tvam ca ttva") == "ta tvam ca tva"
    assert shown("c chāyā") == "CAyA"
    assert shown("tān | dadāti") == "tAn|dadAti"


def test_passages_do_not_touch():
    texts = ["tān", "dadāti k", "hi a", "iti pra-", "", "ि", "\u0301", "so '", "ham'", "|", "क"]
    assert cells_of_all(texts) == [cells_of(text) for text in texts]
    assert cells_of_all([]) == []


def test_a_batch_of_many_passes_keeps_its_order():
    texts = [f"{'ka' * (n % 50)} {'i' * (n % 3)}" for n in range(4000)]
    assert [letters_in(cells) for cells in cells_of_all(texts)] == [text.replace(" ", "") for text in texts]


def test_a_long_text_reads_as_its_parts_do():
    part = "bhaumaḥ कौ so 'pi | "
    assert cells_of(part * 20_000) == cells_of(part) + cells_of(part * 2)[len(cells_of(part)) :] * 19_999


def test_every_short_run_of_consonants_folds_as_the_table_says():
    runs = [*itertools.product(CONSONANTS + "MH", repeat=2), *itertools.product("rMcCYtdnsy", repeat=4)]
    words = [f"a{before}{''.join(run)}{after}a" for run in runs for before, after in (("", ""), ("r", "y"))]
    assert [letters_in(cells) for cells in cells_of_all(words, "slp1")] == list(map(fold, words))


def test_random_text_folds_as_the_table_says():
    chance = random.Random(2)
    alphabets = [LETTERS.replace("U", ""), "acCYyr", "atTdnvrhM", "asSzHr", "ampbvl"]
    texts = ["".join(chance.choices(chance.choice(alphabets) + " |", k=30)) for _ in range(3000)]
    texts = [
        text for text in texts if "Srf" not in text and "klf" not in text
    ]  # misspellings, which are mended
    for text, cells in zip(texts, cells_of_all(texts, "slp1"), strict=True):
        assert letters_in(cells) == "".join(map(fold, text.replace(" ", "").split("|"))), text


@pytest.mark.parametrize(
    ("text", "letters", "expected"),
    [
        ("atha dharmaḥ", "Darma", "dharma"),
        ("vai s\u0301aktih\u0323 para\u0304", "SaktiH", "s\u0301aktih\u0323"),
        ("agnā\u0301v iti", "agnA", "agnā\u0301"),
        ("[dha]rma(ḥ) ca", "Darma", "dha]rma"),
        ("tasya pra-\nyojanam", "pra", "pra"),
        ("tasya pra-\nyojanam", "prayoj", "pra-\nyoj"),
        ("so 'ham asmi", "ham", "'ham"),
        ("so 'ham asmi", "so", "so"),
        ("रसोऽहम् इति", "ham", "ऽहम्"),
        ("तदाऽऽत्मा", "tmA", "ऽऽत्मा"),
        ("तदपि", "api", "दपि"),
        ("तदपि", "tad", "तद"),
        ("तदिति", "iti", "िति"),
        ("अ॒ग्निमी॑ळे", "agnimI", "अ॒ग्निमी॑"),
        ("क्\u200dष", "k", "क्\u200d"),
        ("tat tvam", "tat", "tat"),
        ("tat tvam", "tvam", "tvam"),
        ("tat tvam", "tatvam", "tat tvam"),
        ("tac chrutvā", "taC", "tac"),
        ("tac chrutvā", "CrutvA", "chrutvā"),
        ("tattvam", "tvam", "ttvam"),
        ("karmma ca", "karm", "karmm"),
        ("ॐ नमः", "oM", "ॐ"),
        ("tāl̐ lokān", "tAM", "tāl̐"),
    ],
)
def test_span(text, letters, expected):
    assert written(text, letters) == expected


def test_span_in_an_ascii_scheme():
    assert written(r"gaNapati{\m+} ha", "patiM", "itrans") == r"pati{\m+}"
    assert written(r"sUnave.agne\' su", "gne", "itrans") == r".agne\'"
    assert written('tat "siva.h |', "SivaH", "velthuis") == '"siva.h'


def test_a_span_must_lie_in_the_passage():
    assert analyze("iti").span(3, 3) == (3, 3)
    assert analyze("na iti").span(2, 2) == (3, 3)
    with pytest.raises(IndexError):
        analyze("iti").span(1, 4)


@pytest.mark.parametrize("script", SCRIPTS)
def test_offsets_lead_back_to_each_word_as_written(script):
    chance = random.Random(3)
    scheme = script if script in SCHEMES else "iast"
    onsets = [*"kKGcjwQRtTdDnpBmyrSzsh", "kz", "tr", "ttv", "cC", "rmm", "Ng", "ss"]
    texts, places = [], []
    for _ in range(60):
        text, words = "", []
        for _ in range(6):
            word = "".join(chance.choice(onsets) + chance.choice("aaAiIufeEoO") for _ in range(3))
            word = render(word + chance.choice(["", "H"]), script)
            word = unicodedata.normalize(chance.choice(["NFC", "NFD"]), word)
            text += chance.choice([" ", "\n", " | ", "-", " (12) ", ", ", "\u00a0"])
            words.append((len(text), len(text) + len(word)))
            text += word
        texts.append(text)
        places.append(words)
    for analysis, words in zip(analyze_all(texts, scheme), places, strict=True):
        starts = [n for n, cell in enumerate(analysis.cells) if n == 0 or cell >> GAP_SHIFT != Gap.NONE]
        spans = [analysis.span(*cells) for cells in itertools.pairwise([*starts, len(analysis.cells)])]
        assert spans == words, ascii(analysis.text)


AWKWARD = (
    "aiuhktcrlmsMRA.^~\\\"'`’:-_{}[] \n|/\u00ad\u200d\u0301\u0304\u0323\u0310ḷâकलगळ्ािेंःऽॐ॑বੱக்ுரம³ʼx\ud800\0\1"
)


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(
    st.lists(st.text(st.sampled_from(AWKWARD), max_size=20) | st.text(max_size=10), max_size=3),
    st.sampled_from(list(SCHEMES)),
)
def test_any_text_has_spans_that_run_forwards_inside_it(texts, scheme):
    analyses = analyze_all(texts, scheme)
    assert [analysis.cells for analysis in analyses] == [cells_of(text, scheme) for text in texts]
    for analysis in analyses:
        assert all(cell & CODE_MASK != EDGE for cell in analysis.cells)
        spans = [analysis.span(n, n + 1) for n in range(len(analysis.cells))]
        assert all(0 <= start < end <= len(analysis.text) for start, end in spans)
        for edges in zip(*spans, strict=True):
            assert list(edges) == sorted(edges)
        for n in range(len(analysis.cells) - 1):
            start, end = analysis.span(n, n + 2)
            assert spans[n][0] <= start < end <= spans[n + 1][1]
