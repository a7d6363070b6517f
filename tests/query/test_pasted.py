import pytest

from sandhi_index.query.pasted import as_phrase, has_letter, looks_pasted, without_references

REFERENCES = [
    "|| 12 ||",
    "||12||",
    "॥१२॥",
    "॥ गीता २.४७ ॥",
    "|| gītā 2.47 ||",
    "|| iv ||",
    "|| 1.12cd ||",
    "// Rm_1.12 //",
    "// Rm_11.12{12} //",
    "// ŚivP_7.2,15.74ef/",
    "// VLk_949 = P_2,1.6 //",
    "/ Jaim_5,3.35 /",
    "// Abhidh-d_18 //",
    "(ChU 6.2.3)",
    "(muṇḍa. 3.1.9)",
    "(gītā 2.47)",
    "(cf. Divy 362.12ff.)",
    "(पा.सू. १.१.१)",
    "[f. 230a]",
    "(KauśS_2,1[10].6)",
    "⟨RāṣṭraP 48⟩",
    "*{705}*",
    "01001012a",
    "1.2.3",
    "Uv5:1",
    "BhG II.47",
    "GBM 1517.3",
    "Rām. 1.2",
    "PrMoSū(Mā-L)Pāc.83.",
]


@pytest.mark.parametrize("reference", REFERENCES)
@pytest.mark.parametrize("line", ["vane vasati {}", "vane {} vasati", "vane |\nvasati {}\n"])
def test_a_reference_goes_and_the_words_stay_in_place(line, reference):
    text = line.format(reference)
    cleaned = without_references(text)
    assert [word for word in cleaned.split() if has_letter(word)] == ["vane", "vasati"]
    assert (len(cleaned), cleaned.index("vasati")) == (len(text), text.index("vasati"))


@pytest.mark.parametrize(
    "text", ["agnā3i", "devadattā3 ehi", "pra6kāntaṃ vanam", "Rāmaḥ vasati", "க²க³", "vane || vasati ||"]
)
def test_words_are_no_references(text):
    assert without_references(text) == text


def test_a_few_bare_words_are_typed_and_not_pasted():
    assert not any(map(looks_pasted, ["dharm*", "k.r.s.na", '"tat tvam asi', "(gajaḥ aśvaḥ", "dh4rma"]))
    assert all(
        map(looks_pasted, ["vane |", "rāmaḥ, sītā", "d(h)arma", "“tat tvam", "vane vasati rāmaḥ sadā"])
    )


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (" tat tvam asi\n", '"tat tvam asi"'),
        ('"tat tvam asi"', '"tat tvam asi"'),
        ('āha “tat tvam” iti"', '"āha tat tvam iti"'),
        ('nama.h "sivaaya', '"nama.h "sivaaya"'),
    ],
)
def test_any_text_becomes_one_phrase(text, phrase):
    assert as_phrase(text) == phrase
