"""Retroflexion across a compound's seam, where the first member turns s to ṣ (8.3) or n to ṇ (8.4)."""

from sandhi_index.grammar.junction import Junction, rule
from sandhi_index.grammar.lexicon import Trait, retroflexable_n
from sandhi_index.grammar.schema import A_VARNA, DENTAL, EN, RETROFLEX, SA, STOP, VOWEL, letter


def _after_vowel_but_a(at: Junction) -> int:
    """Whether x is a vowel of the pratyāhāra iṆ, which is any but a or ā."""
    return at.x.is_in(VOWEL) and not at.x.is_in(A_VARNA)


def _with_s_retroflex(at: Junction) -> Junction:
    """Return the junction with its y turned from s to ṣ, and a dental after it retroflex too (8.4.41)."""
    changed = at.with_y(at.y.moved(DENTAL, to=RETROFLEX))
    if not at.w.is_in(DENTAL):
        return changed
    right = changed.right[0] + at.w.moved(DENTAL, to=RETROFLEX).symbol + at.right[2:]
    return at.with_letters(at.left, right).citing("8.4.41")


@rule("8.3.65", "upasargāt sunotisuvatisyatistautistobhatisthāsenayasedhasicasañjasvañjām", optional=True)
def s_after_preverb(at: Junction) -> Junction | None:
    """After a preverb in i or u, the s of certain roots becomes ṣ. Spelling can't show a root."""
    if Trait.I_PREVERB in at.first and Trait.SU_SO_STU in at.second and at.y.is_in(SA):
        return _with_s_retroflex(at)
    return None


@rule("8.3.82", "agneḥ stutstomasomāḥ")
def s_after_agni(at: Junction) -> Junction | None:
    """After agni, the s of stut, stoma and soma becomes ṣ."""
    if Trait.AGNI in at.first and Trait.STOMA in at.second and at.y.is_in(SA):
        return _with_s_retroflex(at)
    return None


@rule("8.3.95", "gaviyudhibhyāṃ sthiraḥ")
def s_after_yudhi(at: Junction) -> Junction | None:
    """After gavi and yudhi, the s of sthira becomes ṣ."""
    if Trait.GAVI_YUDHI in at.first and Trait.STHIRA in at.second and at.y.is_in(SA):
        return _with_s_retroflex(at)
    return None


@rule("8.3.106", "pūrvapadāt", vedic=True)
def s_after_member(at: Junction) -> Junction | None:
    """In the Veda, and in names such as suṣeṇa, any initial s may become ṣ after a vowel but a or ā."""
    return _with_s_retroflex(at) if at.y.is_in(SA) and _after_vowel_but_a(at) else None


@rule("8.3.103", "yuṣmattattatakṣuḥṣv antaḥpādam", vedic=True)
def s_before_t(at: Junction) -> Junction | None:
    """In the Veda, and in words such as catuṣṭaya, a final s after a vowel but a or ā may be ṣ before t."""
    if at.x.is_in(SA) and at.y.is_at(STOP, 3) and at.u.is_in(VOWEL) and not at.u.is_in(A_VARNA):
        return at.with_x(at.x.moved(DENTAL, to=RETROFLEX))
    return None


def _with_n_retroflex(at: Junction) -> Junction | None:
    """Return the junction with the second word's n turned to ṇ, or None if no r or ṣ reaches it."""
    if Trait.RETROFLEXABLE not in at.second:
        return None
    after_s = at.y.is_at(RETROFLEX, 5)
    reaches = (
        Trait.RETROFLEXING in at.first and not (at.x.is_in(STOP) and not at.shared) and not at.y.is_in(SA)
    )
    start = 1 if after_s or at.right.startswith("'") else 0
    place = retroflexable_n(at.right[start:]) if after_s or reaches else None
    if place is None:
        return None
    place += start
    run = 2 if at.right[place + 1] == "n" else 1
    changed = letter("n").moved(DENTAL, to=RETROFLEX).symbol * run
    return at.with_letters(at.left, at.right[:place] + changed + at.right[place + run :]).citing("8.4.2")


@rule("8.4.14", "upasargād asamāse 'pi ṇopadeśasya", optional=True, inside=True)
def n_after_preverb(at: Junction) -> Junction | None:
    """The r of a preverb turns the n of certain roots to ṇ, across vowels, velars and labials (8.4.2)."""
    is_preverb = Trait.R_PREVERB in at.first and not at.x.is_in(EN)  # anto is from anta, not antar
    return _with_n_retroflex(at) if is_preverb else None


@rule("8.4.3", "pūrvapadāt saṃjñāyām agaḥ", optional=True, inside=True)
def n_after_member(at: Junction) -> Junction | None:
    """The r or ṣ of a compound's first member turns n to ṇ in the second, if the compound is a name."""
    return _with_n_retroflex(at) if Trait.R_PREVERB not in at.first else None
