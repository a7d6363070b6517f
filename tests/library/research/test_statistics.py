import pytest
from pytest import approx

from sandhi_index.library.research.statistics import (
    evenness,
    log_dice,
    log_likelihood,
    log_ratio,
    rate,
    significance,
)


def test_rate():
    assert rate(3, 12_000) == 25
    assert rate(0, 0) == 0


def test_log_likelihood():
    # Expected 20 and 20: 2 × (30 ln 1.5 + 10 ln 0.5) = 2 × (12.16395 − 6.93147).
    assert log_likelihood(30, 1000, 10, 1000) == approx(10.46496, abs=1e-4)
    # Expected 4 and 8: 2 × (8 ln 2 + 4 ln 0.5) = 8 ln 2.
    assert log_likelihood(8, 500, 4, 1000) == approx(5.54518, abs=1e-4)
    # Expected 1 and 3, and a zero adds nothing: 2 × 4 ln 4.
    assert log_likelihood(4, 100, 0, 300) == approx(11.09035, abs=1e-4)
    assert log_likelihood(7, 70, 3, 30) == approx(0)


def test_log_ratio():
    assert log_ratio(8, 500, 4, 1000) == approx(2)
    assert log_ratio(4, 1000, 8, 500) == approx(-2)
    assert log_ratio(4, 100, 0, 100) == approx(3)  # 4 against a half


@pytest.mark.parametrize(
    ("critical", "level", "weaker"),
    [(3.841, 0.05, None), (6.635, 0.01, 0.05), (10.828, 0.001, 0.01), (15.137, 0.0001, 0.001)],
)
def test_significance_follows_the_chi_square_table(critical, level, weaker):
    assert significance(critical + 0.01) == level
    assert significance(critical - 0.01) == weaker


def test_log_dice():
    assert log_dice(10, 10, 10) == 14
    assert log_dice(5, 30, 50) == 11  # 10/80 is an eighth


def test_evenness():
    assert evenness([3, 3, 3, 3]) == 1
    assert evenness([0, 0, 9, 0]) == approx(0)
    # Mean 1, deviation √2/√5 × 1: 1 − 0.63246 / 2.
    assert evenness([2, 1, 0, 1, 1]) == approx(0.68377, abs=1e-5)
    assert evenness([0, 0]) is None
    assert evenness([5]) is None
