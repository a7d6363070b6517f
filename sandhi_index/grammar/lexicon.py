"""The words that particular sūtras name.

A rule sees only the letters around the junction and these traits, so two words with the same edge
letters and traits behave alike. That is what lets their forms be derived once and cached.
"""

import re
from collections.abc import Callable
from enum import Enum, auto

from sandhi_index.grammar.schema import VOWELS


class Trait(Enum):
    """A class of words that some sūtra treats specially. `FIRST_WORDS` and `SECOND_WORDS` list them."""

    # Of the first word
    GO = auto()
    PRA = auto()
    SVA = auto()
    AKSA = auto()
    A_PREVERB = auto()
    I_PREVERB = auto()
    R_PREVERB = auto()
    UD = auto()
    SAM = auto()
    BEFORE_RNA = auto()
    AN_MAN = auto()
    PARTICLE_IN_O = auto()
    LENGTHENS = auto()
    SAH = auto()
    BHOH = auto()
    ALWAYS_R = auto()
    SOMETIMES_R = auto()
    AHAR = auto()
    NAMAS = auto()
    TIRAS = auto()
    NIS = auto()
    IS_US_STEM = auto()
    PRASAN = auto()
    TAKES_S = auto()
    TAKES_K = auto()
    AGNI = auto()
    GAVI_YUDHI = auto()
    RETROFLEXING = auto()
    N_AS_ANUSVARA = auto()
    LOST_S = auto()
    # Of the second word
    INDRA = auto()
    OM = auto()
    AN_VERB = auto()
    ETI_EDHATI = auto()
    ESA = auto()
    UH = auto()
    UDHA = auto()
    IR = auto()
    RNA = auto()
    RTA = auto()
    OSTHA = auto()
    AFFIX = auto()
    MAYA = auto()
    RAJ = auto()
    NAM = auto()
    KR_KAMI = auto()
    SU_SO_STU = auto()
    STOMA = auto()
    STHIRA = auto()
    STHA = auto()
    RETROFLEXABLE = auto()

    __hash__ = object.__hash__  # faster than Enum's, and every rule tests traits


Traits = frozenset[Trait]
NO_TRAITS: Traits = frozenset()

# In these lists a hyphen stands for any letters, or none. A final visarga also stands for s and r.
FIRST_WORDS = {
    Trait.GO: "go",
    Trait.PRA: "pra",
    Trait.SVA: "sva",
    Trait.AKSA: "akza",
    Trait.A_PREVERB: "pra ava apa upa parA",
    Trait.I_PREVERB: "ni vi aBi aDi ati api pari prati anu su",
    Trait.R_PREVERB: "pra parA pari niH duH antaH",
    Trait.UD: "ud ut",
    Trait.SAM: "sam saM",
    Trait.BEFORE_RNA: "vatsara vatsatara kambala vasana daSa fRa",
    Trait.AN_MAN: "A mA",
    Trait.PARTICLE_IN_O: "o aho Aho utAho aTo uto no mo A a i u",
    Trait.LENGTHENS: "tu nu su u Ga makzu acCa aDa adya eva sma SruDi kfDi piba vidma",
    Trait.SAH: "saH ezaH",
    Trait.BHOH: "BoH BagoH aGoH",
    Trait.ALWAYS_R: "-punaH -prAtaH sanutaH dvAH",
    Trait.SOMETIMES_R: (
        "antaH svaH -BuvaHsvaH suvaH vAH uzaH UDaH avaH vaDaH "  # also forms of other words, in s
        "pitaH mAtaH -nmAtaH -BrAtaH jAmAtaH -duhitaH svasaH naptaH -DAtaH dAtaH pradAtaH pAtaH jYAtaH "
        "-kartaH -BartaH -hartaH -DartaH -BoktaH -srazwaH -drazwaH -jetaH -netaH -vettaH -CettaH -BettaH "
        "-yodDaH -bodDaH -voQaH hantaH nihantaH gantaH yantaH niyantaH SrotaH stotaH rakzitaH pAlayitaH "
        "janayitaH -hotaH -trAtaH savitaH tvazwaH nezwaH potaH jaritaH janitaH kzattaH SAstaH "
        "praSAstaH udgAtaH prastotaH pratihartaH unnetaH pratiprasTAtaH goptaH vaktaH "  # vocatives
        "akaH kaH AvaH abiBaH ajAgaH adardaH"  # verbs
    ),
    Trait.AHAR: "ahaH aharahaH pratyahaH tadahaH",
    Trait.NAMAS: "namaH puraH",
    Trait.TIRAS: "tiraH",
    Trait.NIS: "niH duH bahiH AviH catuH prAduH",
    Trait.IS_US_STEM: (
        "-sarpiH -haviH -jyotiH -barhiH -arciH -rociH -SociH -CadiH "
        "-DanuH -AyuH -cakzuH -vapuH -yajuH -januH aruH paruH dviH triH"
    ),
    Trait.PRASAN: "praSAn",
    Trait.TAKES_S: "-viS -rAj -BrAj -vrAj -yaj -sfj -mfj",
    Trait.TAKES_K: "-diS -dfS -spfS -duh -dah -druh uzRih",
    Trait.AGNI: "agni agnI",
    Trait.GAVI_YUDHI: "gavi yuDi",
    Trait.LOST_S: "sa eza -Eza -tsa -Hsa -ssa -Msa Bo",  # what is left of saḥ, eṣaḥ and bhoḥ
    # No sūtra: manuscripts end these in ṃ, which in other words would be the m of another case or gender.
    Trait.N_AS_ANUSVARA: "-smin -smiM -avAn -BagavAM -AvAn -idvAn -zmAn -zmAM -timAn -DimAn "
    "-ImAn -umAn mahAn",
}
SECOND_WORDS = {
    Trait.INDRA: "indr-",
    Trait.OM: "om- oM- oNk-",
    Trait.AN_VERB: "ehi oQ-",
    Trait.ETI_EDHATI: "et- eDat- eDant- eDit- emi ezi",
    Trait.ESA: "ez-",
    Trait.UH: "Uh-",
    Trait.UDHA: "UQ-",
    Trait.IR: "Ir-",
    Trait.RNA: "fRa- fRe- fRA-",
    Trait.RTA: "fta ftaH ftam ftA- ftO ftena ftEH ftasya",
    Trait.OSTHA: "ozW- otu-",
    Trait.AFFIX: "si syati syate syanti syante syasi syase syAmi sye taH tum tavya-",
    Trait.MAYA: "maya mayaH mayam mayI mAtra mAtram",
    Trait.RAJ: "rAj rAw rAq rAjYI rAjya-",
    Trait.NAM: "nAm navati- nagar-",
    Trait.KR_KAMI: "kAr- kar- kft- kAm- kAnt- kaMs- kumB- pAtr- kuSA-",
    Trait.SU_SO_STU: "sun- suv- sav- sut- sya- sto- stu- stO- sTA- sTi- sTa- sen- seD- siD- sic- siYc- sik- "
    "sek- sec- saj- saNg- sak- svaj- svaNg- svak- sad- sAd- sId- sann- stamB- stabD- sev- sah-",
    Trait.STOMA: "stut- stom- som-",
    Trait.STHIRA: "sTir-",
    Trait.STHA: "sTA- sTi- sTe- stamB- stabD-",
}

