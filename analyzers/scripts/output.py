"""Writes letters and passages in the reader's script."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate

from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.characters import script_of
from sandhi_index.analyzers.scripts.output_scripts import SCRIPTS, Script, script_table
from sandhi_index.analyzers.scripts.schemes import UnknownScheme, plain_name
from sandhi_index.analyzers.scripts.spelling import Spelled

__all__ = ["SCRIPTS", "render", "script_named", "transcribe"]

_ALIASES = {"deva": "devanagari", "nagari": "devanagari", "odia": "oriya", "roman": "iast", "latin": "iast"}
_FOREIGN_WORD = f"(?<![A-Za-z])[A-Za-z]*{s.FOREIGN}[A-Za-z{s.FOREIGN}]*"


def script_named(name: str) -> str:
    """Our name for a script to write in, however the user spelled it."""
    names = {**_ALIASES, **{plain_name(title): script for script, title in SCRIPTS.items()}}
    script = names.get(plain_name(name), plain_name(name))
    if script not in SCRIPTS:
        raise UnknownScheme(f"There is no script named {name!r}. Choose one of {', '.join(SCRIPTS)}.")
    return script


def render(slp1: str, script: str = "iast") -> str:
    """SLP1 letters in a script. What is no letter stays as it is."""
    return "".join(script_table(script).write(slp1))


@lru_cache(maxsize=1 << 12)
def in_iast(slp1: str) -> str:
    """`render`, for the short strings that come again and again."""
    return render(slp1)


def _is_written_in(text: str, scheme: str, script: str) -> bool:
    """Whether the text needs no change, and so can keep its accents and capitals."""
    scripts = {script_of(character) or scheme for character in set(text) if character.isalpha()}
    return scripts <= {script}


def _is_double_danda(character: str) -> bool:
    return "DOUBLE" in unicodedata.name(character, "")


def _units(text: str, spelled: Spelled) -> Iterator[tuple[int, int, str, bool]]:
    """Each letter or other thing in a text: its start, its end, itself, and whether it is to be copied."""
    letters = re.sub(_FOREIGN_WORD, lambda word: s.FOREIGN * len(word[0]), spelled.letters)
    done = 0
    for index in range(1, len(letters)):
        start = int(spelled.places[index]) - 1
        if done < start:
            yield done, start, text[done:start], True
        letter = letters[index]
        if letter == s.EDGE:
            return
        end = spelled.end_of(index) - 1
        if letter == s.SPACE and spelled.signs[start + 1] == s.DOUBTFUL_VISARGA:
            continue
        if letter == s.FOREIGN:
            yield start, end, text[max(start, done) : end], True
        elif letter == s.SPACE or (letter == s.JOIN and text[start] not in ":_{"):
            yield start, end, text[start], True
        elif letter == s.STOP:
            # Two single daṇḍas are one double one, which the first of them writes.
            is_double = letters[index + 1] == s.STOP or _is_double_danda(text[start])
            yield start, end, "" if letters[index - 1] == s.STOP else "||" if is_double else "|", False
        elif letter != s.JOIN:
            yield start, end, letter, False
        done = max(done, end)


def _pieces(units: Sequence[tuple[int, int, str, bool]], script: Script) -> list[str]:
    written = script.write([" " if copied else unit for _, _, unit, copied in units])
    return [
        piece if not copied else str(int(unit)) if unit.isdecimal() else unit
        for (_, _, unit, copied), piece in zip(units, written, strict=True)
    ]


def transcribe(
    text: str, scheme: str, script: str, spans: Sequence[tuple[int, int]] = ()
) -> tuple[str, list[tuple[int, int]]]:
    """A passage in another script, and where some spans of it have gone.

    Spacing, punctuation and words with foreign letters stay as they are, digits become 0 to 9, and accents
    are left out.
    """
    if _is_written_in(text, scheme, script):
        return text, list(spans)
    units = list(_units(text, Spelled.of((text,), scheme)))
    pieces = _pieces(units, script_table(script))
    offsets = list(accumulate(map(len, pieces), initial=0))
    starts, ends = [unit[0] for unit in units], [unit[1] for unit in units]
    moved = []
    for start, end in spans:
        first = bisect_right(ends, start)
        last = max(bisect_left(starts, end), first) if start < end else first
        if 0 < first < last and not pieces[first]:
            first -= 1  # an inherent a is written by its consonant
        moved.append((offsets[first], offsets[last]))
    return "".join(pieces), moved
