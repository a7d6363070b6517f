"""How two consonants grow alike where they meet (8.4)."""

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
    NASAL,
    NASAL_YAN,
    NULL,
    PALATAL,
    RETROFLEX,
    SA,
    SEMIVOWEL,
    STOP,
    VARGA,
    VOICED_ASPIRATE,
    VOICED_STOP,
    VOWEL,
    YAN,
    Letter,
    is_am,
    letter,
)

_N = letter("n")
_SHA = letter("S")
_SSA = letter("z")


def _is_tu(sound: Letter) -> int:
    """Whether the sound is in tU, the dental stops and n."""
    return sound.is_in(DENTAL) and sound.is_in(VARGA)


@rule("8.4.44", "śāt")
def dental_stays_after_s(at: Junction) -> Junction | None:
    """A dental stop or n stays after ś."""
    return at.settle() if at.x.is_at(PALATAL, 5) and _is_tu(at.y) else None


@rule("8.4.40", "stoḥ ścunā ścuḥ")
def scutva(at: Junction) -> Junction | None:
    """A dental or s beside a palatal or ś becomes palatal. This is the paper's example."""
    if at.x.is_in(PALATAL) and not at.x.is_at(PALATAL, 5) and at.y.is_in(DENTAL):
        return at.with_y(at.y.moved(DENTAL, to=PALATAL))
    if at.x.is_in(DENTAL) and at.y.is_in(PALATAL):
        return at.with_ending_moved(DENTAL, PALATAL)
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
    """A dental or s beside a retroflex or ṣ becomes retroflex, except as 8.4.42 and 8.4.43 say."""
    if at.x.is_in(RETROFLEX) and at.y.is_in(DENTAL) and not dental_stays_after_retroflex.change(at):
        return at.with_y(at.y.moved(DENTAL, to=RETROFLEX))
    if at.x.is_in(DENTAL) and at.y.is_in(RETROFLEX) and not dental_stays_before_s.change(at):
        return at.with_ending_moved(DENTAL, RETROFLEX)
    return None


@rule("8.4.45", "yaro 'nunāsike 'nunāsiko vā", optional=True)
def stop_to_nasal(at: Junction) -> Junction | None:
    """A final stop may become its nasal before a nasal."""
    return at.with_x(at.x.moved(STOP, to=NASAL)) if at.y.is_in(NASAL) and at.x.is_in(STOP) else None


@rule("8.4.45", "yaro 'nunāsike 'nunāsiko vā")
def stop_to_nasal_before_affix(at: Junction) -> Junction | None:
    """By a vārttika, a final stop always becomes its nasal before the affixes maya and mātra."""
    return stop_to_nasal.change(at) if Trait.MAYA in at.second else None


@rule("8.4.47", "anaci ca", optional=True, inside=True)
def doubled_before_semivowel(at: Junction) -> Junction | None:
    """A stop after a vowel may be doubled before the semivowel that the junction has made."""
    if at.x.is_in(YAN) and not at.shared and at.u.is_in(STOP) and letter(at.left[-3:-2]).is_in(VOWEL):
        return at.with_ux(at.u, at.u, at.x)
    return None


def _plain_first_half(at: Junction, category: int, plain: int) -> Junction | None:
    """Return the junction with the first half of a doubled stop of `category` moved to `plain`, or None."""
    if not (at.u.is_in(category) and at.x.is_in(YAN) and not at.u.is_in(plain)):
        return None
    if letter(at.left[-3:-2]) is not at.u:
        return None
    return at.with_letters(at.left[:-3] + at.u.moved(STOP, to=plain).symbol + at.left[-2:], at.right)


@rule("8.4.53", "jhalāṃ jaś jhaśi", inside=True)
def voiced_half_plain(at: Junction) -> Junction | None:
    """The first half of a doubled voiced aspirate loses its aspiration."""
    return _plain_first_half(at, VOICED_STOP, JAS)


@rule("8.4.55", "khari ca", inside=True)
def voiceless_half_plain(at: Junction) -> Junction | None:
    """The first half of a doubled voiceless aspirate loses its aspiration."""
    return _plain_first_half(at, KHAY, CAY)


@rule("8.4.61", "udaḥ sthāstambhoḥ pūrvasya")
def s_lost_after_ud(at: Junction) -> Junction | None:
    """After ud, sthā and stambh lose their s."""
    if Trait.UD in at.first and Trait.STHA in at.second and at.y.is_in(SA):
        return at.with_letters(at.left, at.right[1:])
    return None


@rule("8.4.55", "khari ca")
def devoiced(at: Junction) -> Junction | None:
    """A stop becomes voiceless and unaspirated before a voiceless consonant."""
    if at.y.is_in(KHAR) and at.x.is_in(STOP) and not at.x.is_in(CAY):
        return at.with_ending_moved(STOP, CAY)
    return None


@rule("8.4.56", "vāvasāne", optional=True)
def devoiced_in_pause(at: Junction) -> Junction | None:
    """A stop may become voiceless and unaspirated before a pause."""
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
    """Inside a word, so before an affix, an anusvāra always becomes the nasal of the next sound's class."""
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
    return at.with_y(letter("C")) if at.y is _SHA and at.x.is_in(STOP) and is_am(at.w) else None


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
