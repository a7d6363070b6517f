"""Fuzz the query parser: python fuzz/queries.py -max_total_time=300 -timeout=30 -max_len=40 -len_control=0

Needs `pip install atheris`. Any query must give hits or one clear line, with no other exception and no hang,
and a forgiving parser must give hits.
"""

import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

# Tracing the matcher too would make each input several times slower.
_PLUGIN = ("parser", "taggers", "lexing", "nodes", "stock_parser", "syntax")
PARSER = ["sandhi_index.query", *(f"sandhi_index.plugin.{name}" for name in _PLUGIN)]

with atheris.instrument_imports(include=PARSER):
    from query_checks import PIECES, check_query

    from sandhi_index.query.pasted import as_phrase


def one_input(data: bytes) -> None:
    """The first byte chooses between raw text and pieces of syntax, which reach deeper, and adds --phrase."""
    if data[:1] < b"\x40":
        check_query(data[1:].decode(errors="surrogateescape"))
    else:
        text = "".join(PIECES[byte % len(PIECES)] for byte in data[1:])
        check_query(as_phrase(text) if data[0] >= 0xE0 else text)


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
