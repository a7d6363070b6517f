"""A stem's case forms, declined by vidyut."""

from collections.abc import Iterator
from functools import cache, lru_cache
from importlib import import_module
from typing import NamedTuple

from sandhi_index.analyzers.folds import fold
from sandhi_index.errors import QueryError
from sandhi_index.morphology.parses import CASES, IN_COMPOUNDS, Parse, in_words
from sandhi_index.morphology.stem_classes import (
    GENDERS,
    NEUTER,
    NUMBERS,
    PLURAL,
    SINGULAR,
    Paradigm,
    lexeme_of,
)

INSTALL_VIDYUT = 'Install it with: python -m pip install "vidyut==0.4.*"'

_SHORT_NUMBERS = dict(zip(NUMBERS, ("sg", "du", "pl"), strict=True))
_DIRECT = ("nominative", "accusative", "vocative")
_VOICELESS = str.maketrans("gqdb", "kwtp")


class CaseForm(NamedTuple):
    """One cell of a declension table: a form in SLP1, with its gender, case and number."""

    word: str
    gender: str
    case: str
    number: str


@lru_cache(maxsize=64)
def declension(stem: str) -> tuple[CaseForm, ...]:
    """Return every form of a stem, by gender, case and number, and last its forms in compounds."""
    lexeme = lexeme_of(stem)
    cells: dict[tuple[str, ...], CaseForm] = {}
    for paradigm in lexeme.paradigms:
        for cell in _decline_paradigm(paradigm):
            cells.setdefault((fold(cell.word), *cell[1:]), cell)
    ordered = sorted(
        cells.values(),
        key=lambda cell: (GENDERS.index(cell.gender), CASES.index(cell.case), NUMBERS.index(cell.number)),
    )
    return (*ordered, *(CaseForm(word, "", IN_COMPOUNDS, "") for word in lexeme.in_compounds))


def forms_of_stem(stem: str) -> dict[str, str]:
    """Map each distinct form of a stem to its cases and numbers in words: "abl. sg., gen. sg."."""
    return {word: in_words(parses) for word, parses in parses_of_stem(stem).items()}


def parses_of_stem(stem: str) -> dict[str, tuple[Parse, ...]]:
    """Map each distinct form of a stem to its parses."""
    parses: dict[str, tuple[Parse, ...]] = {}
    for word, gender, case, number in declension(stem):
        parses[word] = (*parses.get(word, ()), Parse(gender=gender, case=case, number=number))
    return parses


@cache
def can_decline() -> bool:
    """Whether vidyut, which the `stem` extra installs, can be imported."""
    try:
        import_module("vidyut.prakriya")
    except ImportError:
        return False
    return True


def _decline_paradigm(paradigm: Paradigm) -> Iterator[CaseForm]:
    """Yield every form of one paradigm, taking listed forms as they are and the rest from vidyut."""
    for gender in paradigm.genders:
        for case in CASES if paradigm.vocative else CASES[:-1]:
            for number in paradigm.numbers:
                # These are the nominative in every stem, but not always in vidyut, which gives triṇi.
                same = number != SINGULAR and (case == "vocative" or (gender == NEUTER and case in _DIRECT))
                like = "nominative" if same else case
                name = f"{gender[0]} {like[:3]} {_SHORT_NUMBERS[number]}"
                grade = _stem_grade(paradigm, gender, case, number) or paradigm.stem
                words = (
                    [paradigm.given[name]]
                    if name in paradigm.given
                    else _vidyut_forms(grade, paradigm.feminine_affix, gender, like, number)
                )
                for word in [*words, paradigm.also[name]] if name in paradigm.also else words:
                    yield CaseForm(paradigm.prefix + word, gender, case, number)


def _stem_grade(paradigm: Paradigm, gender: str, case: str, number: str) -> str:
    """Return the strong, middle or weak stem that a cell is made from, or "" for the ordinary stem."""
    if case not in _DIRECT:
        before_vowel = case == "genitive" or number == SINGULAR or (case == "locative" and number != PLURAL)
        return paradigm.weak if before_vowel else paradigm.middle
    if gender == NEUTER:
        return paradigm.middle if number == SINGULAR else "" if number == PLURAL else paradigm.weak
    if case == "accusative":
        return paradigm.weak if number == PLURAL else paradigm.strong
    return paradigm.middle if number == SINGULAR else paradigm.strong


def _vidyut_forms(stem: str, feminine_affix: bool, gender: str, case: str, number: str) -> list[str]:
    """Return vidyut's forms for one cell, with its known faults corrected. Raise if it isn't installed."""
    try:
        from vidyut.prakriya import Linga, Pada, Pratipadika, Vacana, Vibhakti, Vyakarana
    except ImportError:
        raise QueryError(f"stem: needs vidyut to decline stems. {INSTALL_VIDYUT}") from None
    pada = Pada.Subanta(
        Pratipadika.nyap(stem) if feminine_affix else Pratipadika.basic(stem),
        Linga.choices()[GENDERS.index(gender)],
        Vibhakti.choices()[CASES.index(case)],
        Vacana.choices()[NUMBERS.index(number)],
    )
    # vidyut misses 8.4.22, which keeps the n of -ghnaḥ.
    words = [derived.text.replace("GR", "Gn") for derived in Vyakarana(log_steps=False).derive(pada)]
    # In pause a final stop may be voiced or not, which a search allows for. No word ends in s: vidyut
    # leaves jaras so, without its ending.
    return [word[:-1] + word[-1].translate(_VOICELESS) for word in words if word and word[-1] != "s"]
