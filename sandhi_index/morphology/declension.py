"""Declining a noun stem: finding its class, and then its case forms by vidyut.

vidyut declines a stem by its last letters alone. It can't know that *bhagavat* was formed with an affix
that gives it a strong grade, so each such class is described here by the regular stems that its cases
are declined from.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib import import_module
from typing import NamedTuple

from sandhi_index.analyzers.folds import fold
from sandhi_index.errors import QueryError
from sandhi_index.morphology.parses import (
    CASES,
    DUAL,
    FEMININE,
    GENDERS,
    IN_COMPOUNDS,
    MASCULINE,
    NEUTER,
    NUMBERS,
    PLURAL,
    SINGULAR,
    Parse,
    describe_parses,
)

# Stem classes: a stem's genders and grades


@dataclass(frozen=True)
class _Paradigm:
    """One way to decline a stem."""

    stem: str
    genders: tuple[str, ...] = GENDERS
    strong: str = ""
    """The stem of the first five endings, if it differs."""
    middle: str = ""
    """The stem before a consonant or no ending, if it differs."""
    weak: str = ""
    """The stem before the other vowel endings, if it differs."""
    given: Mapping[str, str] = field(default_factory=dict)
    """Cells that follow no rule, by gender, case and number, as in "m nom sg"."""
    also: Mapping[str, str] = field(default_factory=dict)
    """Further forms for a cell."""
    numbers: tuple[str, ...] = NUMBERS
    feminine_affix: bool = False
    """Its final ā or ī is the feminine affix, as in senā and nadī."""
    vocative: bool = True
    prefix: str = ""
    """A first member, which stands before every form."""


class _Lexeme(NamedTuple):
    """How a stem is declined: its paradigms, and its forms as a compound's first member."""

    paradigms: tuple[_Paradigm, ...]
    in_compounds: tuple[str, ...]


_M, _F, _N, _MN, _MF = (MASCULINE,), (FEMININE,), (NEUTER,), (MASCULINE, NEUTER), (MASCULINE, FEMININE)
_OTHER_SPELLINGS = (
    ("^mad$|^aham$", "asmad"),
    ("^tvad$|^tvam$", "yuzmad"),
    ("^ka$", "kim"),
    ("^(e?t|y)at$", r"\1ad"),
    ("^puMs$", "pums"),
    ("^ahar$", "ahan"),
    ("^(paT|paTi|panTan)$", "paTin"),
    ("(?<=.)ant$", "at"),
    ("(?<=.[yv])[aA]Ms$", "as"),
    ("(?<=..[aiu])H$|(?<=..[iu])z$(?<!dviz)(?<!tviz)(?<!juz)(?<!puz)(?<!muz)", "s"),
)


# Adjectives in a that can have a feminine in ī: by their last member, or by the vṛddhi of a derivative.
_FEMININE_IN_I = (
    "(maya|taya|mAtra|dfSa|tana|kara|cara|ika|tama|ana|rTa|zWa|daSa|paYcama|azwama|navama|.keSa|.muKa|.aNga)$"
    "|^[^aAiIuUfeEoO]*[AEO].*[aAiIuUfeEoO].*a$|^(nara|sundara|kumAra|taruRa|gOra|deva|brAhmaRa)$"
)


def _feminine(stem: str) -> _Paradigm:
    """Return the paradigm of a stem that ends in the feminine affix ā or ī."""
    return _Paradigm(stem, _F, feminine_affix=True)


def _simple_lexeme(stem: str, *paradigms: _Paradigm) -> _Lexeme:
    """Return the lexeme of a stem that stands unchanged in compounds."""
    return _Lexeme(paradigms, (stem,))


def _personal_pronoun(stem: str, in_compounds: str, enclitics: str) -> _Lexeme:
    """Return the lexeme of a personal pronoun. `enclitics` has the acc., dat. and gen. of each number."""
    cells = (f"m {case} {number}" for number in ("sg", "du", "pl") for case in ("acc", "dat", "gen"))
    also = dict(zip(cells, enclitics.split(), strict=True))
    return _Lexeme((_Paradigm(stem, _M, also=also, vocative=False),), (in_compounds, stem))


def _numeral(stem: str, in_compounds: str, *numbers: str) -> _Lexeme:
    """Return the lexeme of a numeral, which is declined only in the given numbers."""
    return _Lexeme((_Paradigm(stem, numbers=numbers, vocative=False),), (in_compounds,))


def _ena_forms() -> dict[str, str]:
    """Return the forms of the enclitic pronoun ena, by the cells of idam that they can fill."""
    cells = (
        "m acc sg,m acc du,m acc pl,m ins sg,m gen du,f acc sg,f acc du,f acc pl,f ins sg,n acc sg,n nom pl"
    )
    return dict(
        zip(
            cells.split(","), "enam enO enAn enena enayoH enAm ene enAH enayA enat enAni".split(), strict=True
        )
    )


