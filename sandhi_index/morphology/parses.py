"""What a form is grammatically, as data and in words."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

CATEGORIES = (
    *("present", "imperfect", "imperative", "optative", "subjunctive", "injunctive", "future"),
    *("periphrastic future", "conditional", "perfect", "pluperfect", "aorist", "precative"),
    *("present participle", "future participle", "perfect participle", "past participle"),
    *("past active participle", "gerundive", "absolutive", "infinitive"),
)
VOICES = ("active", "middle", "passive")
MASCULINE, FEMININE, NEUTER = GENDERS = ("masculine", "feminine", "neuter")
SINGULAR, DUAL, PLURAL = NUMBERS = ("singular", "dual", "plural")
CASES = ("nominative", "accusative", "instrumental", "dative", "ablative", "genitive", "locative", "vocative")
IN_COMPOUNDS = "in compounds"

_ABBREVIATED = dict(
    pair.split(":")
    for pair in (
        "present:pres. imperfect:impf. imperative:impv. optative:opt. subjunctive:subj. injunctive:inj. "
        "precative:prec. conditional:cond. future:fut. periphrastic:periph. perfect:perf. pluperfect:plup. "
        "aorist:aor. participle:part. gerundive:gdv. absolutive:abs. infinitive:inf. active:act. middle:mid. "
        "passive:pass."
    ).split()
)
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


def abbreviate_parses(parses: Sequence[Parse]) -> str:
    """Abbreviate the parses of the likeliest category for a narrow column: "perf. 3 sg.", "abl./gen. sg."."""
    first, cells = parses[0] if parses else Parse(), dict[str, dict[str, None]]()
    for parse in parses:
        if parse[:2] == first[:2]:
            case = "cpd." if parse.case == IN_COMPOUNDS else parse.case and f"{parse.case[:3]}."
            cells.setdefault(_SHORT[parse.number], {})[parse.person + case] = None
    words = f"{first.category} {first.voice * (first.voice != 'active')}".split()
    name = " ".join(_ABBREVIATED.get(word, word) for word in words)
    listed = ", ".join(f"{'/'.join(some)} {number}".strip() for number, some in cells.items())
    return f"{name} {listed}".strip()


def describe_parses(parses: Iterable[Parse]) -> str:
    """Describe parses as a dictionary does: "perfect, 3 sg." or "abl. sg., gen. sg."."""
    cells: dict[str, dict[str, None]] = {}
    for parse in parses:
        name = parse.category if parse.voice in ("", "active") else f"{parse.category} {parse.voice}"
        case = parse.case if parse.case in ("", IN_COMPOUNDS) else f"{parse.case[:3]}."
        cells.setdefault(name, {})[f"{parse.person}{case} {_SHORT[parse.number]}".strip()] = None
    return "; ".join(", ".join(filter(None, (name, *some))) for name, some in cells.items())
