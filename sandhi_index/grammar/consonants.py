"""Consonant sandhi: what a word's last consonant becomes (8.2), nasals (8.3) and assimilation (8.4)."""

from sandhi_index.grammar.junction import Junction, rule
from sandhi_index.grammar.lexicon import Trait
from sandhi_index.grammar.schema import (
    ANUSVARA,
    CAY,
    CONSONANT,
    DENTAL,
    HA,
    JAS,
    KHAR,
    KHAY,
    LONG_AK,
    LONG_AN,
    MA,
    NASAL,
    NASAL_YAN,
    NULL,
    PALATAL,
    RETROFLEX,
    SA,
    SEMIVOWEL,
    SHORT_AK,
    SIBILANT,
    STOP,
    VARGA,
    VELAR,
    VOICED_ASPIRATE,
    VOICED_STOP,
    VOWEL,
    YAN,
    Letter,
    letter,
)

_N = letter("n")
_SHA = letter("S")
_SSA = letter("z")
_ANUSVARA = letter("M")
_RU = letter("#")


def _is_am(sound: Letter) -> int:
    return sound.is_in(VOWEL) or sound.is_in(SEMIVOWEL) or sound.is_in(NASAL) or sound.is_in(HA)


def _is_tu(sound: Letter) -> int:
    return sound.is_in(DENTAL) and sound.is_in(VARGA)


def _with_ending_moved(at: Junction, source: int, target: int) -> Junction:
    """Move x, and u with it if u is of the same category: a change spreads back through an augment."""
    x = at.x.moved(source, to=target)
    return at.with_ux(at.u.moved(source, to=target), x) if at.u.is_in(source) else at.with_x(x)


@rule("8.2.36", "vraścabhrasjasṛjamṛjayajarājabhrājacchaśāṃ ṣaḥ")
def root_final_to_s(at: Junction) -> Junction | None:
    """The last letter of rāj, viś and the like becomes ṣ."""
    return at.with_x(_SSA) if Trait.TAKES_S in at.first else None


@rule("8.2.62", "kvinpratyayasya kuḥ")
def root_final_to_k(at: Junction) -> Junction | None:
    """That of diś, dṛś and spṛś becomes a velar."""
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
    """Any other final h becomes ḍh."""
    return at.with_x(letter("Q")) if at.x.is_in(HA) else None


@rule("8.2.30", "coḥ kuḥ")
def palatal_to_velar(at: Junction) -> Junction | None:
    """A final palatal stop becomes velar."""
    return _with_ending_moved(at, PALATAL, VELAR) if at.x.is_at(STOP, 1) and at.u is not _SHA else None


@rule("8.2.39", "jhalāṃ jaśo 'nte")
def final_voiced(at: Junction) -> Junction | None:
    """A final stop becomes voiced and plain, and ṣ becomes ḍ."""
    if at.x.is_in(STOP) and not at.x.is_in(JAS):
        return at.with_x(at.x.moved(STOP, to=JAS))
    return at.with_x(letter("q")) if at.x is _SSA else None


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
        and _is_am(at.w)
        and Trait.PRASAN not in at.first
    ):
        return at.with_x(_ANUSVARA, _RU).citing("8.3.4")
    return None


@rule("8.3.2", "atrānunāsikaḥ pūrvasya tu vā", optional=True)
def nasal_vowel_before_ru(at: Junction) -> Junction | None:
    """The vowel before that ru may be nasal instead."""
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
    """Also between n and s."""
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


@rule("8.4.44", "śāt")
def dental_stays_after_s(at: Junction) -> Junction | None:
    """A dental stop or n stays after ś."""
    return at.settle() if at.x.is_at(PALATAL, 5) and _is_tu(at.y) else None


@rule("8.4.40", "stoḥ ścunā ścuḥ")
def scutva(at: Junction) -> Junction | None:
    """The paper's example: a dental or s beside a palatal or ś becomes palatal."""
    if at.x.is_in(PALATAL) and not at.x.is_at(PALATAL, 5) and at.y.is_in(DENTAL):
        return at.with_y(at.y.moved(DENTAL, to=PALATAL))
    if at.x.is_in(DENTAL) and at.y.is_in(PALATAL):
        return _with_ending_moved(at, DENTAL, PALATAL)
    return None


@rule("8.4.42", "na padāntāṭ ṭor anām")
def dental_stays_after_retroflex(at: Junction) -> Junction | None:
    """A dental stays after a word's final retroflex stop, except in nām, navati and nagarī."""
    if at.x.is_at(VARGA, 2) and at.y.is_in(DENTAL) and Trait.NAM not in at.second:
        return at
    return None


@rule("8.4.43", "toḥ ṣi")
def dental_stays_before_s(at: Junction) -> Junction | None:
    """A dental stop or n stays before ṣ."""
    return at if at.y is _SSA and _is_tu(at.x) else None


@rule("8.4.41", "ṣṭunā ṣṭuḥ")
def stutva(at: Junction) -> Junction | None:
    """Elsewhere a dental or s beside a retroflex or ṣ becomes retroflex."""
    if at.x.is_in(RETROFLEX) and at.y.is_in(DENTAL) and not dental_stays_after_retroflex.change(at):
        return at.with_y(at.y.moved(DENTAL, to=RETROFLEX))
    if at.x.is_in(DENTAL) and at.y.is_in(RETROFLEX) and not dental_stays_before_s.change(at):
        return _with_ending_moved(at, DENTAL, RETROFLEX)
    return None


