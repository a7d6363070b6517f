"""A stem's or a headword's forms as a table for people, in IAST."""

from collections.abc import Iterator
from dataclasses import dataclass

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.errors import QueryError
from sandhi_index.grammar.joining import read_words
from sandhi_index.morphology.declension import declension
from sandhi_index.morphology.endings import with_ending
from sandhi_index.morphology.headword_lexicon import form_key
from sandhi_index.morphology.inflection import Inflections, Stem
from sandhi_index.morphology.parses import CASES, CATEGORIES, GENDERS, IN_COMPOUNDS, NUMBERS, VOICES, Parse

_MIN_RATIO_TO_COMMONEST = 0.1
"""Beside the commonest stem of a tense, or the commonest gender, one that is rarer than this is not shown."""
_MIN_IRREGULAR_SHARE = 0.005
"""An irregular form that has this share of its verb's tokens is shown beside the regular one.
Where there is none, a tenth of that will do."""


@dataclass(frozen=True)
class Inflected:
    """One cell of a stem's paradigm. The form in compounds has no gender and no number."""

    text: str
    gender: str
    case: str
    number: str


@dataclass(frozen=True)
class HeadwordForm:
    """One cell of a headword's paradigm. The fields after `headword` are those of a `Parse`."""

    text: str
    headword: str
    category: str
    voice: str
    person: str
    gender: str
    case: str
    number: str


def paradigm(stem: str, *, scheme: str | None = None) -> list[Inflected]:
    """Return the case forms that `stem:` looks for. Needs the `stem` extra."""
    letters, *others = read_words(stem, "all", scheme)
    if others:
        raise QueryError("a stem is one word. Leave out the space.")
    return [Inflected(render(cell.word), cell.gender, cell.case, cell.number) for cell in declension(letters)]


def paradigm_of(inflections: Inflections) -> list[HeadwordForm]:
    """Return a headword's usual forms in a grammar's order. A search also looks for rare and guessed ones."""
    headword = inflections.headword
    cells: dict[Parse, dict[str, str]] = {}
    derived = [whole for whole in inflections.whole_forms if whole.is_derived and not whole.rare]
    for parse, word in (
        *((parse, one.letters) for one in derived for parse in one.parses),
        *_regular_forms(inflections),
    ):
        cells.setdefault(parse, {}).setdefault(form_key(word), word)
    regular = set(cells)
    for whole in inflections.whole_forms:
        for parse in whole.parses[:1] if not whole.rare else ():
            is_common = whole.share >= (
                _MIN_IRREGULAR_SHARE if parse in regular else _MIN_IRREGULAR_SHARE / 10
            )
            # Vedic verse may lengthen a last vowel: rakṣā is only rakṣa.
            shortened = form_key(whole.letters[:-1] + whole.letters[-1].lower())
            if is_common and not parse.case and shortened not in cells.get(parse, ()):
                cells.setdefault(parse, {}).setdefault(form_key(whole.letters), whole.letters)
    if not cells or (headword.is_noun and not any(parse.number and not parse.category for parse in cells)):
        for form in headword.forms:  # an indeclinable, or a noun without vidyut
            for parse in form.parses:
                cells.setdefault(parse, {}).setdefault(form_key(form.word), form.word)
    counts = [headword.genders.get(gender, 0) for gender in GENDERS]
    rare = {
        one
        for one, count in zip(GENDERS, counts, strict=True)
        if count < max(counts) * _MIN_RATIO_TO_COMMONEST
    }
    name = render(headword.cited_as or headword.word)
    return [
        HeadwordForm(render(word), name, *parse)
        for parse in sorted(cells, key=_paradigm_order)
        if parse.category or parse.gender not in rare
        for word in cells[parse].values()
    ]


def _regular_forms(inflections: Inflections) -> Iterator[tuple[Parse, str]]:
    """Yield the parse and the form for each usual ending of each stem that is common in its tense."""
    stems = [stem for stem in inflections.stems if not stem.rare]
    commonest = {("present", False): sum(one.share for one in inflections.whole_forms if one.is_derived) / 2}
    for stem in stems:
        commonest[_tense_key(stem)] = max(commonest.get(_tense_key(stem), 0), stem.share)
    for stem in stems:
        if stem.share >= _MIN_RATIO_TO_COMMONEST * commonest[_tense_key(stem)]:
            endings = (ending for ending in stem.inflection.endings if not ending.rare)
            yield from ((ending.parse, with_ending(stem.letters, ending.letters)) for ending in endings)


def _tense_key(stem: Stem) -> tuple[str, bool]:
    """Return a key that groups the stems which compete for one tense.

    A perfect's strong and weak stems don't compete, so each has its own key.
    """
    parse, name = stem.inflection.endings[0].parse, stem.inflection.name
    return name if parse.category == "perfect" else parse.category, parse.voice == "passive"


def _paradigm_order(parse: Parse) -> list[int]:
    """Return a parse's sort key, in the order of a printed paradigm."""
    orders = (CATEGORIES, VOICES, "321", GENDERS, (*CASES, IN_COMPOUNDS), NUMBERS)
    return [[*order, ""].index(value) for order, value in zip(orders, parse, strict=True)]
