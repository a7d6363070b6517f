"""The field by which a cluster narrows a search: every run of four folded letters, without positions.

The client sends the letters, the `standard` tokenizer cuts them apart and the `shingle` filter joins them.
Unlike the n-gram tokenizer these are in the server's core, and unlike ready-made grams they don't swell
`_source`. All of this is part of the index format.
"""

import re
from typing import Any

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Gap, letters_in

Json = dict[str, Any]

FIELD = "sandhi"
LENGTH = 4
EDGE = "#"
AVAGRAHA = "'"
FOREIGN = "_"

_ANALYZER = "sandhi_grams"
_DIGITS = str.maketrans(EDGE + AVAGRAHA + FOREIGN, "012")
_AFTER_AVAGRAHA = re.compile(b"[%c-%c]" % (Gap.AVAGRAHA << GAP_SHIFT, ((Gap.AVAGRAHA + 1) << GAP_SHIFT) - 1))


def analysis() -> Json:
    """Return the index settings that define the gram analyzer."""
    shingles = {"min_shingle_size": LENGTH, "max_shingle_size": LENGTH}
    return {
        "analyzer": {_ANALYZER: {"type": "custom", "tokenizer": _ANALYZER, "filter": [_ANALYZER]}},
        "tokenizer": {_ANALYZER: {"type": "standard", "max_token_length": 1}},
        "filter": {
            _ANALYZER: {"type": "shingle", **shingles, "output_unigrams": False, "token_separator": ""}
        },
    }


def field_mapping() -> Json:
    """Return the mapping of the gram field."""
    return {"type": "text", "analyzer": _ANALYZER, "index_options": "docs", "norms": False}


def field_value(cells: bytes) -> str:
    """Return the gram field's text for a passage's cells.

    It is the letters, padded so that each starts a gram, and then each avagraha with the letters after it.
    An avagraha never blocks a match, so it can't stand among the letters. But where a form needs one, as
    *'pi* does, it rules out most passages.
    """
    letters = letters_in(cells) + EDGE * (LENGTH - 1)
    places = (found.start() for found in _AFTER_AVAGRAHA.finditer(cells))
    elided = "".join([AVAGRAHA + letters[place : place + LENGTH - 1] for place in places])
    return as_indexed(EDGE + letters + elided)


def as_indexed(letters: str) -> str:
    """Replace the edge, avagraha and foreign marks by digits, as the tokenizer drops other signs."""
    return letters.translate(_DIGITS)
