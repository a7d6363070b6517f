"""Splitting many passages from their cells."""

import numpy as np
import pytest

from sandhi_index import SandhiIndexError
from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.morphology.parses import Parse
from sandhi_index.splitting import splitter
from sandhi_index.splitting.splitter import packaged_splitter
from sandhi_index.splitting.vocabulary import Entry, Tag


def split(*texts):
    return packaged_splitter().split(cells_of_all(texts))


def spelt(words):
    return [words.entries[entry].word for entry in words.entry]


def test_each_word_has_its_passage_and_its_cells():
    texts = ["gajo vane | tatraiva", "", "12", "nadītīre vasati"]
    cells, words = cells_of_all(texts), split(*texts)
    assert spelt(words) == "gajaH vane tatra eva nadI tIre vasati".split()
    assert words.passage.tolist() == [0, 0, 0, 0, 3, 3, 3]
    places = zip(words.passage, words.start, words.end, strict=True)
    written = [letters_in(cells[passage][start:end]) for passage, start, end in places]
    assert written == "gajo vane tatrE Eva nadI tIre vasati".split()
    assert np.flatnonzero(words.is_member).tolist() == [4]
    assert np.flatnonzero(words.is_last).tolist() == [1, 3, 6]


@pytest.mark.parametrize("texts", [(), ("",), ("", "фыва")])
def test_nothing_gives_no_words(texts):
    assert spelt(split(*texts)) == []


def test_foreign_letters_part_a_passage():
    assert spelt(split("gajaḥ фыва vasati")) == ["gajaH", "vasati"]


def test_a_passage_is_split_alike_whatever_stands_around_it():
    text = "tasyāsamarddhirabhavat"
    alone, among = split(text), split("gajo vane vasati", text, "'pi gacchati")
    assert among.score[among.passage == 1] == pytest.approx(alone.score, abs=1e-4)


def test_a_long_run_is_parted_at_spaces(monkeypatch):
    monkeypatch.setattr(splitter, "_CHUNK", 50)
    assert spelt(split("vane vasati " * 40)) == ["vane", "vasati"] * 40
    words = split("vanevasati" * 40)
    assert (words.end - words.start).sum() >= 400


def test_damaged_weights_are_named(monkeypatch, tmp_path):
    (tmp_path / "splitter.npz").write_bytes(splitter.WEIGHTS.read_bytes()[:1000])
    monkeypatch.setattr(splitter, "WEIGHTS", tmp_path / "splitter.npz")
    with pytest.raises(SandhiIndexError, match="Install sandhi-index again"):
        packaged_splitter.__wrapped__()


def test_the_weights_stay_within_their_share_of_the_package():
    assert splitter.WEIGHTS.stat().st_size <= 15_000_000


@pytest.mark.parametrize(
    ("category", "stem", "forms"),
    [
        ("past participle", "kfta", "kftaH kftena kftAnAm kftAyAH kftezu kftO kftABiH kftAt"),
        ("past participle", "kftavat", "kftavAn kftavantaH kftavatI"),
        ("gerundive", "kArya", "kAryam kAryARi kAryeRa"),
        ("present participle", "gacCat", "gacCan gacCantam gacCataH gacCadBiH gacCantI gacCatsu"),
        ("present participle", "kriyamARa", "kriyamARe kriyamARAnAm"),
        ("present participle", "sat", "san sati santaH"),
        ("perfect participle", "vidvas", "vidvAn vidvAMsaH vidvadBiH"),
        ("present", "HEADWORD", "karoti"),
        ("", "HEADWORD", "rAjYA"),
    ],
)
def test_a_participle_has_a_stem_of_its_own(category, stem, forms):
    tag = Tag("VERB", Parse(category))
    assert {Entry(form, "HEADWORD", tag).stem for form in forms.split()} == {stem}
