"""A Whoosh analyzer that gives a written word the same term in every script and spelling.

A term is the word's folded SLP1 letters, led by `'` if an avagraha stood before it. A word with a foreign
letter is `_` and the word in lower case. A daṇḍa is the term `|`, at the position of the word after it.
The terms and this module's path are part of a host's index format.
"""

import re
import warnings
from collections.abc import Iterator
from typing import Any

from sandhi_index.analyzers.alphabet import CODE, FOREIGN, GAP_SHIFT, Gap
from sandhi_index.analyzers.folds import fold
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.schemes import likeliest_scheme, resolve_scheme
from sandhi_index.analyzers.scripts.spelling import SpelledText, letters_of
from sandhi_index.analyzers.scripts.typed import likeliest_reading

with warnings.catch_warnings():
    # Whoosh 2.7.4 warns about its own source when Python first compiles it.
    warnings.simplefilter("ignore")
    from whoosh.analysis import Token, Tokenizer

TERMS_VERSION = 1
"""The analyser version that spells terms. It must never rise: a stock query is spelt without a look at the
index, often by a schema in the host's code, so it would miss old documents' terms in silence. Sandhi search
reads the stored text, or else the terms, with today's analyser."""

DANDA_TERM = "|"
_FOREIGN_TERM = "_"
_LETTER = f"[A-Za-z{s.FOREIGN}]"
_WORD_OR_DANDA = f"{s.AVAGRAHA}{{0,2}}{_LETTER}+(?:{s.JOIN}+{_LETTER}+)*|{s.STOP}[{s.STOP}{s.SPACE}]*"


def cells_of_term(term: str) -> bytes:
    """Return the cells of one of the analyzer's terms: none for a daṇḍa, and one for a foreign word."""
    if term == DANDA_TERM:
        return b""
    if term.startswith(_FOREIGN_TERM):
        return bytes([FOREIGN])
    cells = bytearray(CODE.get(letter, FOREIGN) for letter in term.lstrip(s.AVAGRAHA))
    if cells and term.startswith(s.AVAGRAHA):
        cells[0] |= Gap.AVAGRAHA << GAP_SHIFT
    return bytes(cells)


def _terms(text: str, scheme: str) -> Iterator[tuple[str, int, int]]:
    """Yield the term of each word and daṇḍa in a text, with its start and end offsets."""
    spelled = SpelledText.of((text,), scheme, TERMS_VERSION)
    for found in re.finditer(_WORD_OR_DANDA, spelled.letters):
        letters = found[0].rstrip(s.SPACE)
        start = spelled.start_of(found.start()) - 1
        end = spelled.end_of(found.start() + len(letters) - 1) - 1
        if letters[0] == s.STOP:
            yield DANDA_TERM, start, end
        elif s.FOREIGN in letters:
            yield _FOREIGN_TERM + text[start:end].lower(), start, end
        else:
            avagraha = s.AVAGRAHA if letters[0] == s.AVAGRAHA else ""
            yield avagraha + fold(letters.lstrip(s.AVAGRAHA).replace(s.JOIN, ""), TERMS_VERSION), start, end


def _wildcard_term(text: str, scheme: str) -> str:
    """Return a prefix or a wildcard pattern, spelled as the terms are."""
    parts = re.split(r"([*?])", text)
    parts[::2] = (letters_of(part, scheme, TERMS_VERSION) for part in parts[::2])
    if any(s.FOREIGN in part for part in parts):
        return _FOREIGN_TERM + text.lower()
    parts[::2] = (
        fold(re.sub(f"[{s.SPACE}{s.JOIN}{s.STOP}]", "", part), TERMS_VERSION) for part in parts[::2]
    )
    return "".join(parts)


class SanskritAnalyzer(Tokenizer):  # type: ignore[misc]
    """Splits Sanskrit into its written words, and normalises script, scheme and spelling.

    With `TEXT(analyzer=SanskritAnalyzer())`, a term, phrase or wildcard query in any script finds the
    same words in any other. It undoes no sandhi. `scheme` names the scheme of the documents; without it,
    each document's is detected. A query is read in `scheme` if that gives Sanskrit, else as detected.
    """

    def __init__(self, scheme: str | None = None) -> None:
        self.scheme = resolve_scheme(scheme) if scheme else None

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((type(self), self.scheme))

    def __repr__(self) -> str:
        return f"SanskritAnalyzer({self.scheme!r})" if self.scheme else "SanskritAnalyzer()"

    def __call__(
        self,
        value: str,
        positions: bool = False,
        chars: bool = False,
        keeporiginal: bool = False,
        removestops: bool = True,
        start_pos: int = 0,
        start_char: int = 0,
        tokenize: bool = True,
        mode: str = "",
        **kwargs: Any,
    ) -> Iterator[Token]:
        """Yield a text's tokens, taking the arguments of any Whoosh tokenizer. A query's daṇḍas give none."""
        token = Token(positions, chars, removestops=removestops, mode=mode, **kwargs)
        is_query = mode == "query"
        if is_query:
            text, scheme = likeliest_reading(value, self.scheme)
        else:
            text, scheme = value, self.scheme or likeliest_scheme(value)
        terms = _terms(text, scheme) if tokenize else [(_wildcard_term(text, scheme), 0, len(text))]
        position = start_pos
        for term, start, end in terms:
            if term == DANDA_TERM and is_query:
                continue
            token.text, token.boost, token.stopped = term, 1.0, False
            if keeporiginal:
                token.original = value[start:end]
            if positions:
                token.pos = position
            if chars:
                token.startchar, token.endchar = start_char + start, start_char + end
            position += term != DANDA_TERM
            yield token
