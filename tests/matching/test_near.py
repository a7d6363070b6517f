import random
from types import SimpleNamespace

import numpy as np
import pytest

from sandhi_index.analyzers.alphabet import IS_VOWEL
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.matching.kernel import arrays
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.near import RunningText


class Places(SimpleNamespace):
    def __len__(self):
        return len(self.passage)


def places(*rows):
    passage, start, end = np.array(rows, np.int32).reshape(-1, 3).T
    return Places(
        passage=passage, start=start, end=end, score=(np.sin(passage + 7 * start) ** 2).astype(np.float32)
    )


def near(left, right, syllables, letters, works=None, overlaps=None):
    text = RunningText(letters, works, overlaps)
    return text.best_partners(left, right, syllables) >= 0, text.best_partners(right, left, syllables) >= 0


def texts(*passages):
    return [Letters.of(cells_of_all(passages))]


def is_near(left, right, syllables, letters, **options):
    mine, theirs = near(places(left), places(right), syllables, letters, **options)
    assert mine.tolist() == theirs.tolist()
    return mine[0]


def test_the_distance_is_the_syllables_between_in_either_order():
    letters = texts("rāma vanaṃ gatvā sītā")
    rama, sita = (0, 0, 4), (0, 14, 18)
    assert is_near(rama, sita, 4, letters)
    assert is_near(sita, rama, 4, letters)
    assert not is_near(rama, sita, 3, letters)


def test_words_that_share_a_merged_letter_are_near_but_a_hit_is_not_near_itself():
    letters = texts("itīti")
    assert is_near((0, 0, 3), (0, 2, 5), 0, letters)
    assert not is_near((0, 0, 3), (0, 0, 3), 9, letters)
    assert not is_near((0, 0, 5), (0, 1, 3), 9, letters)


def test_a_pair_straddles_passages_only_within_a_work():
    letters = texts("rāma vane", "ca", "tu sītā")
    rama, sita = (0, 0, 4), (2, 2, 6)
    assert is_near(rama, sita, 4, letters, works=np.array([0, 0, 0]))
    assert not is_near(rama, sita, 3, letters, works=np.array([0, 0, 0]))
    assert not is_near(rama, sita, 99, letters, works=np.array([0, 0, 1]))
    assert not is_near(rama, sita, 99, letters)


def test_the_overlap_of_cut_pieces_counts_once():
    letters = texts("rāma vane vasati", "vasati tu sītā")
    options = {"works": np.zeros(2, int), "overlaps": {0: 6}}
    assert is_near((0, 0, 4), (1, 8, 12), 6, letters, **options)
    assert not is_near((0, 0, 4), (1, 8, 12), 5, letters, **options)


def test_a_side_without_hits_has_no_partners():
    mine, theirs = near(places((0, 0, 2)), places(), 5, texts("ca"))
    assert (mine.tolist(), theirs.tolist()) == ([False], [])


@pytest.mark.parametrize("seed", range(40))
def test_it_agrees_with_trying_every_pair(seed, monkeypatch):
    monkeypatch.setattr(arrays, "CELLS_AT_ONCE", 7)
    rng = random.Random(seed)
    syllables = ["ka", "stri", "a", "tvaṃ", "śrī"]
    cells = cells_of_all(["".join(rng.choices(syllables, k=rng.randint(0, 12))) for _ in range(12)])
    works = np.cumsum([rng.random() < 0.25 for _ in cells])
    line, firsts = b"".join(cells), np.cumsum([0, *map(len, cells)])
    spans = [
        (n, at, at + size) for n, one in enumerate(cells) for size in (1, 4) for at in range(len(one) - 4)
    ]
    left, right = (sorted(rng.sample(spans, 8)) for _ in range(2))
    limit = rng.randint(0, 9)

    def follows(a, b):
        start, end, next_start, next_end = (firsts[x[0]] + at for x in (a, b) for at in x[1:])
        apart = next_start > start and next_end > end and next_start >= end - 1
        return works[a[0]] == works[b[0]] and apart and sum(IS_VOWEL[list(line[end:next_start])]) <= limit

    text = RunningText([*map(Letters.of, (cells[:5], cells[5:]))], works)
    for hits, others in ((left, right), (right, left)):
        scored = list(zip(others, places(*others).score.tolist(), strict=True))
        best = [max((one for b, one in scored if follows(a, b) or follows(b, a)), default=-1) for a in hits]
        assert text.best_partners(places(*hits), places(*others), limit).tolist() == best
