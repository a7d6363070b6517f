import pytest

from sandhi_index.cli.web.transliteration import names_in_script, words_in_script

IN_IAST = ["Rāmāyaṇa", "Śaṅkara"]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("Īśopaniṣad with Śaṅkara's Bhāṣya", "ईशोपनिषद् with शङ्कर's भाष्य"),
        ("Gautama; Maskarin (attributed)", "गौतम; मस्करिन् (attributed)"),
        ("Bhāskara II, on a Latin drama in India", "भास्कर II, on a Latin drama in India"),
        ("Jātakamālā 1–15 · (no author)", "जातकमाला 1–15 · (no author)"),
        ("Bower Manuscript (prose, three parts)", None),
    ],
)
def test_the_sanskrit_of_a_name_changes_and_its_english_stays(name, shown):
    assert names_in_script([name, *IN_IAST], "devanagari").get(name) == shown


def test_names_in_popular_spelling_are_not_taken_for_iast():
    assert names_in_script(["Kalidasa", "Ramayana", "Gītā"], "devanagari") == {"Gītā": "गीता"}


def test_a_name_in_an_indian_script_changes_too():
    assert names_in_script(["मेघदूतम् (notes)", *IN_IAST], "iast") == {"मेघदूतम् (notes)": "meghadūtam (notes)"}


def test_only_the_named_words_of_a_query_change():
    assert words_in_script("lemma:gaja NEAR/5 vane", ["gaja", "vane"], "devanagari") == "lemma:गज NEAR/5 वने"