_IRREGULAR_LEXEMES: dict[str, _Lexeme] = {
    "asmad": _personal_pronoun("asmad", "mad", "mA me me nO nO nO naH naH naH"),
    "yuzmad": _personal_pronoun("yuzmad", "tvad", "tvA te te vAm vAm vAm vaH vaH vaH"),
    "idam": _simple_lexeme(
        "idam",
        _Paradigm("idam", given={"n nom pl": "imAni"}, also=_ena_forms(), vocative=False),
    ),
    **{
        stem: _simple_lexeme(stem, _Paradigm(stem, vocative=False))
        for stem in ("tad", "yad", "etad", "tyad", "adas", "kim")
    },
    "dvi": _Lexeme((_Paradigm("dva", numbers=(DUAL,), vocative=False),), ("dvi",)),
    "uBa": _numeral("uBa", "uBaya", DUAL),
    "tri": _numeral("tri", "tri", PLURAL),
    "catur": _numeral("catur", "catuH", PLURAL),
    "zaz": _numeral("zaz", "zaw", PLURAL),
    "kati": _numeral("kati", "kati", PLURAL),
    **{stem: _numeral(stem, stem[:-1], PLURAL) for stem in ("paYcan", "saptan", "azwan", "navan", "daSan")},
    "ap": _simple_lexeme("ap", _Paradigm("ap", _F, numbers=(PLURAL,))),
    "go": _simple_lexeme("go", _Paradigm("go", _MF)),
    "div": _Lexeme((_Paradigm("div", _F, also={"f acc sg": "dyAm"}),), ("dyu", "div")),
    "pums": _Lexeme((_Paradigm("pums", _M),), ("pum",)),
    "ahan": _Lexeme((_Paradigm("ahan", _N),), ("ahaH",)),
    "anaquh": _Lexeme((_Paradigm("anaquh", _M), _feminine("anaquhI")), ("anaqut",)),
    "saKi": _simple_lexeme("saKi", _Paradigm("saKi", _M), _feminine("saKI")),
    "pati": _simple_lexeme("pati", _Paradigm("pati", _M), _Paradigm("ati", _M, prefix="p")),
    "ASis": _Lexeme((_Paradigm("ASis", _F, strong="ASiz", middle="ASIs", weak="ASiz"),), ("ASIH",)),
    "aryaman": _Lexeme((_Paradigm("aryaman", _M, strong="aryamaR"),), ("aryama",)),
    "upAnah": _Lexeme((_Paradigm("upAnah", _F, middle="upAnat"),), ("upAnat",)),
}
_PRONOMINAL_EKA = {
    **{
        f"{gender} {cell}": f"eka{ending}"
        for gender in "mn"
        for cell, ending in (("dat sg", "smE"), ("abl sg", "smAt"), ("loc sg", "smin"))
    },
    **{
        f"f {cell}": f"ekasy{ending}"
        for cell, ending in (("dat sg", "E"), ("abl sg", "AH"), ("gen sg", "AH"), ("loc sg", "Am"))
    },
    "m nom pl": "eke",
    "m gen pl": "ekezAm",
    "n gen pl": "ekezAm",
    "f gen pl": "ekAsAm",
}
_IRREGULAR_LEXEMES["eka"] = _simple_lexeme("eka", _Paradigm("eka", given=_PRONOMINAL_EKA))


def _lexeme_of(stem: str) -> _Lexeme:
    """Return how a stem is declined. It may be spelt as any dictionary spells it: bhagavat or bhagavant."""
    for spelling, usual in _OTHER_SPELLINGS:
        stem = re.sub(spelling, usual, stem)
    if stem in _IRREGULAR_LEXEMES:
        return _IRREGULAR_LEXEMES[stem]
    return _vowel_stem_lexeme(stem) if stem[-1] in "aAiIuUfFxXeEoO" else _consonant_stem_lexeme(stem)


