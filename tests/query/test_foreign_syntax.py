import pytest

from sandhi_index import QueryError
from sandhi_index.plugin.library_syntax import parse
from sandhi_index.query.tree import term_nodes

REFUSED = {
    "write OR": [
        "rāma|kṛṣṇa",
        "rāma || kṛṣṇa",
        "(rāma|kṛṣṇa) uvāca",
        "lemma:rāma|kṛṣṇa",
        "rāma,sītā",
        "राम|कृष्ण",
    ],
    "write AND": ["rāma&sītā"],
    "write NOT": ["rāma -sītā", "rāma !sītā work:gītā"],
    "in capitals": ["rāma or sītā", "rāma near/5 sītā", "rāma AROUND(5) sītā"],
    "loose:": ["rāma~2", "rāma~", "~rāma"],
    "unknown letter": ["dharm[ai]", "[ai]", "[sś]iva", "dharm[a-z]"],
    "no regular expression": ["^dharma", "dharm.+", r"\bdharma\b"],
    "ends in a colon": ["lemma=gam"],
    "is no prefix": ["lema:gam", '"lema:dharma carati"'],
    "can't stand in a phrase": ['"rāma OR sītā"', '"work:gītā uvāca"'],
}


@pytest.mark.parametrize(("query", "way_out"), [(one, way) for way, some in REFUSED.items() for one in some])
def test_another_programs_syntax_is_refused_with_the_way_out(query, way_out):
    with pytest.raises(QueryError, match=way_out):
        parse(query)


@pytest.mark.parametrize(
    "query",
    [
        *(
            "agnim | īḷe | puraḥ-hitam",
            "gacchati| rāmaḥ",
            "gacchati|rāmaḥ||",
            "rāmo vanaṃ gacchati|sītā ca tam",
            "राम।कृष्ण",
        ),
        *(
            '"rāma|kṛṣṇa"',
            "dha[r]ma",
            "rāma, sītā",
            "rāma & sītā",
            "rāma ref:3/56",
            "~naana",
            "dharma-kṣetre",
        ),
    ],
)
def test_a_texts_own_signs_are_still_passed_over(query):
    assert term_nodes(parse(query))