@rule("8.4.45", "yaro 'nunāsike 'nunāsiko vā", optional=True)
def stop_to_nasal(at: Junction) -> Junction | None:
    """A final stop may become its nasal before a nasal."""
    return at.with_x(at.x.moved(STOP, to=NASAL)) if at.y.is_in(NASAL) and at.x.is_in(STOP) else None


@rule("8.4.45", "yaro 'nunāsike 'nunāsiko vā")
def stop_to_nasal_before_affix(at: Junction) -> Junction | None:
    """By a vārttika, it always does before the affixes maya and mātra."""
    return stop_to_nasal.change(at) if Trait.MAYA in at.second else None


@rule("8.4.47", "anaci ca", optional=True, inside=True)
def doubled_before_semivowel(at: Junction) -> Junction | None:
    """A stop after a vowel may be doubled before the semivowel that the junction has made."""
    if at.x.is_in(YAN) and not at.shared and at.u.is_in(STOP) and letter(at.left[-3:-2]).is_in(VOWEL):
        return at.with_ux(at.u, at.u, at.x)
    return None


def _plain_first_half(at: Junction, category: int, plain: int) -> Junction | None:
    if not (at.u.is_in(category) and at.x.is_in(YAN) and not at.u.is_in(plain)):
        return None
    if letter(at.left[-3:-2]) is not at.u:
        return None
    return at.with_letters(at.left[:-3] + at.u.moved(STOP, to=plain).symbol + at.left[-2:], at.right)


@rule("8.4.53", "jhalāṃ jaś jhaśi", inside=True)
def voiced_half_plain(at: Junction) -> Junction | None:
    """The first half of a doubled voiced aspirate loses its breath."""
    return _plain_first_half(at, VOICED_STOP, JAS)


@rule("8.4.55", "khari ca", inside=True)
def voiceless_half_plain(at: Junction) -> Junction | None:
    """So does that of a voiceless one."""
    return _plain_first_half(at, KHAY, CAY)


@rule("8.4.61", "udaḥ sthāstambhoḥ pūrvasya")
def s_lost_after_ud(at: Junction) -> Junction | None:
    """After ud, sthā and stambh lose their s."""
    if Trait.UD in at.first and Trait.STHA in at.second and at.y.is_in(SA):
        return at.with_letters(at.left, at.right[1:])
    return None


@rule("8.4.55", "khari ca")
def devoiced(at: Junction) -> Junction | None:
    """A stop becomes voiceless and plain before a voiceless consonant."""
    if at.y.is_in(KHAR) and at.x.is_in(STOP) and not at.x.is_in(CAY):
        return _with_ending_moved(at, STOP, CAY)
    return None


@rule("8.4.56", "vāvasāne", optional=True)
def devoiced_in_pause(at: Junction) -> Junction | None:
    """It may before a pause."""
    return at.with_x(at.x.moved(STOP, to=CAY)) if at.y is NULL and at.x.is_in(STOP) else None


@rule("8.4.59", "vā padāntasya", optional=True)
def final_anusvara_assimilated(at: Junction) -> Junction | None:
    """A final anusvāra may become the nasal of the next stop's class, or a nasal y, v or l."""
    if not at.x.is_in(ANUSVARA):
        return None
    if at.y.is_in(VARGA):
        return at.with_x(at.y.moved(VARGA, to=NASAL))
    if at.y.is_in(YAN) and not at.y.is_at(YAN, 2):
        return at.with_x(at.y.moved(YAN, to=NASAL_YAN))
    return None


@rule("8.4.58", "anusvārasya yayi parasavarṇaḥ")
def inner_anusvara_assimilated(at: Junction) -> Junction | None:
    """Inside a word it always does."""
    return final_anusvara_assimilated.change(at) if Trait.AFFIX in at.second else None


@rule("8.4.60", "tor li")
def dental_to_l(at: Junction) -> Junction | None:
    """A dental stop becomes l before l, and n a nasal l."""
    if at.y.is_at(YAN, 3) and _is_tu(at.x):
        return at.with_x(at.x.moved(VARGA, to=NASAL_YAN if at.x is _N else YAN))
    return None


@rule("8.4.62", "jhayo ho 'nyatarasyām", optional=True)
def h_to_aspirate(at: Junction) -> Junction | None:
    """After a stop, h may become that stop's voiced aspirate."""
    return at.with_y(at.x.moved(STOP, to=VOICED_ASPIRATE)) if at.y.is_in(HA) and at.x.is_in(STOP) else None


@rule("8.4.63", "śaś cho 'ṭi", optional=True)
def s_to_ch(at: Junction) -> Junction | None:
    """After a stop, ś may become ch before a vowel, a semivowel or, by a vārttika, a nasal."""
    return at.with_y(letter("C")) if at.y is _SHA and at.x.is_in(STOP) and _is_am(at.w) else None


@rule("8.4.65", "jharo jhari savarṇe", optional=True)
def stop_lost_before_like(at: Junction) -> Junction | None:
    """After a consonant, a stop may be lost before a stop of its own class."""
    if (
        at.x.is_in(STOP)
        and at.y.is_in(STOP)
        and (at.u.is_in(CONSONANT) or at.u.is_in(SEMIVOWEL))
        and at.x.part2(STOP) == at.y.part2(STOP)
    ):
        return at.with_x()
    return None
