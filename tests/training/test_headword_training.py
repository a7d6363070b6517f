import random
import sys

import numpy as np
import pytest

pytest.importorskip("numba")
pytest.importorskip("vidyut")

from sandhi_index.matching.headwords.grader import HeadwordModel
from sandhi_index.morphology.headword_lexicon import Lexicon
from sandhi_index.morphology.inflection import inflections_of
from sandhi_index.record_file import Records
from training.counting import FoldCounts
from training.gold import Sentence, align_gold
from training.headwords.__main__ import main
from training.headwords.fold_records import CorpusAnalysis, FoldRecords
from training.headwords.gold_tokens import count_tokens
from training.headwords.labelled_finds import Block

HEADER = "work\ttext\twords\tlemmas\ttags\treconstructed\tgrammar\n"
# Words with their headwords and grammar. Any of them can follow any other.
WORDS = [
    ("gacchati", "gam", "Pres.Ind.3.Sing"),
    ("gacchanti", "gam", "Pres.Ind.3.Plur"),
    ("gatvā", "gam", "Conv"),
    ("nigacchati", "nigam", "Pres.Ind.3.Sing"),
    ("gamayati", "gamay", "Pres.Ind.3.Sing"),
    ("rāmeṇa", "rāma", "Ins.Sing.Masc"),
    ("virāmeṇa", "virāma", "Ins.Sing.Masc"),
    ("pragṛhītena", "pragṛhīta", "Part.Ins.Sing.Masc"),
]


def row(work, words):
    text, lemmas, grammar = map(" ".join, zip(*words, strict=True))
    return work, text, text, lemmas, " ".join(["X"] * len(words)), "0", grammar


def analysed(rows):
    return CorpusAnalysis(count_tokens([Sentence(*one[:6]) for one in rows], [one[6] for one in rows]))


def test_a_verb_is_taken_apart_and_lends_its_stems_to_its_compounds():
    lexicon = Lexicon(FoldRecords(analysed([row("one", WORDS)])))
    verb = lexicon.headword("nigam")
    assert (verb.preverbs.letters, verb.base) == ("ni", "gam")
    assert inflections_of(verb, lexicon).analyses_of("nyagacCat")[0].parses[0].category == "imperfect"
    assert lexicon.family_of("gam") == ["gam", "gamay", "nigam"]


def test_a_participle_with_an_entry_of_its_own_is_a_noun():
    participle = Lexicon(FoldRecords(analysed([row("one", WORDS)]))).headword("pragfhIta")
    assert (participle.is_noun, participle.base) == (True, "")


def test_a_misguessed_nominative_is_counted_as_the_text_has_it():
    words = [("vidvāḥ", "vidvas", "Nom.Masc.Sing"), ("vihāyāḥ", "vihāyas", "Nom.Masc.Sing")]
    forms = analysed([row("one", words)]).tokens.forms
    assert {headword: list(some) for headword, some in forms.items()} == {
        "vidvas": ["vidvAn"],
        "vihAyas": ["vihAyAH"],
    }


def test_compounds_are_counted_by_their_members_through_a_merged_vowel():
    words = ["rāja", "rājan", "indra", "rājendra", "rājaputra", "devendra", "putra"]
    lexicon = Lexicon(FoldRecords(analysed([row("one", [(word, word, "Cpd") for word in words])])))
    assert [lexicon.compounds_with(word) for word in ("rAjan", "indra", "putra")] == [(2, 0), (0, 2), (0, 1)]


def test_a_fold_is_left_out_of_its_own_lexicon():
    both = analysed([row("long", WORDS[:2]), row("long", WORDS[:2]), row("short", WORDS[5:6])])
    known = [Lexicon(FoldRecords(both, fold)).headword("rAma") is not None for fold in (0, 1)]
    assert known == [True, False]


def test_a_find_is_right_only_where_the_gold_has_the_headword():
    rows = [row("one", [WORDS[6], WORDS[5]])]
    gold = align_gold([Sentence(*one[:6]) for one in rows])
    block = Block(gold, 0, Lexicon(FoldRecords(analysed(rows))), FoldCounts(gold).vocabulary())
    found = block.examples_of("rAma", None)
    assert len(set(found.start.tolist())) == 2
    assert [(found.start[found.right], found.end[found.right])] == [(gold.start[1], gold.end[1])]


def trained(monkeypatch, gold, folder, *options):
    paths = ["--lexicon", str(folder / "lexicon"), "--weights", str(folder)]
    monkeypatch.setattr(sys, "argv", ["training", str(gold), *paths, "--jobs", "1", *options])
    monkeypatch.setattr("gc.disable", lambda: None)
    return main()


def test_the_command_gives_the_same_lexicon_and_weights_again(tmp_path, monkeypatch):
    chance, gold = random.Random(0), tmp_path / "gold.tsv"
    rows = (row(f"work {number % 16}", chance.choices(WORDS, k=4)) for number in range(64))
    gold.write_text(HEADER + "".join("\t".join(one) + "\n" for one in rows), encoding="utf-8")
    folders = tmp_path / "first", tmp_path / "again"
    assert [trained(monkeypatch, gold, folder) for folder in folders] == [0, 0]
    assert len({(folder / "lexicon").read_bytes() for folder in folders}) == 1
    assert Lexicon(Records(folders[0] / "lexicon")).headword("gam").base == "gam"
    first, again = map(HeadwordModel.load, folders)
    assert first.embeddings.any()
    assert all(np.array_equal(getattr(first, name), weights) for name, weights in vars(again).items())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "can't be read"),
        (HEADER.replace("\tgrammar", "") + "w\tca\tca\tca\tCONJ\t0\n", "columns grammar"),
        (HEADER + "".join(f"{n}\tca\tca\tca\tCONJ\t0\t_ _\n" for n in range(16)), "differ in number"),
        (HEADER + "w\tca\tca\tca\tCONJ\t0\t_\n", "at least 16 works"),
    ],
)
def test_bad_gold_gets_one_line_and_replaces_nothing(tmp_path, monkeypatch, capsys, content, message):
    gold = tmp_path / "gold.tsv"
    if content:
        gold.write_text(content, encoding="utf-8")
    assert trained(monkeypatch, gold, tmp_path) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (tmp_path / "lexicon").exists()
