"""Seeded properties of the parser."""

import random

from query_checks import PIECES, check_query
from whoosh_hosts import TEXTS, found, index_of, parse

from sandhi_index.plugin.column import column_letters
from sandhi_index.plugin.queries import to_tree
from sandhi_index.query.evaluation import evaluate


def test_any_text_gives_a_query_or_one_clear_line():
    rng = random.Random(3)
    texts = [rng.choice(["", " "]).join(rng.choices(PIECES, k=rng.randint(0, 7))) for _ in range(500)]
    outcomes = [check_query(text) for text in [*texts, "NOT OR notes", "ca OR *", "gajaḥ ca REQUIRE ca"]]
    assert 20 < sum(outcomes) < len(outcomes)


def test_any_tree_means_its_sets_to_a_host_and_to_the_library():
    rng = random.Random(4)
    texts = [" | ".join(rng.sample(TEXTS, rng.randint(1, 3))) for _ in range(40)]
    index = index_of(texts, segments=2)
    words = ["gajaḥ", "aśvaḥ", "bālaḥ", "nadī", '"bālaḥ vadati"', "exact:vane", "sarov*"]
    any_hit = {word: found(index, word) for word in words}
    likely_hit = {word: found(index, parse(index, word, likely=True)) for word in words}

    def tree(depth, holders):
        if not depth or rng.random() < 0.25:
            word = rng.choice(words)
            return word, holders[word]
        operator = rng.choice([" AND ", " ", " OR ", " NOT "])
        left, some = tree(depth - 1, holders)
        right, others = tree(depth - 1, likely_hit if operator == " NOT " else holders)
        docs = {" OR ": some | others, " NOT ": some - others}.get(operator, some & others)
        return f"({left}{operator}{right})", docs

    with index.reader() as reader:
        letters = [run for leaf, _ in reader.leaf_readers() for run in column_letters(leaf, "body")]
        for _ in range(60):
            typed, docs = tree(3, any_hit)
            assert found(index, typed) == docs, typed
            assert set(evaluate(to_tree(parse(index, typed)), letters).passage.tolist()) == docs, typed
