"""Search on a stock TEXT field, with no reindexing."""

import random
import unicodedata
import warnings

import pytest
from whoosh import analysis, fields
from whoosh.collectors import TimeLimit
from whoosh.support.charset import accent_map
from whoosh_hosts import ELEPHANTS, TEXTS, found, index_of, parse

from sandhi_index import QueryError, SandhiWarning, join, sandhi_spans
from sandhi_index.plugin.search import text_field

pytestmark = pytest.mark.filterwarnings("error::sandhi_index.SandhiWarning")

with_positions = pytest.mark.parametrize("body", ["stored text", "positions", "analyzer's positions"])


@with_positions
@pytest.mark.parametrize(
    ("typed", "hit", "miss"),
    [
        ("gajaḥ", "vanagajaś carati", "gajaś dhāvati"),
        ("gajaḥ", "gaja iti", "gaja carati"),
        ("api", "gajo 'pi", "gajaḥ pibati"),
        ("iha", "gajaś ceha", "gaje ca ha"),
        ("vanagajaḥ", "vana-gajo dhāvati", "vane gajo dhāvati"),
        ("vanagajaḥ", "vana gajas tatra", "gajas tatra vana"),
        ('"tatra eva gajaḥ"', "tatraiva gajo dhāvati", "tatraiva vane gajaḥ"),
        ("gaṅgā", "Gaṃgā vahati", "gagā vahati"),
    ],
)
def test_forms_inside_and_across_terms_with_their_neighbours(body, typed, hit, miss):
    assert found(index_of([miss, hit], body), typed) == {1}


def test_stored_text_gives_the_hits_and_grades_of_a_sandhi_field():
    rng = random.Random(6)
    words = ["gajaḥ", "api", "ca", "iti", "vanam", "ā", "u", "tat", "aśvaḥ", "nadī", "te", "āgacchati"]
    texts = [rng.choice(join(*rng.choices(words, k=4))).text for _ in range(40)]
    answers = []
    for index in index_of(texts, "column"), index_of(texts, "stored text", segments=2):
        with index.searcher() as searcher:
            results = (
                searcher.search(parse(index, word), limit=None) for word in ("gajaḥ", "api", "vanam", "nadī")
            )
            answers.append(
                [(hit["id"], hit.score, sandhi_spans(hit, "body")) for hits in results for hit in hits]
            )
    assert answers[0] == answers[1]
    assert len(answers[0]) > 30


def test_sanskrit_analyzer_keeps_scripts_dandas_and_foreign_words_without_stored_text():
    index = index_of(["गजोऽपि धावति", "vana | gajaḥ", "vana xyz gajaḥ", "वनगजः"], "analyzer's positions")
    assert found(index, "api") == {0}
    assert found(index, "vanagajaḥ") == {3}


def test_without_positions_the_lexicon_is_searched_with_a_warning():
    index = index_of([*TEXTS, "vanagajo", "gajena"], fields.TEXT(phrase=False), segments=2)
    with pytest.warns(SandhiWarning, match="neither its text nor positions.*SandhiField"):
        assert found(index, "gajaḥ") == ELEPHANTS | {8}
    with pytest.raises(QueryError, match="NEAR needs positions"):
        found(index, "gajaḥ NEAR/3 vane")


ACCENTLESS = analysis.StandardAnalyzer() | analysis.CharsetFilter(accent_map)


@pytest.mark.parametrize(
    ("field", "text", "typed", "message"),
    [
        (fields.TEXT(), "गजो वनं गच्छति", "gajaḥ", "cuts Devanagari"),
        (fields.TEXT(), "रामो", "रामः", "cuts Devanagari"),
        (fields.TEXT(), "ā samudrāt", "ā", "drops the word 'ā'"),
        (fields.TEXT(), "ā samudrāt", '"ā samudrāt"', "drops the word 'ā'"),
        (fields.TEXT(), "gajo 'to dhāvati", "ataḥ", "drops the word 'to'"),
        (fields.TEXT(), unicodedata.normalize("NFD", "kṛṣṇo vadati"), "kṛṣṇaḥ", "decomposed"),
        (fields.TEXT(stored=True), "kRSNo vadati", "kṛṣṇaḥ", "Harvard-Kyoto"),
        (fields.TEXT(ACCENTLESS), "kṛṣṇo vadati", "kṛṣṇaḥ", "strips diacritics"),
        (fields.TEXT(analysis.StemmingAnalyzer()), "gajas tatra", "gajaḥ", "stems"),
    ],
)
def test_what_the_analyzer_lost_is_said_with_the_fix(field, text, typed, message):
    with pytest.warns(SandhiWarning) as caught:
        found(index_of([text], field), typed)
    assert any(message in str(w.message) and "body=SandhiField(" in str(w.message) for w in caught)


@pytest.mark.parametrize(("text", "typed"), [("गजो वनं गच्छति", "gajaḥ"), ("ā samudrāt", '"ā samudrāt"')])
def test_stored_text_makes_up_for_the_analyzer(text, typed):
    with pytest.warns(SandhiWarning, match="highlighter will miss marks"):
        assert found(index_of([text], "stored text"), typed) == {0}


def test_a_tokenizer_that_keeps_devanagari_needs_no_warning():
    index = index_of(["गजो वनं गच्छति"], fields.TEXT(analysis.SpaceSeparatedTokenizer()))
    with warnings.catch_warnings():
        warnings.simplefilter("error", SandhiWarning)
        assert found(index, "गजः") == {0}


@pytest.mark.parametrize("body", ["stored text", "positions"])
def test_a_segment_is_read_once_even_if_a_time_limit_strikes(body, tmp_path, monkeypatch):
    step = "_cells_by_scheme" if body == "stored text" else "_read_positions"
    index, calls, read = index_of(body=body, folder=tmp_path), [], getattr(text_field, step)

    def interrupted(*args):
        calls.append(args[-1])
        if len(calls) == 2:
            raise TimeLimit
        return read(*args)

    monkeypatch.setattr(text_field, "_STEP", 3)
    monkeypatch.setattr(text_field, step, interrupted)
    with pytest.raises(TimeLimit):
        found(index, "gajaḥ")
    assert found(index, "gajaḥ") == found(index, "gajaḥ") == ELEPHANTS
    assert [calls.count(batch) for batch in calls[:4]] == [1, 2, 2, 1]


def test_indexes_whose_segments_share_a_name_are_kept_apart():
    state = random.getstate()
    try:
        for text, expected in ("gajo vane", {0}), ("aśvo vane", set()):
            random.seed(1)
            assert found(index_of([text], "stored text"), "gajaḥ") == expected
    finally:
        random.setstate(state)
