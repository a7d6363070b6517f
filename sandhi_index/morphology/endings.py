"""The endings that a stem takes, by its class. A stem here stops before its last vowel: gacch-ati, gat-aḥ."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, wraps
from itertools import product
from typing import NamedTuple, ParamSpec, TypeVar

from sandhi_index.grammar.lexicon import RETROFLEXERS, TRANSPARENT
from sandhi_index.morphology.parses import CASES, FEMININE, IN_COMPOUNDS, MASCULINE, NEUTER, NUMBERS, Parse


class Ending(NamedTuple):
    """An inflectional ending, with the parse that it gives a form."""

    letters: str
    parse: Parse
    rare: bool = False
    """Vedic or irregular: it is sought, but a paradigm does not show it."""


@dataclass(frozen=True, eq=False)
class Inflection:
    """A set of endings that follow one stem, either as it is or with the augment."""

    name: str
    endings: tuple[Ending, ...]
    augmented: bool = False

    @cached_property
    def by_letters(self) -> dict[str, list[Ending]]:
        """The endings by their spelling.

        One whose n can become ṇ is there in both spellings, as texts differ on compounds.
        """
        endings: dict[str, list[Ending]] = {}
        for ending in self.endings:
            for letters in dict.fromkeys((ending.letters, after_retroflexer(ending.letters))):
                endings.setdefault(letters, []).append(ending)
        return endings


# A table's cells are parted by spaces, and a cell's endings by a slash. A question mark marks a rare one.
# A verb's cells run from the third person to the first, a noun's through the cases, each in three numbers.
_MASCULINE = (
    "aH O/A? AH/AsaH? am O/A? An ena AByAm EH/eBiH? Aya AByAm eByaH At AByAm eByaH asya ayoH AnAm "
    "e ayoH ezu a O AH"
)
_DECLENSIONS = {
    "a": {
        MASCULINE: _MASCULINE,
        NEUTER: " ".join(["am e Ani/A?"] * 2 + _MASCULINE.split()[6:-3] + ["a e Ani"]),
    },
    "A": {
        FEMININE: "A e AH Am e AH ayA AByAm ABiH AyE AByAm AByaH AyAH/AyE? AByAm AByaH AyAH/AyE? ayoH AnAm "
        "AyAm ayoH Asu e e AH"
    },
    "I": {
        FEMININE: "I yO yaH Im yO IH yA IByAm IBiH yE IByAm IByaH yAH IByAm IByaH yAH yoH InAm yAm yoH Izu "
        "i yO yaH"
    },
    **{
        name: {
            MASCULINE: f"{one} antO/antA? antaH antam antO ataH {oblique} an antO antaH",
            NEUTER: f"at atI anti at atI anti {oblique} at atI anti",
        }
        for name, one in (("at", "an"), ("vat", "An"))
        for oblique in ["atA adByAm adBiH ate adByAm adByaH ataH adByAm adByaH ataH atoH atAm ati atoH atsu"]
    },
    "vas": {
        MASCULINE: "ivAn ivAMsO ivAMsaH ivAMsam ivAMsO uzaH uzA - ivadBiH uze - - uzaH - - uzaH uzoH uzAm uzi"
    },
}

_AUGMENTED = ("imperfect", "aorist", "conditional")
_PAST = {
    "active": "at atAm an aH atam ata am Ava Ama",
    "middle": "ata etAm anta aTAH eTAm aDvam e Avahi Amahi",
}
_PRESENT = {
    "active": "ati ataH anti asi aTaH aTa/aTana? Ami AvaH AmaH/Amasi?",
    "middle": "ate ete ante ase eTe aDve e Avahe Amahe",
}
_THEMATIC_MIDDLE = {
    "present": _PRESENT["middle"],
    "imperfect": _PAST["middle"],
    "imperative": "atAm etAm antAm asva eTAm aDvam E AvahE AmahE",
    "optative": "eta/Ita? eyAtAm eran/Iran? eTAH/ITAH? eyATAm eDvam eya evahi emahi",
    "subjunctive": "Ate?/AtE? - AntE? Ase?/AsE?",
    "present participle": "amAn+a An+a?",
}
_PERIPHRASTIC = (
    "AmAsa/AMcakAra/AMcakre/AMbaBUva AmAsatuH/AMcakratuH/AMcakrAte AmAsuH/AMcakruH/AMcakrire/AMbaBUvuH "
    "AmAsiTa AmAsaTuH AmAsa AmAsa AmAsiva AmAsima"
)


def _athematic_active(strong: str, weak: str, before_vowel: str, first: str, second: str) -> dict[str, str]:
    """Return the active tables of class 5, 8 or 9, given the stem's last vowel in each grade.

    `first` precedes the imperative's first-person endings, and `second` is its second person singular.
    """
    s, w, v = strong, weak, before_vowel
    si = "zi" if s == "o" else "si"
    return {
        "present": f"{s}ti {w}taH {v}anti {s}{si} {w}TaH {w}Ta {s}mi {w}vaH {w}maH",
        "imperfect": f"{s}t {w}tAm {v}an {s}H {w}tam {w}ta {'avam' if first else 'Am'} {w}va {w}ma",
        "imperative": f"{s}tu {w}tAm {v}antu {second} {w}tam {w}ta {first}Ani {first}Ava {first}Ama",
        "optative": " ".join(w + ending for ending in "yAt yAtAm yuH yAH yAtam yAta yAm yAva yAma".split()),
        "present participle": f"{v}+at",
    }


def _athematic_middle(weak: str, before_vowel: str) -> dict[str, str]:
    """Return the middle tables of class 5, 8 or 9, given the weak stem's last vowel in its two shapes."""
    w, v = weak, before_vowel
    return {
        "present": f"{w}te {v}Ate {v}ate {w}ze {v}ATe {w}Dve {v}e {w}vahe {w}mahe",
        "imperfect": f"{w}ta {v}AtAm {v}ata {w}TAH {v}ATAm {w}Dvam - {w}vahi {w}mahi",
        "imperative": f"{w}tAm {v}AtAm {v}atAm {w}zva {v}ATAm {w}Dvam",
        "optative": " ".join(v + end for end in "Ita IyAtAm Iran ITAH IyATAm IDvam Iya Ivahi Imahi".split()),
        "present participle": f"{v}An+a",
    }


