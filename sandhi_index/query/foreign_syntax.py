"""Refusing the syntax of grep and of web search, which would otherwise pass for a text's punctuation.

A pasted line has the same signs, so only a query that is too short to be one is checked.
"""

import re

from sandhi_index.errors import QueryError
from sandhi_index.query.pasted import has_letter
from sandhi_index.query.term_reader import quote_input

_MOST_TYPED_WORDS = 3
_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f\u0900-\u0963\u0981-\u0d63])"
_END, _START = rf"(?:{_LETTER}|[*?)])", rf"(?:{_LETTER}|[*?(√])"
_WORD = rf"(?:{_LETTER}|[*?])+"
_VOWEL, _CONSONANT = "[aāiīuūṛṝeo]", "[b-df-hj-np-tv-zṅñṭḍṇśṣṃḥ]"
_PREFIX = re.compile(r"(?<!\w)[a-z]+:(?=\S)")
_OPERATOR = re.compile(r"AND|OR|NOT|NEAR/\d+")
_SHOWS_A_TEXT = re.compile(r"[।॥\n]|[|/]\s*$|^\s*\||[|/] ?[^\s|/]*\d\S* ?[|/]")
_IN_A_ROW = "For words in a row, put them in quotation marks."

_HABITS = (
    (
        rf"{_END}(?P<sign>\|\|?|[,;/]){_START}",
        f"For either word, write OR, as in: rāmaḥ OR kṛṣṇaḥ. {_IN_A_ROW}",
    ),
    (
        rf"^\s*\(?{_WORD} (?P<sign>\|\|?) {_WORD}(?:\)|\s*$)",
        f"For either word, write OR, as in: rāmaḥ OR kṛṣṇaḥ. {_IN_A_ROW}",
    ),
    (rf"{_END}(?P<sign>&&?)(?![a-z]+;){_START}", "For both words, write AND, as in: rāmaḥ AND sītā"),
    (
        rf"{_END} +(?P<sign>[-!]){_LETTER}",
        f"To leave a word out, write NOT, as in: rāmaḥ NOT sītā. {_IN_A_ROW}",
    ),
    (
        rf"{_END} +(?P<sign>or|and|not|Or|And|Not) +{_START}",
        f"Write AND, OR and NOT in capitals. {_IN_A_ROW}",
    ),
    (
        r"\s(?P<sign>(?:[Nn]ear|[WwNn])/\d+|near|(?:AROUND|NEAR)\(\d+\))\s",
        "For words that stand apart, write NEAR in capitals, as in: rāmaḥ NEAR/20 sītā",
    ),
    (
        rf"{_END}(?P<sign>~[\d.]+)(?![^\s)])|(?<!\S)(?P<first>~)[^\W\dnNm]|[āīūṛṅñṭḍṇśṣṃḥ]\w*(?P<last>~)(?!\S)",
        "For like spellings use loose:, or the wildcards * and ?.",
    ),
    (
        rf"(?P<sign>\[(?:\^\w+|\w-\w|{_VOWEL}{{2,}}|(?![kgcjṭḍtdpb]h\]){_CONSONANT}{{2,}})\])",
        "For one unknown letter write ?, or join the spellings with OR. Leave out an editor's brackets.",
    ),
    (
        rf"(?P<sign>\.\+|\\[bwsdWS<>]|(?<={_LETTER})\{{\d+(?:,\d*)?\}}|(?<!\S)\^(?={_LETTER}))",
        "A query is no regular expression. Its wildcards are * for any letters and ? for one.",
    ),
)


def refuse_foreign_syntax(text: str, prefixes: tuple[str, ...]) -> None:
    """Raise QueryError, with the way out, if a query uses another program's syntax.

    `text` is the query with a plain word in place of each phrase and of each filter's value.
    """
    if mistyped := re.search(rf"(?<![^\s(])({'|'.join(prefixes) or '(?!)'})=(?=\w)", text):
        raise QueryError(f"A prefix ends in a colon. Write {mistyped[1]}: for {mistyped[0]}")
    words = [word for word in text.split() if has_letter(word) and not _OPERATOR.fullmatch(word)]
    if len(words) > _MOST_TYPED_WORDS or _SHOWS_A_TEXT.search(text):
        return
    bare = _PREFIX.sub("", text)
    for pattern, way_out in _HABITS:
        if found := re.search(pattern, bare):
            sign = next(filter(None, found.groups()))
            raise QueryError(f"{quote_input(sign)} has no meaning in a query. {way_out}")
