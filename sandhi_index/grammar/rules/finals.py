"""What a word's last consonant becomes, whatever follows it (8.2)."""

from sandhi_index.grammar.junction import Junction, rule
from sandhi_index.grammar.lexicon import Trait
from sandhi_index.grammar.schema import (
    HA,
    JAS,
    PALATAL,
    STOP,
    VELAR,
    VOICED_ASPIRATE,
    letter,
)

_SHA = letter("S")
_SSA = letter("z")


@rule("8.2.36", "vraścabhrasjasṛjamṛjayajarājabhrājacchaśāṃ ṣaḥ")
def root_final_to_s(at: Junction) -> Junction | None:
    """The last letter of rāj, viś and the like becomes ṣ."""
    return at.with_x(_SSA) if Trait.TAKES_S in at.first else None


@rule("8.2.62", "kvinpratyayasya kuḥ")
def root_final_to_k(at: Junction) -> Junction | None:
    """The final ś of diś, dṛś and spṛś becomes k."""
    return at.with_x(letter("k")) if Trait.TAKES_K in at.first and at.x is _SHA else None


@rule("8.2.32", "dāder dhātor ghaḥ")
def h_to_gh(at: Junction) -> Junction | None:
    """The h of a root that starts with d becomes gh."""
    return (
        at.with_x(at.x.moved(HA, to=VOICED_ASPIRATE))
        if Trait.TAKES_K in at.first and at.x.is_in(HA)
        else None
    )


@rule("8.2.31", "ho ḍhaḥ")
def h_to_dh(at: Junction) -> Junction | None:
    """A final h that 8.2.32 has not changed becomes ḍh."""
    return at.with_x(letter("Q")) if at.x.is_in(HA) else None


@rule("8.2.30", "coḥ kuḥ")
def palatal_to_velar(at: Junction) -> Junction | None:
    """A final palatal stop becomes velar."""
    return at.with_ending_moved(PALATAL, VELAR) if at.x.is_at(STOP, 1) and at.u is not _SHA else None


@rule("8.2.39", "jhalāṃ jaśo 'nte")
def final_voiced(at: Junction) -> Junction | None:
    """A final stop becomes voiced and unaspirated, and ṣ becomes ḍ."""
    if at.x.is_in(STOP) and not at.x.is_in(JAS):
        return at.with_x(at.x.moved(STOP, to=JAS))
    return at.with_x(letter("q")) if at.x is _SSA else None
