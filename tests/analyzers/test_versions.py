"""Letters that a released analyser stored are still made, marked and searched exactly as they were."""

import hashlib
import random

import pytest

from sandhi_index.analyzers.folds import VERSION, fold
from sandhi_index.analyzers.normalise import analyze_all, cells_of, cells_of_all
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import Term

PIECES = """a a a ā i ī u ū ṛ e ai o au k kh g gh ṅ c ch j ñ ṭ ḍ ṇ t th d dh n p b bh m y r l v ś ṣ s h ṃ ḥ
    ṃny nny ny ḿ ń m\u0301 n\u0301 H A M R : gṃ ggṃ (gm) (gṃ) 3 ā3
    ' | . - + ^ ( ) [ ] \u0323 \u0301 \u0310 .m .h "n
    क ग त न म य स ा ि े ् ं ः ऽ । ३ ग्ं (ग्म्) ग्म् ꣳ ൽ ൾ ൻ ത പ ക യ സ ാ ് ഉ ব ৎ""".split()
SCHEMES = ("iast", "hk", "itrans", "velthuis", "slp1")
RELEASED = "fc4cf6634414724dd7f0d4be4964e63aebd8c4228e6c5a5df46fc96ce08606bf"


LATER_PIECES = "ʰ ᵐ ⁱ ᵃ l\u0325 ã ĩ \u0303 ŋ ৰ র র্ र्इ ो ौ अ उ ु".split()
WITH_LATER_PIECES = {
    1: "c6ad2664f2876b89c87c7726e09a21cad8c80a86d603d5357093d99dd74e664c",
    2: "a2e091c84d780a4091e38d80c1ed70dee66d70ab220fd6f55eb93d5bbb814887",
}
"""As release 0.2 gave them, for texts with the signs that version 3 reads otherwise."""


def digest_of(analyse, pieces=PIECES):
    """The cells of many random texts in every scheme, with the place in its text of each cell."""
    chance, digest = random.Random(1), hashlib.sha256()
    texts = ["".join(chance.choices([*pieces, *" " * 12, "\n"], k=30)) for _ in range(1500)]
    for scheme in SCHEMES:
        for analysis in analyse(texts if scheme == "iast" else texts[:200], scheme):
            spans = [analysis.span(cell, cell + 1) for cell in range(len(analysis.cells))]
            digest.update(analysis.cells + repr(spans).encode())
    return digest.hexdigest()


def test_version_1_gives_the_cells_and_places_that_the_release_gave():
    assert digest_of(lambda texts, scheme: analyze_all(texts, scheme, 1)) == RELEASED
    assert digest_of(analyze_all) != RELEASED


@pytest.mark.parametrize("version", WITH_LATER_PIECES)
def test_a_released_version_knows_nothing_of_later_signs(version):
    digest = digest_of(lambda texts, scheme: analyze_all(texts, scheme, version), PIECES + LATER_PIECES)
    assert digest == WITH_LATER_PIECES[version]


def test_version_3_gives_plain_iast_the_cells_that_the_grader_was_trained_on():
    chance, plain = random.Random(3), [*PIECES[: PIECES.index("ḿ")], *"'|.- "]
    texts = ["".join(chance.choices(plain, k=40)) for _ in range(500)]
    assert cells_of_all(texts, "iast", 3) == cells_of_all(texts, "iast", 2)


def test_version_2_folds_the_nasal_before_ny():
    assert fold("saMnyAsa") == fold("sannyAsa") == fold("sanyAsa")
    assert fold("saMnyAsa", 1) == fold("sannyAsa", 1) != fold("sanyAsa", 1)
    assert cells_of("saṃnyāsa") == cells_of("sannyāsa") == cells_of("sanyāsa")
    assert cells_of("saṃnyāsa", "iast", 1) != cells_of("sanyāsa", "iast", 1)


@pytest.mark.parametrize("versions", [(1, 1, 1), (1, VERSION, 1), (VERSION, VERSION, 1)])
def test_texts_of_mixed_versions_are_each_searched_in_their_own_spelling(versions):
    passages = ["na saṃnyāsaḥ", "sanyāsaḥ", "taṃ nyāyam"]
    texts = [Letters.of(cells_of_all(passages, "iast", version), analyser=version) for version in versions]
    hits = find(Term(("saMnyAsaH",)), texts)
    assert hits.passage.tolist() == [0, 1, 3, 4, 6, 7]
    assert (hits.end - hits.start).tolist()[::2] == [9 if version == 1 else 8 for version in versions]
    for words in (("tam",), ("nyAyam",), ("tam", "nyAyam")):
        assert find(Term(words), texts).passage.tolist() == [2, 5, 8]
