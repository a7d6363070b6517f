"""The sandhi of final s and r, which a pause turns to visarga."""

from sandhi_index.grammar.junction import Junction, rule
from sandhi_index.grammar.lexicon import Trait
from sandhi_index.grammar.schema import (
    A_VARNA,
    ANUSVARA,
    CONSONANT,
    GUNA,
    JIHVAMULIYA,
    KHAR,
    KHAY,
    LABIAL,
    LONG_AN,
    NULL,
    RU,
    SA,
    SEMIVOWEL,
    SHORT_A,
    SHORT_AN,
    SHORT_IK,
    SIBILANT,
    UPADHMANIYA,
    VELAR,
    VISARGA,
    VOICED,
    VOWEL,
    YAN,
    Letter,
    letter,
)

_R = letter("r")
_SSA = letter("z")


def underlying(at: Junction) -> list[Junction]:
    """Return the junction with a final visarga traced back to s or r, or both if spelling can't tell."""
    if at.x.is_in(VISARGA):
        with_s = at.with_x(at.x.moved(VISARGA, to=SA))
        if Trait.ALWAYS_R in at.first:
            return [at.with_x(_R)]
        if Trait.SOMETIMES_R in at.first or Trait.AHAR in at.first:
            return [with_s, at.with_x(_R)]
        return [with_s]
    return [at]


def _is_r(sound: Letter) -> int:
    """Whether the sound is r, or the ru that stands for a final s."""
    return sound.is_in(RU) or sound.is_at(YAN, 2)


def _is_has(sound: Letter) -> int:
    """Whether the sound is in the pratyāhāra haŚ, the voiced consonants."""
    return sound.is_in(VOICED) or sound.is_in(SEMIVOWEL)


def _is_hal(sound: Letter) -> int:
    """Whether the sound is in the pratyāhāra haL, the consonants."""
    return sound.is_in(CONSONANT) or sound.is_in(SEMIVOWEL)


def _before_ku_pu(at: Junction) -> int:
    """Whether x is a visarga before a velar (kU) or a labial (pU) that no sibilant follows."""
    return at.x.is_in(VISARGA) and (at.y.is_in(VELAR) or at.y.is_in(LABIAL)) and not at.w.is_in(SIBILANT)


def _as_s(at: Junction) -> Junction:
    """Return the junction with s for its visarga."""
    return at.with_x(at.x.moved(VISARGA, to=SA))


def _as_o(at: Junction) -> Junction:
    """Return the junction with o for its a and ru: the ru becomes u, and merges with the a (6.1.87)."""
    return at.with_ux(letter("u").moved(SHORT_IK, to=GUNA)).citing("6.1.87")


@rule("6.1.132", "etattadoḥ sulopo 'kor anañsamāse hali")
def sah_loses_s(at: Junction) -> Junction | None:
    """saḥ and eṣaḥ lose their s before a consonant."""
    return at.with_x().settle() if Trait.SAH in at.first and at.x.is_in(SA) and _is_hal(at.y) else None


@rule("8.2.66", "sasajuṣo ruḥ")
def s_to_ru(at: Junction) -> Junction | None:
    """A final s becomes ru."""
    return at.with_x(at.x.moved(SA, to=RU)) if at.x.is_in(SA) else None


@rule("8.2.68", "ahan")
def ahar_to_ru(at: Junction) -> Junction | None:
    """The r of ahar is ru before rātra and rūpa."""
    if Trait.AHAR in at.first and at.x is _R and at.y is _R:
        return at.with_x(letter("#"))
    return None


@rule("6.1.113", "ato ror aplutād aplute")
def ru_to_u_before_a(at: Junction) -> Junction | None:
    """Between two short a, ru becomes u, which merges with the first into o."""
    return _as_o(at) if at.x.is_in(RU) and at.u.is_in(SHORT_A) and at.y.is_in(SHORT_A) else None


@rule("6.1.114", "haśi ca")
def ru_to_u_before_voiced(at: Junction) -> Junction | None:
    """Between short a and a voiced consonant, ru becomes u, which merges with the a into o."""
    return _as_o(at).settle() if at.x.is_in(RU) and at.u.is_in(SHORT_A) and _is_has(at.y) else None


@rule("8.3.17", "bhobhagoaghoapūrvasya yo 'śi")
def ru_to_y(at: Junction) -> Junction | None:
    """After a, ā or bho, ru becomes y before a voiced sound."""
    if (
        at.x.is_in(RU)
        and (at.u.is_in(A_VARNA) or Trait.BHOH in at.first)
        and (at.y.is_in(VOWEL) or _is_has(at.y))
    ):
        return at.with_x(at.x.moved(RU, to=YAN))
    return None


@rule("8.3.14", "ro ri")
def r_lost_before_r(at: Junction) -> Junction | None:
    """r is lost before r, and a, i or u before it is lengthened (6.3.111)."""
    if not (at.y is _R and _is_r(at.x)):
        return None
    if at.u.is_in(SHORT_AN):
        return at.with_ux(at.u.moved(SHORT_AN, to=LONG_AN)).settle().citing("6.3.111")
    return at.with_x().settle()


@rule("8.3.15", "kharavasānayor visarjanīyaḥ")
def r_to_visarga(at: Junction) -> Junction | None:
    """r becomes visarga before a voiceless consonant or a pause."""
    if _is_r(at.x) and (at.y.is_in(KHAR) or at.y is NULL):
        return at.with_x(letter("H"))
    return None