# For each class of stem, its voice and its tables. `letters+class` declines a participle.
_CLASSES: dict[str, tuple[str, dict[str, str]]] = {
    "thematic active": (
        "active",
        {
            "present": _PRESENT["active"],
            "imperfect": _PAST["active"],
            "imperative": "atu/atAt? atAm antu a/atAt? atam ata Ani Ava Ama",
            "optative": "et etAm eyuH eH etam eta eyam eva ema",
            "subjunctive": "At?/Ati? AtaH? An? AH?/Asi? ATaH? ATa?",
            "injunctive": "at? - an? aH? - - am?",
            "present participle": "+at",
        },
    ),
    "thematic middle": ("middle", _THEMATIC_MIDDLE),
    "passive": (
        "passive",
        _THEMATIC_MIDDLE
        | {
            "present": _PRESENT["middle"].replace("ate ete ante", "ate/ati? ete ante/anti?"),
            "optative": "eta/et? eyAtAm eran/eyuH? eTAH eyATAm eDvam eya evahi emahi",
            "present participle": "amAn+a",
        },
    ),
    "nu active": ("active", _athematic_active("o", "u", "v", "av", "u/uhi?")),
    "nu middle": ("middle", _athematic_middle("u", "v")),
    "nuv active": ("active", _athematic_active("o", "u", "uv", "av", "uhi")),
    "nuv middle": ("middle", _athematic_middle("u", "uv")),
    "nā active": ("active", _athematic_active("A", "I", "", "", "Ihi")),
    "nā middle": ("middle", _athematic_middle("I", "")),
    "ā active": (
        "active",
        {
            "present": "Ati AtaH Anti Asi ATaH ATa Ami AvaH AmaH",
            "imperfect": "At AtAm An/uH AH Atam Ata Am Ava Ama",
            "imperative": "Atu AtAm Antu Ahi Atam Ata Ani Ava Ama",
            "optative": "AyAt AyAtAm AyuH AyAH AyAtam AyAta AyAm AyAva AyAma",
        },
    ),
    "weak active": ("active", {"present": "- - anti", "imperative": "- - antu", "present participle": "+at"}),
    "weak middle": (
        "middle",
        {
            "present": "- Ate ate - ATe - e",
            "imperative": "- AtAm atAm",
            "optative": _athematic_middle("", "")["optative"],
            "present participle": "An+a",
        },
    ),
    "future active": (
        "active",
        {"future": _PRESENT["active"] + "/Ama?", "conditional": _PAST["active"], "future participle": "+at"},
    ),
    "future middle": (
        "middle",
        {"future": _PRESENT["middle"], "conditional": _PAST["middle"], "future participle": "amAn+a"},
    ),
    "strong perfect": ("active", {"perfect": "a - - iTa? - - a"}),
    "weak perfect": (
        "active",
        {"perfect": "O? atuH uH iTa? aTuH a? - iva ima", "perfect participle": "+vas?"},
    ),
    "middle perfect": (
        "middle",
        {"perfect": "e Ate ire ize ATe iDve e ivahe imahe", "perfect participle": "An+a?"},
    ),
    "periphrastic perfect": ("active", {"perfect": _PERIPHRASTIC}),
    "thematic aorist": ("active", {"aorist": _PAST["active"], "injunctive": "at - an aH - ata am"}),
    "sigmatic aorist": (
        "active",
        {"aorist": "It izwAm? uH/izuH? IH - - am/izam? - izma?", "injunctive": "It - uH/izuH? IH"},
    ),
    "passive aorist": ("passive", {"aorist": "i"}),
    "past participle": ("", {"past participle": "+a", "past active participle": "av+vat"}),
    "gerundive": ("", {"gerundive": "+a"}),
    "infinitive": (
        "",
        {
            "infinitive": "=um/u?/oH?/ave?/avE?",
            "periphrastic future": "A ArO AraH Asi AsTaH AsTa Asmi AsvaH AsmaH",
            "gerundive": "avy+a",
        },
    ),
    "absolutive in tvā": ("", {"absolutive": "=A"}),
    "absolutive in ya": ("", {"absolutive": "=a"}),
}
VERB_CLASSES = tuple(_CLASSES)
"""Where two classes explain a verb's forms equally well, the earlier is the likelier."""

