"""Tables of model-written cases, from a file on disk to the lines that `query` prints."""

import csv
import re
from collections import Counter
from pathlib import Path

import pytest
from shelves import cli, shelve


def unescaped(text):
    return re.sub(r"\\u([0-9a-fA-F]{4})", lambda code: chr(int(code[1], 16)), text).replace("\\n", "\n")


def read(table):
    lines = (Path(__file__).parents[1] / "data" / table).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


CASES = read("sandhi.tsv") + read("spelling.tsv")


@pytest.fixture(scope="module")
def hits(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cases")
    library = shelve(folder, {f"{n}.txt": unescaped(case["text"]) for n, case in enumerate(CASES)})
    queries = folder / "queries.txt"
    queries.write_text("\n".join({unescaped(case["query"]) for case in CASES}), encoding="utf-8")
    outcome = cli("query", "--from-file", queries, "--format", "jsonl", "--limit", 0, on=library)
    assert (outcome.status, outcome.err) == (0, "")
    assert all(hit["match"] == hit["text"][hit["start"] : hit["end"]] for hit in outcome.records)
    return Counter((int(Path(hit["source"]).stem), hit["query"]) for hit in outcome.records)


@pytest.mark.parametrize("n", range(len(CASES)), ids=[case["why"] for case in CASES])
def test_case(hits, n):
    case = CASES[n]
    found = hits[n, unescaped(case["query"])]
    assert found > 0 if case["hits"] == "+" else found == int(case["hits"]), case
