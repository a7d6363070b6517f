"""Final nasals, and the stops that come between a consonant and a sibilant (8.3)."""

from sandhi_index.grammar.junction import Junction, rule
from sandhi_index.grammar.lexicon import Trait
from sandhi_index.grammar.schema import (
    ANUSVARA,
    CAY,
    CONSONANT,
    DENTAL,
    JAS,
    KHAY,
    LONG_AK,
    LONG_AN,
    MA,
    NASAL,
    PALATAL,
    RETROFLEX,
    SA,
    SEMIVOWEL,
    SHORT_AK,
    SIBILANT,
    VOICED_ASPIRATE,
    VOWEL,
    is_am,
    letter,
)

_N = letter("n")
_SHA = letter("S")
_ANUSVARA = letter("M")
_RU = letter("#")


@rule("8.3.24", "naś cāpadāntasya jhali")
def inner_nasal_to_anusvara(at: Junction) -> Junction | None:
    """Inside a word, so before an affix, n and m become anusvāra before a stop or a sibilant."""
    if Trait.AFFIX in at.second and (at.x is _N or at.x.is_in(MA)):
        return at.with_x(_ANUSVARA)
    return None


@rule("8.3.7", "naś chavy apraśān")
def n_to_ru(at: Junction) -> Junction | None:
    """n becomes ru, with an anusvāra (8.3.4), before c, ṭ, t or their aspirates and a sonorous sound."""
    if (
        at.x is _N
        and at.y.is_in(KHAY)
        and (at.y.is_in(PALATAL) or at.y.is_in(RETROFLEX) or at.y.is_in(DENTAL))
        and is_am(at.w)
        and Trait.PRASAN not in at.first
    ):
        return at.with_x(_ANUSVARA, _RU).citing("8.3.4")
    return None


@rule("8.3.2", "atrānunāsikaḥ pūrvasya tu vā", optional=True)
def nasal_vowel_before_ru(at: Junction) -> Junction | None:
    """Before the ru that replaces n, the vowel may be nasal instead of taking an anusvāra."""
    if at.x is _RU and at.u.is_in(ANUSVARA):
        return at.with_letters(f"{at.left[:-2]}~#", at.right)
    return None


@rule("8.3.9", "dīrghād aṭi samānapāde", vedic=True)
def n_to_ru_before_vowel(at: Junction) -> Junction | None:
    """In the Veda ān becomes ām̐ before a vowel, and īn and ūn become īm̐r and ūm̐r."""
    if at.x is _N and at.u.is_in(LONG_AK) and at.y.is_in(VOWEL):
        return at.with_letters(at.left[:-1] + ("~" if at.u.is_at(LONG_AN, 2) else "~r"), at.right).settle()
    return None


@rule("8.3.25", "mo rāji samaḥ kvau")
def m_stays(at: Junction) -> Junction | None:
    """sam keeps its m before rāj."""
    return at.settle() if Trait.SAM in at.first and Trait.RAJ in at.second and at.x.is_in(MA) else None


@rule("8.3.23", "mo 'nusvāraḥ")
def m_to_anusvara(at: Junction) -> Junction | None:
    """A final m becomes anusvāra before a consonant."""
    if at.x.is_in(MA) and (at.y.is_in(CONSONANT) or at.y.is_in(SEMIVOWEL)):
        return at.with_x(at.x.moved(MA, to=ANUSVARA))
    return None


@rule("8.3.28", "ṅṇoḥ kukṭuk śari", optional=True)
def stop_after_nasal(at: Junction) -> Junction | None:
    """ṅ may take k, and ṇ may take ṭ, before a sibilant."""
    if at.y.is_in(SIBILANT) and (at.x.is_at(NASAL, 0) or at.x.is_at(NASAL, 2)):
        return at.with_x(at.x, at.x.moved(NASAL, to=CAY))
    return None


@rule("8.3.29", "ḍaḥ si dhuṭ", optional=True)
def dh_after_d(at: Junction) -> Junction | None:
    """dh may come between ḍ and s."""
    return at.with_x(at.x, letter("D")) if at.y.is_in(SA) and at.x.is_at(JAS, 2) else None


@rule("8.3.30", "naś ca", optional=True)
def dh_after_n(at: Junction) -> Junction | None:
    """dh may come between n and s."""
    return at.with_x(at.x, at.x.moved(NASAL, to=VOICED_ASPIRATE)) if at.x is _N and at.y.is_in(SA) else None


@rule("8.3.31", "śi tuk", optional=True)
def t_after_n(at: Junction) -> Junction | None:
    """n may take t before ś."""
    return at.with_x(at.x, at.x.moved(NASAL, to=CAY)) if at.x is _N and at.y is _SHA else None


@rule("8.3.32", "ṅamo hrasvād aci ṅamuṇ nityam")
def nasal_doubled(at: Junction) -> Junction | None:
    """After a short vowel, ṅ, ṇ and n are doubled before a vowel."""
    if (
        at.x.is_in(NASAL)
        and at.y.is_in(VOWEL)
        and at.u.is_in(SHORT_AK)
        and not (at.x.is_in(MA) or at.x.is_in(PALATAL))
    ):
        return at.with_x(at.x, at.x)
    return None
