"""A file's record can gain fields without a new format."""

import json
from dataclasses import replace

import pytest

from sandhi_index.library.build.prepare import Choices, Job, prepare
from sandhi_index.library.store import file_of, record_of

FILE = prepare(Job("/texts/a.txt", "stamp", None, Choices(), b"gajo gacchati")).file


def test_a_record_survives_json():
    file = replace(FILE, edition="Poona 1933", text_column="pāṭha", notes=("one", "two"))
    assert file_of(json.loads(json.dumps(record_of(file)))) == file


def test_an_optional_field_may_be_missing_and_an_unknown_one_is_passed_over():
    record = json.loads(json.dumps(record_of(replace(FILE, analyser=7, readers=7))))
    del record["analyser"], record["readers"]
    assert file_of({**record, "scribe": "unknown"}) == replace(FILE, analyser=1, readers=1)


@pytest.mark.parametrize("record", [None, [], {}, {**record_of(FILE), "notes": [], "edition": 3}])
def test_anything_else_is_refused(record):
    with pytest.raises((ValueError, TypeError)):
        file_of(record)
