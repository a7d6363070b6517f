"""That the benchmark runs and compares like with like. No test here depends on a time."""

import itertools
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from stores import write

from sandhi_index.grammar import paper

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)


def test_the_plain_rules_give_what_the_bit_schema_gives():
    from benchmarks import plain_rules

    firsts = [f"k{vowel}" for vowel in plain_rules.VOWELS] + ["go", "sva", "daSa", "tat"]
    seconds = [f"{vowel}ka" for vowel in plain_rules.VOWELS]
    seconds += ["om", "eti", "eDate", "ezaH", "UhaH", "UQaH", "IraH", "fRa"]
    for first, second in itertools.product([*firsts, *plain_rules.PREPOSITIONS], [*seconds, "naH"]):
        assert plain_rules.join(first, second) == paper.vowel_sandhi_processor(first, second)
    for word in ("asamfdDi", "iti", "rAmaH", "eva", "go", "uvAca", "tat"):
        assert plain_rules.forms(word) == paper.generate_word_forms(word)


def test_words_are_drawn_from_those_in_three_sentences(tmp_path):
    from benchmarks.gold_tasks import drawn, read_gold

    rows = ["rājaputraś ca\trāja+putraḥ ca\trājan+putra ca\tNOUN-cpd+NOUN CONJ"] * 3 + [
        "kamalaṃ kamalaṃ kamalam\tkamalam kamalam kamalam\tx x x\tX X X"
    ]
    (tmp_path / "gold.tsv").write_text("\n".join(["text\twords\tlemmas\ttags", *rows]), encoding="utf-8")
    sentences = read_gold(tmp_path / "gold.tsv")
    assert {kind: sorted(drawn(sentences, kind, 9, 1)) for kind in ("word", "phrase", "stem", "loose")} == {
        "word": ["putraḥ", "rāja"],
        "phrase": ["putraḥ ca", "rāja putraḥ"],
        "stem": ["putra", "rājan"],
        "loose": ["putrah"],
    }


@pytest.mark.skipif(not shutil.which("rg"), reason="needs ripgrep")
def test_one_command_measures_every_row(tmp_path):
    pytest.importorskip("psutil")
    syllables = itertools.product(["a", "u", "rā", "de", "su"], ["ma", "vi", "la", "ni"], ["kaḥ", "tā", "ye"])
    words, chance = list(map("".join, syllables)), random.Random(1)
    corpus = write(tmp_path / "a.txt", [" ".join(chance.choices(words, k=8)) for _ in range(400)])
    command = [sys.executable, "-X", "utf8", "-m", "benchmarks", corpus, "--queries", "1", "--scale", "2"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    rows = [
        "Build",
        "Index size",
        "Peak memory",
        "word: median",
        "phrase: 95th",
        "loose: median",
        "`na`",
        "NEAR/5",
        "--from-file",
    ]
    rows += ["`query` process", "one file changed", "Joins", "`forms`", "FTS5", "Stock Whoosh", "2× the hits"]
    assert [row for row in rows if row not in done.stdout] == []
