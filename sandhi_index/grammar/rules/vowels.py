"""Vowel sandhi (6.1): the paper's eleven rules, cited here as "Rule 1" to "Rule 11", and Pāṇini's others."""

from sandhi_index.grammar.junction import Junction, rule
from sandhi_index.grammar.lexicon import Trait
from sandhi_index.grammar.schema import (
    A_VARNA,
    AIC,
    ANUSVARA,
    AVAGRAHA,
    AVAN,
    AYADI,
    EC,
    EN,
    GUNA,
    HA,
    LONG_AK,
    LONG_AN,
    LONG_IK,
    MA,
    NULL,
    R_VARNA,
    R_VRDDHI,
    SHORT_A,
    SHORT_AK,
    SHORT_IK,
    VOICELESS_ASPIRATE,
    VOWEL,
    YAN,
    Letter,
    letter,
)


def _is_ak(sound: Letter) -> int:
    """Whether the sound is in the pratyāhāra aK, the simple vowels."""
    return sound.is_in(SHORT_AK) or sound.is_in(LONG_AK)


def _is_ik(sound: Letter) -> int:
    """Whether the sound is in the pratyāhāra iK: i, u, ṛ or ḷ, short or long."""
    return sound.is_in(SHORT_IK) or sound.is_in(LONG_IK)


def _are_savarna(x: Letter, y: Letter) -> bool:
    """Whether two sounds are simple vowels that differ at most in length (savarṇa). ṛ and ḷ count as one."""
    if not (_is_ak(x) and _is_ak(y)):
        return False
    return not (x.part2(SHORT_AK, LONG_AK) ^ y.part2(SHORT_AK, LONG_AK)).any()


def _shortened_hiatus(at: Junction) -> Junction:
    """Return the junction settled as a hiatus, with x shortened if it is long."""
    return (at.with_x(at.x.moved(LONG_AK, to=SHORT_AK)) if at.x.is_in(LONG_AK) else at).settle()


def _before_ch(at: Junction) -> int:
    """Whether x is a vowel and y is ch."""
    return at.y.is_at(VOICELESS_ASPIRATE, 1) and at.x.is_in(VOWEL)


def _with_tuk(at: Junction) -> Junction:
    """Return the junction with the augment t (tuk) after x."""
    return at.with_x(at.x, letter("t"))


@rule("6.1.73", "che ca")
def tuk_after_short(at: Junction) -> Junction | None:
    """A short vowel takes t before ch."""
    return _with_tuk(at) if _before_ch(at) and at.x.is_in(SHORT_AK) else None


@rule("6.1.74", "āṅmāṅoś ca")
def tuk_after_particle(at: Junction) -> Junction | None:
    """The particles ā and mā take t before ch."""
    return _with_tuk(at) if _before_ch(at) and Trait.AN_MAN in at.first else None


@rule("6.1.75", "dīrghāt", optional=True)
def tuk_after_long(at: Junction) -> Junction | None:
    """A long vowel takes t before ch, but at a word's end only optionally (6.1.76)."""
    return _with_tuk(at).citing("6.1.76") if _before_ch(at) else None


@rule("6.1.125", "plutapragṛhyā aci nityam", optional=True)
def pragrhya(at: Junction) -> Junction | None:
    """A dual in ī, ū or e stays before a vowel, as do some particles. Spelling can't show a dual."""
    if not at.y.is_in(VOWEL):
        return None
    if at.x.is_at(LONG_IK, 0) or at.x.is_at(LONG_IK, 1) or at.x.is_at(EN, 0):
        return at.settle().citing("1.1.11")
    if Trait.PARTICLE_IN_O in at.first and at.x.is_in(VOWEL):
        return at.settle().citing("1.1.15" if at.x.is_in(EN) else "1.1.14")
    return None


@rule("6.1.127", "iko 'savarṇe śākalyasya hrasvaś ca", optional=True)
def sakalya_hiatus(at: Junction) -> Junction | None:
    """i, u, ṛ or ḷ may stay, shortened, before an unlike vowel."""
    if at.y.is_in(VOWEL) and _is_ik(at.x) and not _are_savarna(at.x, at.y):
        return _shortened_hiatus(at)
    return None


@rule("6.1.128", "ṛty akaḥ", optional=True)
def hiatus_before_r(at: Junction) -> Junction | None:
    """A simple vowel may stay, shortened, before short ṛ."""
    return _shortened_hiatus(at) if at.y.is_at(R_VARNA, 0) and _is_ak(at.x) else None


