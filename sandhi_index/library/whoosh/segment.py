"""Open one segment for reading."""

from pathlib import Path
from typing import NamedTuple

from sandhi_index.library.whoosh.folder import check, condemned, mapped
from sandhi_index.library.whoosh.manifest import LETTERS_SUFFIX, PASSAGES_SUFFIX, Segment
from sandhi_index.library.whoosh.passages import Passages
from sandhi_index.matching.kernel.letters import DamagedLetters, Letters
from sandhi_index.matching.kernel.versioned import load_versioned


class OpenSegment(NamedTuple):
    """Both are memory-mapped, and so outlast a build that deletes their files."""

    letters: Letters
    passages: Passages


def open_segment(folder: Path, segment: Segment, *, fully: bool = False) -> OpenSegment:
    for part in segment.parts:
        check(folder, part, fully=fully)
    column = segment.name(LETTERS_SUFFIX)
    try:
        (letters,) = load_versioned(mapped(folder / column))
    except (DamagedLetters, ValueError):
        raise condemned(folder, column) from None
    if len(letters) != segment.pieces:
        raise condemned(folder, column)
    return OpenSegment(letters, Passages(folder / segment.name(PASSAGES_SUFFIX), segment.pieces))