def _vowel_stem_lexeme(stem: str) -> _Lexeme:
    """Return the lexeme of a stem that ends in a vowel."""
    base = stem[:-1]
    if stem.endswith("strI"):
        return _simple_lexeme(
            stem, _Paradigm("strI", _F, feminine_affix=True, prefix=stem[:-4]), _feminine(stem)
        )
    if re.search("^[^aAiIuUfeEoO]+[IU]$|(SrI|DI|hrI|BI|BU|BrU)$", stem):
        return _simple_lexeme(stem, *_root_noun(stem))
    if stem.endswith(("A", "I")):
        also = {"f nom sg": f"{stem}H"} if re.search("(lakzmI|tantrI|tarI|[pdDj]A)$", stem) else {}
        return _simple_lexeme(stem, _Paradigm(stem, _F, feminine_affix=True, also=also))
    if stem.endswith("U"):
        return _simple_lexeme(stem, _Paradigm(stem, _MF))
    if stem.endswith("f"):
        return _simple_lexeme(stem, *_r_stem_paradigms(stem))
    if re.search(_FEMININE_IN_I, stem):
        return _simple_lexeme(stem, _Paradigm(stem), _feminine(f"{base}I"))
    if re.search("(guru|laGu|sADu|bahu|mfdu|tanu|pfTu|uru|svAdu|pawu|aRu|fju|cAru|viBu|praBu)$", stem):
        return _simple_lexeme(stem, _Paradigm(stem), _feminine(f"{base}vI"))
    return _simple_lexeme(stem, _Paradigm(stem, GENDERS if stem[-1] in "aiu" else _MF))


def _root_noun(stem: str) -> tuple[_Paradigm, ...]:
    """Return the paradigms of a root noun in ī or ū, which has iy or uv before a vowel: śriyam, bhuvā."""
    split = stem[:-1] + ("iy" if stem[-1] == "I" else "uv")
    endings = {"dat sg": "E", "abl sg": "AH", "gen sg": "AH", "loc sg": "Am"}
    also = {f"f {cell}": split + ending for cell, ending in endings.items()}
    given = {f"{gender} voc sg": f"{stem}H" for gender in "mf"}
    graded = _Paradigm(
        stem, _MF, strong=split, weak=split, also=also | {"f gen pl": _genitive_plural(stem)}, given=given
    )
    # A longer stem may only look like a compound of such a noun, as oṣadhī does.
    return (graded,) if re.fullmatch("[^aAiIuUfeEoO]+.", stem) else (graded, _feminine(stem))


def _genitive_plural(stem: str) -> str:
    """Return a root noun's genitive plural in -nām: śrīṇām, dhīnām."""
    return stem + ("RAm" if stem[-2] == "r" else "nAm")


def _r_stem_paradigms(stem: str) -> tuple[_Paradigm, ...]:
    """Return the paradigms of a stem in ṛ. The vocative is given in r, which its visarga stands for."""
    vocative = f"{stem[:-1]}ar"
    if kin := re.search("(?<!jA)(mAtf|duhitf|svasf|nanAndf)$", stem):
        feminine = _Paradigm(
            kin[0], _F, prefix=stem[: kin.start()], given={"f voc sg": vocative[kin.start() :]}
        )
        return (
            (feminine,)
            if kin[0] != "mAtf" or not kin.start()
            else (feminine, *_agent_noun_paradigms(stem, vocative))
        )
    if re.search("(pitf|BrAtf|jAmAtf|devf|^nf)$", stem):
        return (_Paradigm(stem, _M, given={"m voc sg": vocative}),)
    return _agent_noun_paradigms(stem, vocative)


def _agent_noun_paradigms(stem: str, vocative: str) -> tuple[_Paradigm, ...]:
    """Return the paradigms of an agent noun in ṛ, with its feminine in rī."""
    return _Paradigm(stem, _MN, strong=f"{stem[:-1]}Ar", given={"m voc sg": vocative}), _feminine(
        f"{stem[:-1]}rI"
    )


def _graded_paradigms(
    stem: str, strong: str, weak: str, nominative: str, *, middle: str = ""
) -> tuple[_Paradigm, ...]:
    """Return the paradigms of a stem with strong and weak grades, with its feminine in ī."""
    given = {"m nom sg": nominative, "m voc sg": re.sub("An$", "an", nominative)}
    given |= {"n nom pl": f"{strong}i"}
    return _Paradigm(stem, _MN, strong, middle, weak, given), _feminine(f"{weak}I")