@rule("8.3.19", "lopaḥ śākalyasya", optional=True)
def glide_lost(at: Junction) -> Junction | None:
    """A final y or v after a or ā may be lost before a vowel. The hiatus then stays."""
    if at.y.is_in(VOWEL) and (at.x.is_at(YAN, 0) or at.x.is_at(YAN, 1)) and at.u.is_in(A_VARNA):
        return at.with_x().settle()
    return None


@rule("8.3.20", "oto gārgyasya")
def y_lost_after_o(at: Junction) -> Junction | None:
    """After the o of bho, a final y is always lost before a vowel."""
    if Trait.BHOH in at.first and at.x.is_at(YAN, 0) and at.y.is_in(VOWEL):
        return at.with_x().settle()
    return None


@rule("8.3.22", "hali sarveṣām")
def y_lost_before_consonant(at: Junction) -> Junction | None:
    """After a, ā or bho, a final y is always lost before a consonant."""
    if at.x.is_at(YAN, 0) and _is_hal(at.y) and (at.u.is_in(A_VARNA) or Trait.BHOH in at.first):
        return at.with_x().settle()
    return None


@rule("8.3.35", "śarpare visarjanīyaḥ")
def visarga_stays(at: Junction) -> Junction | None:
    """Visarga stays before a voiceless stop that a sibilant follows."""
    return at.settle() if at.x.is_in(VISARGA) and at.y.is_in(KHAY) and at.w.is_in(SIBILANT) else None


@rule("8.3.36", "vā śari", optional=True)
def visarga_lost(at: Junction) -> Junction | None:
    """By a vārttika, visarga may be lost before a sibilant that a voiceless consonant follows."""
    if at.x.is_in(VISARGA) and at.y.is_in(SIBILANT) and at.w.is_in(KHAR):
        return at.with_x().settle()
    return None


@rule("8.3.36", "vā śari", optional=True)
def visarga_stays_before_sibilant(at: Junction) -> Junction | None:
    """Visarga may stay before a sibilant."""
    return at.settle() if at.x.is_in(VISARGA) and at.y.is_in(SIBILANT) else None


@rule("8.3.40", "namaspurasor gatyoḥ", optional=True)
def namas(at: Junction) -> Junction | None:
    """namaḥ and puraḥ, where they are preverbs, have s before k, kh, p and ph."""
    return _as_s(at).settle() if Trait.NAMAS in at.first and _before_ku_pu(at) else None


@rule("8.3.41", "idudupadhasya cāpratyayasya")
def nis(at: Junction) -> Junction | None:
    """niḥ, duḥ and others whose visarga is no ending have ṣ before k, kh, p and ph."""
    return at.with_x(_SSA).settle() if Trait.NIS in at.first and _before_ku_pu(at) else None


@rule("8.3.42", "tiraso 'nyatarasyām", optional=True)
def tiras(at: Junction) -> Junction | None:
    """tiraḥ may have s before k, kh, p and ph."""
    return _as_s(at).settle() if Trait.TIRAS in at.first and _before_ku_pu(at) else None


@rule("8.3.45", "nityaṃ samāse 'nuttarapadasthasya", optional=True)
def is_us_stem(at: Junction) -> Junction | None:
    """A stem in is or us has ṣ before k, kh, p and ph in a compound. Spelling can't show a compound."""
    return at.with_x(_SSA).settle() if Trait.IS_US_STEM in at.first and _before_ku_pu(at) else None


@rule("8.3.46", "ataḥ kṛkamikaṃsakumbhapātrakuśākarṇīṣv anavyayasya", optional=True)
def as_stem(at: Junction) -> Junction | None:
    """In a compound, aḥ has s before kāra, kāma and five others."""
    if Trait.KR_KAMI in at.second and at.u.is_in(SHORT_A) and _before_ku_pu(at):
        indeclinable = at.first & {Trait.NAMAS, Trait.TIRAS, Trait.ALWAYS_R}
        return None if indeclinable else _as_s(at).settle()
    return None


@rule("8.3.49", "chandasi vāprāmreḍitayoḥ", vedic=True)
def sibilant_before_ku_pu(at: Junction) -> Junction | None:
    """In the Veda, and in names such as vācaspati, any visarga may be s or ṣ before k, kh, p and ph."""
    if _before_ku_pu(at) and not at.u.is_in(ANUSVARA):
        return (_as_s(at) if at.u.is_in(A_VARNA) else at.with_x(_SSA)).settle()
    return None


@rule("8.3.37", "kupvoḥ ẖkaḫpau ca", optional=True)
def spirant(at: Junction) -> Junction | None:
    """Before k or kh visarga may be the jihvāmūlīya, and before p or ph the upadhmānīya."""
    if _before_ku_pu(at):
        return at.with_x(at.x.moved(VISARGA, to=JIHVAMULIYA if at.y.is_in(VELAR) else UPADHMANIYA))
    return None


@rule("8.3.34", "visarjanīyasya saḥ")
def visarga_to_s(at: Junction) -> Junction | None:
    """Visarga becomes s before a voiceless consonant other than k, kh, p and ph."""
    if at.x.is_in(VISARGA) and at.y.is_in(KHAR) and not _before_ku_pu(at):
        return _as_s(at)
    return None