RETROFLEXERS = "rzfF"
TRANSPARENT = f"{VOWELS}hyvrkKgGNpPbBmM"
"""What may stand between r or ṣ and the n that it turns to ṇ (8.4.2)."""
_RETROFLEXING = re.compile(f"[{RETROFLEXERS}][{TRANSPARENT}]*(?<=[aAiIuUfFeo])$")
_RETROFLEXABLE = re.compile(f"s?[{TRANSPARENT}]*(?=n[{VOWELS}nmyv])")


class _TraitIndex:
    """The word lists of some traits, indexed by the two letters at the end that they are matched from."""

    def __init__(self, lists: dict[Trait, str], end: slice) -> None:
        self._end = end
        self._entries: dict[str, list[tuple[str, bool, Trait]]] = {}
        for trait, entries in lists.items():
            for entry in entries.split():
                letters = entry.strip("-")
                self._entries.setdefault(letters[end], []).append((letters, letters != entry, trait))

    def traits(self, word: str, matches: Callable[[str], bool]) -> set[Trait]:
        """Return the traits whose lists have the word. `holds` tests an entry that has a hyphen."""
        entries = self._entries.get(word[self._end], ())
        return {
            trait for letters, is_open, trait in entries if (matches(letters) if is_open else word == letters)
        }


_FIRST = _TraitIndex(FIRST_WORDS, slice(-2, None))
_SECOND = _TraitIndex(SECOND_WORDS, slice(2))


def traits_as_first(word: str) -> Traits:
    """Return the traits of a word that stands before a junction."""
    in_pause = f"{word[:-1]}H" if word.endswith(("s", "r")) else word
    traits = _FIRST.traits(in_pause, in_pause.endswith)
    if Trait.R_PREVERB in traits or _RETROFLEXING.search(word):
        traits.add(Trait.RETROFLEXING)
    return frozenset(traits)


def traits_as_second(word: str) -> Traits:
    """Return the traits of a word that stands after a junction."""
    traits = _SECOND.traits(word, word.startswith)
    if retroflexable_n(word) is not None:
        traits.add(Trait.RETROFLEXABLE)
    return frozenset(traits)


def retroflexable_n(word: str) -> int | None:
    """Return the index of the n that a preceding compound member could turn to ṇ, or None."""
    match = _RETROFLEXABLE.match(word)
    return match.end() if match else None
