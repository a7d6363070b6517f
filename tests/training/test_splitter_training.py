"""The splitter's whole training, on a small composed gold file."""

import itertools

import pytest

pytest.importorskip("numba")

from sandhi_index import SandhiIndexError, join
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.splitting.lattice import Cut
from sandhi_index.splitting.splitter import Splitter
from training.splitter.corpus import read_corpus
from training.splitter.stages import held_out, train

NOUNS = "gaja siṃha bāla nara megha kāka".split()
PARTICLES = "api iva ca tatra eva".split()
VERBS = {"vasati": "vas", "atti": "ad", "carati": "car"}


def write_gold(path, works):
    rows = []
    for noun, particle, verb in itertools.product(NOUNS, PARTICLES, VERBS):
        text = join(f"{noun}ḥ", particle, verb)[0].text
        analysis = f"{noun}ḥ+{particle}+{verb}\t{noun}+{particle}+{VERBS[verb]}\tNOUN+PART+VERB"
        rows.append(f"{text}\t{analysis}\t0\tNom.Masc.Sing+_+Pres.Ind.3.Sing\n")
    lines = (f"work {work}\t{row}" for work in range(works) for row in rows * 4)
    path.write_text(
        "work\ttext\twords\tlemmas\ttags\treconstructed\tgrammar\n" + "".join(lines), encoding="utf-8"
    )
    return read_corpus(path)


def test_training_learns_to_split(tmp_path):
    corpus = write_gold(tmp_path / "gold.tsv", works=24)
    assert corpus.is_aligned.all() and 0 < held_out(corpus).mean() < 1
    assert {Cut("o", "aH", "a"), Cut("A", "a", "a"), Cut("y", "i", "")} <= set(corpus.cuts)
    words = Splitter(train(corpus, lambda message: None)).split(cells_of_all(["gajo 'py atti"]))
    found = [words.entries[entry][:2] for entry in words.entry]
    assert found == [("gajaH", "gaja"), ("api", "api"), ("atti", "ad")]


def test_one_work_is_too_few(tmp_path):
    with pytest.raises(SandhiIndexError, match="too few works"):
        train(write_gold(tmp_path / "gold.tsv", works=1), print)
