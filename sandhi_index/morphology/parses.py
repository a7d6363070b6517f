"""What a form is grammatically, as data and in words."""

from collections.abc import Iterable
from typing import NamedTuple

IN_COMPOUNDS = "in compounds"

_SHORT = {"singular": "sg.", "dual": "du.", "plural": "pl.", "": ""}


class Parse(NamedTuple):
    """One grammatical reading of a form. What does not apply, or is not known, is empty."""

    category: str = ""
    """A verb's tense or mood, as "perfect", or its "past participle", "absolutive" and so on."""
    voice: str = ""
    person: str = ""
    """"1", "2" or "3", counted as in English: "3" is the prathama-puruṣa."""
    gender: str = ""
    case: str = ""
    """Such as "nominative"; "in compounds" for the form of a member that is not the last."""
    number: str = ""


def in_words(parses: Iterable[Parse]) -> str:
    """As a dictionary puts it: "perfect, 3 sg." or "abl. sg., gen. sg."."""
    cells: dict[str, dict[str, None]] = {}
    for parse in parses:
        name = parse.category if parse.voice in ("", "active") else f"{parse.category} {parse.voice}"
        case = parse.case if parse.case in ("", IN_COMPOUNDS) else f"{parse.case[:3]}."
        cells.setdefault(name, {})[f"{parse.person}{case} {_SHORT[parse.number]}".strip()] = None
    return "; ".join(", ".join(filter(None, (name, *some))) for name, some in cells.items())
