"""What a reader is told about a query that may not be what was meant."""

import sys

import pytest
from shelves import cli, plain

from sandhi_index.query.advice import loose_query

pytestmark = pytest.mark.usefixtures("simple_grades")


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("gajaḥ and vane", "Write AND"),
        ("gajaḥ or vane", "Write AND, OR"),
        ("gajaḥ -vane", "write NOT"),
        ("gajaḥ vane gajaḥ", "side by side"),
        ("gajaḥ work:vanakathā work:nagarakathā", "OR work:"),
    ],
)
def test_a_slip_gets_one_note(forest, query, said):
    (note,) = cli("query", query, on=forest).err.splitlines()
    assert said in note


@pytest.mark.parametrize("command", ["count", "written", "dispersion", "collocates"])
def test_a_table_names_the_spelling_and_the_forms_that_it_leaves_out(tmp_path, command):
    library = plain(tmp_path, "sa vahiḥ tiṣṭhati", "rājā vasati", "rājñaḥ putraḥ")
    assert "Also written vahiḥ: 1 likely hit." in cli(command, "bahiḥ", on=library).err
    assert "Search for lemma:rājan" in cli(command, "rājā", on=library).err
    assert "vahiḥ" not in cli(command, "bahiḥ", "-f", "csv", on=library).err


def test_a_count_says_where_a_lead_was_counted_and_spares_one_that_it_has(tmp_path):
    library = plain(tmp_path, "sa vahiḥ tiṣṭhati")
    work = library.catalogue()[0].work
    assert "In the whole library: Also written" in cli("count", "bahiḥ", "--work", work, on=library).err
    assert "Also written" not in cli("count", "bahiḥ", "vahiḥ", on=library).err


@pytest.mark.parametrize("query", ["gajaḥ AND vane", '"vane gajaḥ"', "gajaḥ work:vanakathā", "megha", "vane"])
def test_a_sound_query_gets_none(forest, query):
    assert cli("query", query, on=forest).err == ""


@pytest.mark.parametrize(
    ("query", "loose"),
    [
        ("krishna work:gītā", "loose:krishna work:gītā"),
        ('(shiva OR "tat tvam") author:"a b"', '(loose:shiva OR loose:"tat tvam") author:"a b"'),
        ("rama NEAR/20 sita", "loose:rama NEAR/20 loose:sita"),
        ("dharma-kshetre", "loose:dharma-kshetre"),
        *(
            (query, None)
            for query in ("kṛṣṇa", "k.r.s.na", "dharm*", "exact:rama", "stem:(rama)", "work:a", "")
        ),
    ],
)
def test_the_loose_reading_of_a_query(query, loose):
    assert loose_query(query) == loose


def test_a_word_is_not_loosened_because_a_form_of_it_is_absent(tmp_path):
    outcome = cli("query", "bala", "--form", "bāla", on=plain(tmp_path, "bala vane", "bāla vane"))
    assert (outcome.status, outcome.err) == (1, "")


def test_rare_spellings_share_a_row(tmp_path):
    library = plain(tmp_path, *["kṛṣṇa vane"] * 200, *["kṛṣṇā vane"] * 3, "kṛṣna vane", "kṛśṇa vane")

    def table(*options):
        lines = cli("query", "loose:krsna", "--count", *options, on=library).lines
        return [" ".join(line.split()) for line in lines if "kṛ" in line]

    assert table() == ["kṛṣṇa 200 0", "kṛṣṇā 3 0", "2 rarer: kṛśṇa, kṛṣna 2 0"]
    assert table("--limit", 0)[2:] == ["kṛśṇa 1 0", "kṛṣna 1 0"]


def test_a_hit_whose_partner_is_only_possible_is_possible(tmp_path):
    library = plain(tmp_path, "mahāgajo vane")
    assert "leaving out 1 possible" in cli("query", "gajaḥ", "--likely", on=library).out
    assert "leaving out 2 possible" in cli("query", "gajaḥ AND vane", "--likely", on=library).out


@pytest.mark.parametrize(
    "typed", ["vane gajaḥ", "“vane gajaḥ”", '"vane gajaḥ"', 'vane "gajaḥ"', '"vane" "gajaḥ"', "\"sivo 'pi"]
)
def test_a_pasted_phrase_may_hold_quotation_marks(forest, typed):
    assert len(cli("query", "--phrase", typed, "-f", "jsonl", on=forest).records) == 1