_RETROFLEXED = re.compile(f"([{RETROFLEXERS}][{TRANSPARENT}]*)n(?=[aAiIuUfFeEoOnmyv])")


_P = ParamSpec("_P")
_T = TypeVar("_T")


def _one_instance(make: Callable[_P, _T]) -> Callable[_P, _T]:
    """Cache a function so that threads which race get one object, as inflections compare by identity."""
    made: dict[object, _T] = {}

    @wraps(make)
    def cached(*arguments: _P.args, **named: _P.kwargs) -> _T:
        key = (*arguments, *named.values())
        return made[key] if key in made else made.setdefault(key, make(*arguments, **named))

    return cached


@_one_instance
def conjugation_of(verb_class: str) -> tuple[Inflection, ...]:
    """Return a verb class's endings, in one set for the plain stem and one for the augmented stem."""
    voice, tables = _CLASSES[verb_class]
    endings = [
        ending for name, table in tables.items() for ending in _table_endings(table, Parse(name, voice))
    ]
    plain = tuple(ending for ending in endings if ending.parse.category not in _AUGMENTED)
    past = tuple(ending for ending in endings if ending.parse.category in _AUGMENTED)
    both = Inflection(verb_class, plain), Inflection(f"{verb_class} past", past, augmented=True)
    return tuple(inflection for inflection in both if inflection.endings)


