import csv
import io
import json
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from sandhi_index import SandhiIndexError
from sandhi_index.library.export import export, fields_of
from sandhi_index.morphology.parses import Parse, describe_parses


@dataclass
class Row:
    text: str
    figure: float | None = -1.5
    rules: tuple[str, ...] = ("6.1.77", "8.2.66")


def written(format, *rows):
    return "".join(export(rows, fields_of(Row), format))


def parsed(format, *rows):
    text = written(format, *rows).removeprefix("\ufeff")
    return list(csv.DictReader(io.StringIO(text, newline=""), delimiter="," if format == "csv" else "\t"))


def test_a_csv_is_marked_as_utf8_and_has_windows_line_ends():
    assert written("csv", Row("धर्मः")) == "\ufefftext,figure,rules\r\nधर्मः,-1.5,6.1.77 8.2.66\r\n"


@pytest.mark.parametrize("format", ["csv", "tsv"])
@pytest.mark.parametrize("text", ["=1+1", "+ca", "-ādi", "@ref", " =1"])
def test_text_never_becomes_a_formula_but_a_number_stays_one(format, text):
    (row,) = parsed(format, Row(text))
    assert (row["text"], row["figure"]) == (f"'{text}", "-1.5")


@pytest.mark.parametrize("format", ["csv", "tsv"])
@pytest.mark.parametrize("text", ['"tat tvam asi"', 'iti", ca', '"open', "a;=b", "so 'ham"])
def test_quotes_and_separators_survive(format, text):
    assert [row["text"] for row in parsed(format, Row(text), Row("ca"))] == [text, "ca"]


def test_a_tsv_row_is_one_line_whose_text_keeps_its_offsets():
    assert written("tsv", Row("a\tb\nc", None, ())).splitlines()[1] == "a b c\t\t"


def test_a_csv_keeps_the_lines_of_a_verse():
    assert parsed("csv", Row("a\nb"))[0]["text"] == "a\nb"


@pytest.mark.parametrize("format", ["csv", "tsv", "jsonl"])
def test_control_characters_are_never_written_raw(format):
    steering = "\x1b\x07\x9b\x85\u2028\u202e\udc80"
    assert not set(steering) & set(written(format, Row(f"ca{steering}")))


def test_json_lines_lose_nothing():
    text = '=धर्मः\x1b\x9b\u2028"\n'
    assert json.loads(written("jsonl", Row(text, None))) == {
        "text": text,
        "figure": None,
        "rules": ["6.1.77", "8.2.66"],
    }


def test_an_empty_table_still_has_its_header():
    assert written("tsv") == "text\tfigure\trules\n"


def test_an_unknown_format_names_the_known_ones():
    with pytest.raises(SandhiIndexError, match="jsonl, csv, tsv"):
        export([], ["text"], "xlsx")


def test_grammar_is_data_in_json_and_words_in_a_table():
    parse = Parse(case="genitive", number="singular")
    row = SimpleNamespace(grammar=(parse,), remarks=("one thing", "another"))
    (line,) = export([row], ("grammar", "remarks"), "jsonl")
    assert json.loads(line) == {"grammar": [parse._asdict()], "remarks": ["one thing", "another"]}
    _, line = export([row], ("grammar", "remarks"), "tsv")
    assert line == f"{describe_parses([parse])}\tone thing; another\n"