@pytest.mark.parametrize("options", [("gajaḥ", "--form", ""), ("--from-file", "-"), ("--from-file", "")])
def test_an_empty_value_or_a_closed_input_is_an_error(forest, monkeypatch, options):
    monkeypatch.setattr(sys, "stdin", None)
    outcome = cli("query", *options, on=forest)
    assert (outcome.status, len(outcome.err.splitlines()), "fault" in outcome.err) == (2, 1, False)


def test_the_dsl_of_a_list_goes_on_after_a_bad_line(tmp_path):
    (tmp_path / "list").write_text("(gajaḥ\nvane\n", encoding="utf-8")
    outcome = cli("query", "--dsl", "--from-file", tmp_path / "list")
    assert (outcome.status, len(outcome.records), "line 1" in outcome.err) == (2, 1, True)


def test_a_line_with_a_wrong_word_shows_a_reader_the_nearest_passage_and_a_program_nothing(tmp_path):
    library = plain(tmp_path, "gajo vane carati nityaṃ siṃhas tiṣṭhati parvate", "megho varṣati bhūtale")
    line = "gajo vane carati satyaṃ siṃhas tiṣṭhati parvate"
    for query in (line, f'"{line}"', f"{line} work:text"):
        outcome = cli("query", query, on=library)
        assert (outcome.status, "«nityaṃ»" in outcome.out, "nearest" in outcome.err) == (1, True, True)
    assert cli("query", line, "-f", "jsonl", on=library).out == ""
    assert "nearest" not in cli("query", line.replace(" ", " AND "), on=library).err


def test_a_line_whose_words_only_stand_apart_is_pointed_to_parallels(tmp_path):
    library = plain(tmp_path, "gajo vane carati nityaṃ siṃhaś ca")
    assert "parallels" in cli("query", "gajo vane nityaṃ", on=library).err
    assert "parallels" not in cli("query", "gajo vane carati", on=library).err


def test_a_plain_search_says_what_its_headword_would_find(tmp_path):
    library = plain(tmp_path, "rāmo vanaṃ jagāma", "sa nagaram agacchat", "tatra gatvā munim apaśyat")
    said = cli("query", "jagāma work:text", on=library).err
    assert "All forms of gam: 3 likely hits. Search for 'lemma:gam work:text'" in said
    assert cli("query", "jagāma", "-f", "csv", on=library).err.count("All forms") == 0


def test_the_hits_of_a_root_are_grouped_by_headword_and_show_their_grammar(tmp_path):
    library = plain(tmp_path, "rāmo vanaṃ jagāma", "sa gṛham āgatya tiṣṭhati")
    lines = [" ".join(line.split()) for line in cli("query", "root:gam", on=library).lines]
    assert {"gam 1 0", "āgam 1 0"} <= set(lines)
    assert any("«jagāma»" in line and "perf." in line for line in lines)
    assert "uvāca is a form of vac" in cli("count", "lemma:uvāca", on=library).err


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("bahiḥ", "Also written vahiḥ: 2 likely hits. Search for vahiḥ"),
        ("bahiḥ AND grāmād", "Also written vahiḥ: 4 likely hits. Search for 'vahiḥ AND grāmād'"),
        ("vahiḥ", "Also written bahiḥ: 1 likely hit."),
        ("ṛṣiḥ", "Also written riṣiḥ: 1 likely hit."),
        ("kṛsṇaḥ", "Also written kṛṣṇaḥ: 2 likely hits."),
    ],
)
def test_a_spelling_that_a_plain_search_keeps_apart_is_never_missed_in_silence(tmp_path, query, said):
    texts = ["grāmād bahiḥ tiṣṭhati", *["grāmād vahiḥ sthitaḥ kṛṣṇaḥ"] * 2, "tatra riṣiḥ kṛsṇaḥ"]
    assert said in cli("query", query, on=plain(tmp_path, *texts)).err


def test_a_headword_that_is_a_noun_and_a_verb_says_so(forest):
    assert "For the noun alone, search for stem:pratibhā" in cli("query", "lemma:pratibhā", on=forest).err
    assert "noun alone" not in cli("query", "lemma:gam OR lemma:deva", on=forest).err