@rule("6.1.122", "sarvatra vibhāṣā goḥ", optional=True)
def go_stays(at: Junction) -> Junction | None:
    """go may stay before a."""
    return at.settle() if Trait.GO in at.first and at.y.is_in(SHORT_A) and at.x.is_in(EC) else None


@rule("6.1.115", "prakṛtyāntaḥpādam avyapare", vedic=True)
def a_stays(at: Junction) -> Junction | None:
    """In Vedic verse, a may stay after e or o."""
    return at.settle() if at.x.is_in(EN) and at.y.is_in(SHORT_A) else None


@rule("6.3.137", "anyeṣām api dṛśyate", vedic=True)
def final_lengthened(at: Junction) -> Junction | None:
    """In the Veda, some particles and imperatives may lengthen their last vowel before a consonant."""
    if Trait.LENGTHENS in at.first and at.x.is_in(SHORT_AK) and at.y is not NULL and not at.y.is_in(VOWEL):
        return at.with_x(at.x.moved(SHORT_AK, to=LONG_AK))
    return None


@rule("6.1.123", "avaṅ sphoṭāyanasya")
def avan(at: Junction) -> Junction | None:
    """The paper's rule 1: the o of go becomes ava before a vowel, and further rules are processed."""
    if Trait.GO in at.first and at.y.is_in(VOWEL) and at.x.is_at(EC, 0):
        return at.with_x(at.x.moved(EC, to=AVAN))
    return None


@rule("6.1.124", "indre ca")
def avan_before_indra(at: Junction) -> Junction | None:
    """Before indra, the o of go always becomes ava."""
    return avan.change(at) if Trait.INDRA in at.second else None


@rule("6.1.109", "eṅaḥ padāntād ati")
def purvarupa(at: Junction) -> Junction | None:
    """Rule 2: after e or o, an a gives way to the avagraha."""
    if at.x.is_in(EN) and at.y.is_in(SHORT_A):
        return at.with_y(at.y.moved(SHORT_A, to=AVAGRAHA)).settle()
    return None


@rule("6.1.101", "akaḥ savarṇe dīrghaḥ")
def dirgha(at: Junction) -> Junction | None:
    """Rule 3: like simple vowels merge into the long one."""
    if at.y.is_in(VOWEL) and _are_savarna(at.x, at.y):
        return at.merged(at.x.moved(SHORT_AK, LONG_AK, to=LONG_AK))
    return None


@rule("6.1.95", "omāṅoś ca")
def pararupa_before_om(at: Junction) -> Junction | None:
    """Rule 4: a or ā is lost before om."""
    if at.x.is_in(A_VARNA) and at.y.is_at(EN, 1) and (at.w.is_in(MA) or at.w.is_in(ANUSVARA)):
        return at.merged(at.y)
    return None


@rule("6.1.95", "omāṅoś ca")
def pararupa_before_an(at: Junction) -> Junction | None:
    """a or ā is lost before an e or o that holds the preverb ā, as in ehi, and before om spelt oṅ."""
    if at.x.is_in(A_VARNA) and at.y.is_in(EN) and (Trait.AN_VERB in at.second or Trait.OM in at.second):
        return at.merged(at.y)
    return None


@rule("6.1.89", "etyedhatyūṭhsu")
def vrddhi_before_eti(at: Junction) -> Junction | None:
    """Rule 5 (i): a or ā and the e of eti or edhati merge into ai."""
    if at.x.is_in(A_VARNA) and at.y.is_at(EN, 0) and Trait.ETI_EDHATI in at.second:
        return at.merged(at.y.moved(EN, to=AIC))
    return None


@rule("6.1.89", "etyedhatyūṭhsu")
def vrddhi_before_esa(at: Junction) -> Junction | None:
    """Rule 5 (ii): the a of pra and the e of eṣa or eṣya merge into ai."""
    if Trait.PRA in at.first and at.y.is_at(EN, 0) and Trait.ESA in at.second:
        return at.merged(at.y.moved(EN, to=AIC))
    return None


@rule("6.1.89", "etyedhatyūṭhsu")
def vrddhi_before_uh(at: Junction) -> Junction | None:
    """Rule 5 (iii): a or ā and the ū of ūh merge into au."""
    if at.x.is_in(A_VARNA) and at.y.is_at(LONG_AN, 1) and at.w.is_in(HA):
        return at.merged(at.y.moved(LONG_AN, to=AIC))
    return None


