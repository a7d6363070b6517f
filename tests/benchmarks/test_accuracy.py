import pytest

from benchmarks.accuracy import Score, measure, score
from benchmarks.gold_tasks import WRITINGS, Analysed


def test_scores_are_averaged_over_the_queries():
    figures = score({"a": {1, 2, 3, 4}, "b": set()}, {"a": {1, 2}, "b": {5}})
    assert figures == pytest.approx(Score(recall=0.5, precision=0.25, f1=1 / 3))


def test_the_writings():
    sentence = Analysed("rāmo 'pi vanam agāt sa iha", "rāmaḥ api vana+m agāt saḥ iha", "", "")
    assert WRITINGS["printed"](sentence) == "रामोऽपि वनमगात्स इह"
    assert WRITINGS["continuous"](sentence) == "रामोऽपिवनमगात्सइह"
    assert WRITINGS["analysed"](sentence) == "rāmaḥ api vana-m agāt saḥ iha"


def test_sandhi_hides_from_grep_what_we_find(tmp_path):
    rows = [
        (text, f"gajaḥ {word}") for text, word in (("gajo na", "na"), ("gajaś ca", "ca"), ("gajaḥ sa", "sa"))
    ]
    gold = tmp_path / "gold.tsv"
    lines = ["text\twords\tlemmas\ttags", *(f"{text}\t{words}\t_\t_" for text, words in rows)]
    gold.write_text("\n".join(lines), encoding="utf-8")
    scores = measure(gold, "word", "spaced", 10, 1)
    assert (scores["grep"].recall, scores["all"].recall) == (pytest.approx(1 / 3), 1)
