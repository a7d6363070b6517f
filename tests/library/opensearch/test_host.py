import json
import random

import pytest
import random_queries
from clusters import call, passes
from shelves import cli

from sandhi_index.errors import QueryError
from sandhi_index.library.opensearch import confirm, document_fields, index_body, query_dsl
from sandhi_index.library.opensearch.dsl import MAX_CLAUSES


def is_candidate(dsl, text):
    return passes(dsl, document_fields(text)["sandhi"])


def clauses(dsl):
    body = dsl.get("bool")
    return sum(map(clauses, body.get("filter") or body["should"])) if body else 1


def test_the_field_is_part_of_the_format():
    assert document_fields("so 'pi") == document_fields("सोऽपि") == {"sandhi": "0sopi0001pi0"}
    assert document_fields("rAmaH", text_scheme="HK", field="body") == {"body": "0rAmaH000"}
    assert document_fields("") == {"sandhi": "0000"}


@pytest.mark.parametrize(
    ("query", "candidate", "other"),
    [
        ("agniḥ", "tatrāgniś ca", "agninā"),
        ("api", "so 'pi", "apaḥ pacati"),
        ("api", "ahaṃ pi", "apaḥ pacati"),  # the grams hold no spaces, so this lets pibati through too
        ("ca", "rāmaś caiva", "cikitsā"),
        ('"tat tvam asi"', "tattvamasīti", "tattvam eva"),
        ("dh?rma", "dharma", "karma dhanam"),
        ("*kṣetre", "kurukṣetre", "kṣetram"),
        ("exact:dharmo", "dharmo", "dharmaḥ"),
        ("loose:krishna", "kṛṣṇo", "tṛṣṇā"),
        ("rāmaḥ AND sītā", "rāmaś ca sītā", "rāmaś ca"),
        ("rāmaḥ NEAR/3 sītā", "rāmaś ca sītā", "sītā"),
        ("rāmaḥ NOT sītā", "rāmaś ca sītā", "sītā"),
        ("rāmaḥ OR NOT sītā", "rāmaś ca", "nadī"),
    ],
)
def test_the_dsl_narrows(query, candidate, other):
    assert is_candidate(query_dsl(query), candidate)
    assert not is_candidate(query_dsl(query), other)


def test_a_word_is_a_candidate_however_it_is_joined():
    chance = random.Random(1)
    texts = [random_queries.passage(chance) for _ in range(25)]
    confirmed = 0
    for word in random_queries.WORDS:
        dsl = query_dsl(word)
        for text in texts:
            if confirm(word, text):
                confirmed += 1
                assert is_candidate(dsl, text), (word, text)
    assert confirmed > 100


def wide_query():
    pytest.importorskip("vidyut")
    stems = [f"stem:{stem}" for stem in ("rājan", "go", "tad", "idam", "strī", "ap")]
    words = [f"{a}{b}{c}" for a in ("ka", "gi", "tu", "me", "vo") for b in "klnprsvyd" for c in "aāiīu"]
    return " OR ".join([*stems, "ca", "tu", *words])


def test_a_wide_query_stays_under_the_clause_limit():
    dsl = query_dsl(wide_query())
    assert clauses(dsl) <= MAX_CLAUSES
    assert is_candidate(dsl, "rājñaḥ")
    assert clauses(query_dsl('"' + "dharmakṣetre kurukṣetre " * 18 + '"')) < 50


def test_confirm_grades_what_satisfies_the_query():
    (span,) = confirm("agniḥ", "tatra agnir jvalati")
    assert (span.start, span.end, span.match, span.word, span.grade) == (6, 11, "agnir", "agniḥ", "likely")
    assert [span.match for span in confirm("agniḥ AND tatra", "tatra agnir jvalati")] == ["tatra", "agnir"]
    assert confirm("agniḥ NOT jvalati", "tatra agnir jvalati") == []
    assert confirm("agniḥ NEAR/0 vane", "agnir jvalati vane") == []
    assert confirm("rāmaḥ", "rAmo gacchati", text_scheme="hk")[0].match == "rAmo"
    assert confirm("rāmaḥ", "") == []


def test_a_scope_is_left_to_the_host():
    with pytest.raises(QueryError, match="your own fields"):
        query_dsl("rāmaḥ work:gītā")


def test_the_command_prints_the_dsl():
    assert json.loads(cli("query", "--dsl", "agniḥ").out) == query_dsl("agniḥ")


@pytest.mark.cluster
def test_a_host_with_its_own_index(url):
    body = index_body(field="letters")
    body["mappings"]["properties"]["shelf"] = {"type": "integer"}
    call("PUT", url, body)
    chance = random.Random(2)
    texts = ["", "rājñaḥ", "q " * 300, *(random_queries.passage(chance) for _ in range(60))]
    lines = [
        line
        for number, text in enumerate(texts)
        for line in (
            {"index": {"_id": number}},
            {"shelf": number % 2, **document_fields(text, field="letters")},
        )
    ]
    data = "".join(f"{json.dumps(line)}\n" for line in lines).encode()
    assert not call("POST", f"{url}/_bulk?refresh", data)["errors"]
    confirmed = 0
    for query in [wide_query(), "ā", *(random_queries.query(chance) for _ in range(25))]:
        own = {"bool": {"filter": [{"term": {"shelf": 1}}, query_dsl(query, field="letters")]}}
        hits = call("POST", f"{url}/_search", {"query": own, "size": 100})["hits"]["hits"]
        returned = {int(hit["_id"]) for hit in hits}
        dsl = query_dsl(query)
        assert returned == {n for n in range(1, len(texts), 2) if is_candidate(dsl, texts[n])}, query
        if len(query) < 200:
            holding = {n for n in range(1, len(texts), 2) if confirm(query, texts[n])}
            assert holding <= returned, query
            confirmed += len(holding)
    assert confirmed > 30
