import random
import sys

import numpy as np
import pytest

pytest.importorskip("numba")
pytest.importorskip("vidyut")

from sandhi_index.analyzers.alphabet import GAP_SHIFT, letters_in
from sandhi_index.matching.grading.vocabulary import word_hash
from sandhi_index.matching.matches import LIKELY
from training import pipeline
from training.__main__ import main
from training.counting import FoldCounts, build_vocabulary
from training.evaluation import GradedHits, calibration_bins, grade_queries, macro_averages
from training.examples import finds_of
from training.gold import Sentence, align_gold
from training.queries import QuerySampler

# Written tokens with their words and lemmas. Any of them can follow any other.
TOKENS = [
    ("rāmo'pi", "rāmaḥ+api", "rāma+api"),
    ("rāmaśca", "rāmaḥ+ca", "rāma+ca"),
    ("virāmaśca", "virāmaḥ+ca", "virāma+ca"),
    ("gacchatīti", "gacchati+iti", "gam+iti"),
    ("prītiśca", "prītiḥ+ca", "prīti+ca"),
    ("vacanena", "vacanena", "vacana"),
    ("śivāśrame", "śiva+āśrame", "śiva+āśrama"),
    ("dharmakṣetre", "dharma+kṣetre", "dharma+kṣetra"),
]


def sentence(text, words, lemmas=None, work="work"):
    tags = " ".join("NOUN" for _ in words.replace("+", " ").split())
    return Sentence(work, text, words, lemmas or words, tags, "0")


def composed(works=16, each=60):
    chance = random.Random(0)
    return [
        sentence(
            *map(" ".join, zip(*chance.choices(TOKENS, k=4), strict=True)), work=f"work {number % works}"
        )
        for number in range(works * each)
    ]


@pytest.mark.parametrize(
    ("text", "words", "spans"),
    [
        ("rāmo 'pi vanam", "rāmaḥ api vanam", "rAmo pi vanam"),
        ("tathāpi caiva", "tathā+api ca+eva", "taTA Api cE Eva"),
        ("ityuktvā tāvubhau", "iti+uktvā tau+ubhau", "ity uktvA tAv uBO"),
        ("devā ūcustāṃśca", "devāḥ ūcuḥ+tān+ca", "devA Ucus tAMS ca"),
    ],
)
def test_words_are_placed_among_the_letters(text, words, spans):
    gold = align_gold([sentence(text, words)])
    placed = [
        gold.letters.cells[start:end].tobytes() for start, end in zip(gold.start, gold.end, strict=True)
    ]
    assert " ".join(map(letters_in, placed)) == spans


@pytest.mark.parametrize(
    ("writing", "spaced"),
    [
        ("spaced", "tad eva vanaM rAjaputraH"),
        ("printed", "tadeva vanaM rAjaputraH"),
        ("continuous", "tadevavanaMrAjaputraH"),
        ("hyphenated", "tad eva vanaM rAja putraH"),
    ],
)
def test_writings_differ_in_their_spaces(writing, spaced):
    cells = align_gold([sentence("tad eva vanaṃ rājaputraḥ", "tat eva vanam rāja+putraḥ")]).written(writing)
    assert (
        "".join(" " * (cell >> GAP_SHIFT) + letters_in(bytes([cell])) for cell in cells.tolist() if cell)
        == spaced
    )


def test_a_find_is_right_only_where_the_gold_has_the_word():
    gold = align_gold([sentence("virāmaśca rāmo'pi", "virāmaḥ+ca rāmaḥ+api")])
    query = QuerySampler(gold).word("rAmaH")
    (finds,) = finds_of(query.term, gold.letters)
    assert query.is_right(finds).tolist() == [False, True]


def test_a_fold_is_left_out_of_its_own_vocabulary():
    gold = align_gold(
        [sentence("nakulaḥ", "nakulaḥ", work="one"), sentence("sarpaḥ", "sarpaḥ", work="other")]
    )
    counts, hashes = FoldCounts(gold), np.array([word_hash("nakulaH"), word_hash("sarpaH")], np.uint32)
    own = int(gold.fold[gold.passage[gold.word == gold.spellings.index("nakulaH")][0]])
    assert (counts.vocabulary().counts(hashes)[0] > 0).tolist() == [True, True]
    assert (counts.vocabulary(own).counts(hashes)[0] > 0).tolist() == [False, True]


def test_a_well_filled_table_keeps_its_entries_and_knows_few_others():
    chance = np.random.default_rng(0)
    hashes = np.unique(chance.integers(1 << 32, size=1_300_000, dtype=np.uint32))
    first, second = chance.integers(3, 16, (2, len(hashes)))
    table = build_vocabulary(hashes, first, second)
    found = table.counts(hashes)
    assert np.mean((found[0] == first) & (found[1] == second)) > 0.999
    assert np.mean(table.counts(hashes + 12345)[0] > 0) < 0.005


def test_measures_count_sentences_and_calibration_counts_hits():
    result = GradedHits(
        None, np.array([0, 0, 1, 2]), np.array([0.95, 0.05, 0.91, 0.01]), np.array([1, 0, 0, 1], bool)
    )
    assert macro_averages([result], 0.5).tolist() == [0.5, 0.5, 0.5]
    assert np.allclose(list(calibration_bins([result])), [(0, 2, 0.03, 0.5), (0.9, 2, 0.93, 0.5)])


def test_training_learns_and_gives_the_same_weights_again(monkeypatch):
    monkeypatch.setattr(pipeline, "PASSES", 4)
    monkeypatch.setattr(pipeline, "QUERY_MIX", [quota._replace(queries=12) for quota in pipeline.QUERY_MIX])
    sentences = composed()
    (shipped, model), (again, _) = (pipeline.train(sentences, print) for _ in range(2))
    assert all(np.array_equal(getattr(shipped, name), weights) for name, weights in vars(again).items())

    gold = align_gold(pipeline.held_out(sentences))
    results = list(grade_queries(gold, map(QuerySampler(gold).word, ["rAmaH", "iti"]), model, "continuous"))
    assert macro_averages(results, 0)[2] < 0.9
    assert macro_averages(results, LIKELY)[2] > 0.98


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "can't be read"),
        ("text\nrāmaḥ\n", "is no gold file"),
        ("work\ttext\twords\tlemmas\ttags\treconstructed\n", "is no gold file"),
        ("work\ttext\twords\tlemmas\ttags\treconstructed\nw\tca\tca\tca\tCONJ\t0\n", "at least 16 works"),
    ],
)
def test_bad_gold_gets_one_line(tmp_path, monkeypatch, capsys, content, message):
    path = tmp_path / "gold.tsv"
    if content:
        path.write_text(content, encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["training", "train", str(path), "--weights", str(tmp_path / "weights")])
    assert main() == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