@_one_instance
def declension_of(vowel: str) -> Inflection:
    """Return the endings of a noun in a, with its feminines in ā and ī, or of a noun in ā."""
    endings = [*_case_endings("", vowel, Parse()), Ending(vowel, Parse(case=IN_COMPOUNDS))]
    if vowel == "a":
        endings += [
            *_case_endings("", "A", Parse()),
            *(e._replace(rare=True) for e in _case_endings("", "I", Parse())),
        ]
    else:  # as a compound's last member it may take any gender
        endings += [ending._replace(rare=True) for ending in declension_of("a").endings if not ending.rare]
    return Inflection(f"noun in {vowel}", tuple(endings))


@_one_instance
def feminine_declension() -> Inflection:
    """Return the endings of a feminine in ā that has no other gender, such as kārikā."""
    return Inflection("feminine in A", tuple(_case_endings("", "A", Parse())))


def retroflex_n(word: str) -> str:
    """Return the word with ṇ for each n that an r, ṛ or ṣ before it reaches (8.4.2)."""
    return _RETROFLEXED.sub(r"\1R", word)


@cache
def after_retroflexer(ending: str) -> str:
    """Return an ending as it is spelt after r, ṛ or ṣ: ena gives eṇa."""
    return retroflex_n(f"r{ending}")[1:]


def with_ending(stem: str, ending: str) -> str:
    """Join a stem and an ending, with ṇ in the ending where 8.4.2 asks for it. The stem's own n stays."""
    return stem + retroflex_n(stem.replace("n", "t") + ending)[len(stem) :]


def _table_endings(table: str, parse: Parse) -> Iterator[Ending]:
    """Yield the endings in a verb's table: of participles (+), an indeclinable (=), or the persons."""
    if "+" in table:
        for participle in table.split():
            letters, declension = participle.rstrip("?").split("+")
            for ending in _participle_endings(letters, declension, parse):
                yield ending._replace(rare=ending.rare or participle.endswith("?"))
    elif table.startswith("="):
        yield from _cell_endings("", table[1:], parse)
    else:
        for cell, (person, number) in zip(table.split(), product("321", NUMBERS), strict=False):
            yield from _cell_endings(
                "", cell, parse._replace(voice=parse.voice or "active", person=person, number=number)
            )


def _participle_endings(letters: str, declension: str, parse: Parse) -> Iterator[Ending]:
    """Yield a participle's endings in all genders and in compounds, each after the affix `letters`."""
    yield from _case_endings(letters, declension, parse)
    feminines = {"a": [""], "at": ["ant", "at"], "vat": ["at"], "vas": ["uz"]}[declension]
    for number, feminine in enumerate(feminines):
        for ending in _case_endings(letters + feminine, "A" if declension == "a" else "I", parse):
            yield ending._replace(rare=ending.rare or number > 0)
    member = {"a": "a", "vas": "ivat"}.get(declension, "at")
    yield Ending(letters + member, parse._replace(case=IN_COMPOUNDS))


def _case_endings(letters: str, declension: str, parse: Parse) -> Iterator[Ending]:
    """Yield the case endings of one of the `_DECLENSIONS`, each after `letters`."""
    for gender, table in _DECLENSIONS[declension].items():
        for cell, (case, number) in zip(table.split(), product(CASES, NUMBERS), strict=False):
            declined = Parse(parse.category, parse.voice, "", gender, case, number)
            for ending in _cell_endings(letters, cell, declined):
                # A participle is hardly ever a vocative, which would otherwise be listed for most hits.
                yield ending._replace(rare=True) if parse.category and case == "vocative" else ending


def _cell_endings(letters: str, cell: str, parse: Parse) -> Iterator[Ending]:
    """Yield the endings in one cell of a table, each after `letters`. A hyphen is an empty cell."""
    for ending in cell.split("/") if cell != "-" else ():
        yield Ending(letters + ending.rstrip("?"), parse, ending.endswith("?"))