def _consonant_stem_lexeme(stem: str) -> _Lexeme:
    """Return the lexeme of a stem that ends in a consonant."""
    base = stem[:-2]
    if stem.endswith("mahat"):
        return _Lexeme(_graded_paradigms(stem, f"{base}Ant", stem, f"{base}An"), (f"{base}A", stem))
    if re.search("[aAiIuUfeEoO].*at$", stem):
        possessive = _graded_paradigms(stem, f"{base}ant", stem, f"{base}An")
        participle = (*_graded_paradigms(stem, f"{base}ant", stem, f"{base}an"), _feminine(f"{base}antI"))
        if re.search(
            "(Bavat|DAvat|jIvat|[rm]uvat|kurvat|[nR]vat|sravat|dravat|vamat|Bramat|namat|krAmat)$", stem
        ):
            return _simple_lexeme(stem, *possessive, *participle)
        if re.search("([mv]|^k?iy)at$", stem):
            return _simple_lexeme(stem, *possessive)
        if re.search(
            "(jagat|dadat|daDat|jAgrat|biBrat|jakzat|SAsat|[MA]Sat|vehat|vAGat)$", stem
        ):  # no strong grade
            return _simple_lexeme(stem, _Paradigm(stem), _feminine(f"{stem}I"))
        return _simple_lexeme(stem, *participle)
    if re.search("([Ie]|BU|jyA)yas$", stem):
        return _Lexeme(_graded_paradigms(stem, f"{base}AMs", stem, f"{base}An"), (f"{base}aH",))
    if re.search("(vid|[ifIU]|Sru|mIQ|dAS|sAh|gan)vas$", stem):
        weak = re.sub("i?v$", "", base).replace("Sru", "Sruv")
        weak = re.sub("f$", "r", re.sub("I$", "y", re.sub("U$", "Uv", re.sub("gan$", "gm", weak))))
        return _Lexeme(
            _graded_paradigms(stem, f"{base}AMs", f"{weak}uz", f"{base}An", middle=f"{base}at"),
            (f"{base}at",),
        )
    if direction := re.fullmatch(
        "(.+[aA])Yc|(pratya|samya|nya|anva|vizva|uda|tirya|saDrya|prA|parA|arvA|avA|apA)c", stem
    ):
        return _direction_word_lexeme(direction[1] or direction[2])
    if re.search("[iu]s$", stem):
        plural = {"n nom pl": f"{base}{stem[-2].upper()}Mzi"}
        vowel_stem = f"{stem[:-1]}z"
        return _Lexeme(
            (_Paradigm(stem, strong=vowel_stem, weak=vowel_stem, given=plural),), (f"{stem[:-1]}H",)
        )
    if re.search("(paT|maT)in$|^fBukzin$", stem) and not stem.endswith("ramaTin"):
        cut = 0 if stem == "fBukzin" else len(stem) - 5
        return _Lexeme((_Paradigm(stem[cut:], _M, prefix=stem[:cut]),), (stem[:-1],))
    if re.search("(?<!plI)(?<!^ma)han$", stem):
        strong = base + ("aR" if re.search("[rzf][aAiIuUkKgGpPbBmyv]*han$", stem) else "an")
        weak = f"{stem[:-3]}Gn"
        return _Lexeme((_Paradigm(stem, _MN, strong=strong, weak=weak), _feminine(f"{weak}I")), (stem[:-1],))
    if stem.endswith(("an", "in")):
        return _Lexeme((_Paradigm(stem),), (stem[:-1],))
    for ending, middle in _PAUSAL.items():
        if stem.endswith(ending):
            paused = stem.removesuffix(ending) + middle
            return _Lexeme((_Paradigm(stem, middle=paused),), (paused,))
    if re.search("(^|^a|dvi|catuz|tri|eka)pad$", stem):
        return _Lexeme(
            (_Paradigm(stem), _Paradigm(stem, _M, strong=f"{base}Ad", middle=f"{base}Ad")), (stem,)
        )
    return _Lexeme((_Paradigm(stem),), (f"{stem[:-1]}H" if stem.endswith("s") else stem,))


# Roots whose last letter, or whose vowel, changes in its own way before a consonant.
_PAUSAL = {
    "diS": "dik",
    "dfS": "dfk",
    "spfS": "spfk",
    "rAj": "rAw",
    "yaj": "yaw",
    "vah": "vAw",
    "duh": "Duk",
    "druh": "Druk",
    "dah": "Dak",
    "buD": "But",
    "uzRih": "uzRik",
    "gir": "gIr",
    "pur": "pUr",
    "Dur": "DUr",
}


def _direction_word_lexeme(start: str) -> _Lexeme:
    """Return the lexeme of a word of direction in -añc: pratyaṅ, pratyañcam, pratīcā, pratyagbhiḥ."""
    weak = {"uda": "udIc", "tirya": "tiraSc"}.get(start) or re.sub(
        "va$", "U", re.sub("ya$", "I", start)
    ) + "c"
    return _Lexeme(_graded_paradigms(f"{start}c", f"{start}Yc", weak, f"{start}N"), (f"{start}k",))


# Case forms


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
    lexeme = _lexeme_of(stem)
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
    return {word: describe_parses(parses) for word, parses in parses_of_stem(stem).items()}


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


def _decline_paradigm(paradigm: _Paradigm) -> Iterator[CaseForm]:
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


def _stem_grade(paradigm: _Paradigm, gender: str, case: str, number: str) -> str:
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
