"""A file's record can gain fields without a new format."""

import json
from dataclasses import replace

import pytest

from sandhi_index.analyzers.readers.interface import ReadOptions
from sandhi_index.library.build.prepare import ReadJob, prepare
from sandhi_index.library.store import file_from_json, file_to_json

FILE = prepare(ReadJob("/texts/a.txt", "stamp", None, ReadOptions(), b"gajo gacchati")).file


def test_a_record_survives_json():
    file = replace(FILE, edition="Poona 1933", text_column="pāṭha", notes=("one", "two"))
    assert file_from_json(json.loads(json.dumps(file_to_json(file)))) == file


def test_an_optional_field_may_be_missing_and_an_unknown_one_is_passed_over():
    record = json.loads(json.dumps(file_to_json(replace(FILE, analyser=7, readers=7))))
    del record["analyser"], record["readers"]
    assert file_from_json({**record, "scribe": "unknown"}) == replace(FILE, analyser=1, readers=1)


@pytest.mark.parametrize("record", [None, [], {}, {**file_to_json(FILE), "notes": [], "edition": 3}])
def test_anything_else_is_refused(record):
    with pytest.raises((ValueError, TypeError)):
        file_from_json(record)