@rule("6.1.89", "etyedhatyūṭhsu")
def vrddhi_before_udha(at: Junction) -> Junction | None:
    """Rule 5 (iv): the a of pra and the ū of ūḍha merge into au."""
    if Trait.PRA in at.first and at.y.is_at(LONG_AN, 1) and Trait.UDHA in at.second:
        return at.merged(at.y.moved(LONG_AN, to=AIC))
    return None


@rule("6.1.89", "etyedhatyūṭhsu")
def vrddhi_before_ir(at: Junction) -> Junction | None:
    """Rule 5 (v): sva and īr merge into svair."""
    if Trait.SVA in at.first and at.y.is_at(LONG_IK, 0) and at.w.is_at(YAN, 2):
        return at.merged(at.y.moved(LONG_IK, to=AIC))
    return None


@rule("6.1.89", "etyedhatyūṭhsu")
def vrddhi_after_aksa(at: Junction) -> Junction | None:
    """By the vārttikas, the a of akṣa or pra always merges with the ū of ūh into au."""
    return vrddhi_before_uh.change(at) if Trait.AKSA in at.first or Trait.PRA in at.first else None


@rule("6.1.94", "eṅi pararūpam")
def pararupa(at: Junction) -> Junction | None:
    """Rule 6: a preverb loses its a or ā before e or o."""
    return at.merged(at.y) if Trait.A_PREVERB in at.first and at.y.is_in(EN) else None


@rule("6.1.94", "eṅi pararūpam", optional=True)
def pararupa_before_ostha(at: Junction) -> Junction | None:
    """By a vārttika, a compound's first member may lose its a or ā before oṣṭha or otu."""
    return at.merged(at.y) if Trait.OSTHA in at.second and at.x.is_in(A_VARNA) else None


@rule("6.1.91", "upasargād ṛti dhātau")
def vrddhi_after_preverb(at: Junction) -> Junction | None:
    """Rule 7 (i): a preverb's a or ā merges with ṛ, ṝ or ḷ into ār or āl."""
    if Trait.A_PREVERB in at.first and at.y.is_in(R_VARNA):
        return at.merged(at.y.moved(R_VARNA, to=R_VRDDHI))
    return None


@rule("6.1.89", "etyedhatyūṭhsu")
def vrddhi_before_rna(at: Junction) -> Junction | None:
    """Rule 7 (ii), which is a vārttika on 6.1.89: kambala and four others merge with ṛṇa into ārṇa."""
    if Trait.RNA in at.second and Trait.BEFORE_RNA in at.first:
        return at.merged(at.y.moved(R_VARNA, to=R_VRDDHI))
    return None


@rule("6.1.89", "etyedhatyūṭhsu", optional=True)
def vrddhi_before_rta(at: Junction) -> Junction | None:
    """By a vārttika, the a or ā of an instrumental in a compound merges with ṛta into ārta: sukhārtaḥ."""
    if Trait.RTA in at.second and at.x.is_in(A_VARNA):
        return at.merged(at.y.moved(R_VARNA, to=R_VRDDHI))
    return None


@rule("6.1.88", "vṛddhir eci")
def vrddhi(at: Junction) -> Junction | None:
    """Rule 8: a or ā merges with e or ai into ai, and with o or au into au."""
    if at.x.is_in(A_VARNA) and at.y.is_in(EC):
        return at.merged(at.y.moved(EN, AIC, to=AIC))
    return None


@rule("6.1.87", "ād guṇaḥ")
def guna(at: Junction) -> Junction | None:
    """Rule 9: a or ā merges with i, u, ṛ or ḷ into e, o, ar or al (1.1.51)."""
    if at.x.is_in(A_VARNA) and _is_ik(at.y):
        merged = at.merged(at.y.moved(SHORT_IK, LONG_IK, to=GUNA))
        return merged.citing("1.1.51") if at.y.is_in(R_VARNA) else merged
    return None


@rule("6.1.78", "eco 'yavāyāvaḥ")
def ayadi(at: Junction) -> Junction | None:
    """Rule 10: e, o, ai and au become ay, av, āy and āv before a vowel."""
    if at.x.is_in(EC) and at.y.is_in(VOWEL):
        return at.with_x(at.x.moved(EC, to=AYADI))
    return None


@rule("6.1.77", "iko yaṇ aci")
def yan(at: Junction) -> Junction | None:
    """Rule 11: i, u, ṛ or ḷ before a vowel becomes its semivowel."""
    if at.y.is_in(VOWEL) and _is_ik(at.x):
        return at.with_x(at.x.moved(SHORT_IK, LONG_IK, to=YAN)).settle()
    return None
