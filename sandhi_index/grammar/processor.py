"""The two sets of rules, each in the order in which it runs, and the joining of words by them."""

from typing import Literal

from sandhi_index.grammar.junction import Junction, Rule, Rules, process
from sandhi_index.grammar.lexicon import Traits, traits_as_first, traits_as_second
from sandhi_index.grammar.rules import assimilation, doubling, finals, nasals, retroflexion, visarga, vowels
from sandhi_index.grammar.schema import ANUSVARA, HA, MA, RU, STOP, VOWEL, letter

RuleSet = Literal["all", "paper"]

VOWEL_SANDHI_PROCESSOR = (
    vowels.avan,
    vowels.purvarupa,
    vowels.dirgha,
    vowels.pararupa_before_om,
    vowels.vrddhi_before_eti,
    vowels.vrddhi_before_esa,
    vowels.vrddhi_before_uh,
    vowels.vrddhi_before_udha,
    vowels.vrddhi_before_ir,
    vowels.pararupa,
    vowels.vrddhi_after_preverb,
    vowels.vrddhi_before_rna,
    vowels.vrddhi,
    vowels.guna,
    vowels.ayadi,
    vowels.yan,
)
"""The paper's eleven rules with their sub-cases, as printed."""

PAPER = (*VOWEL_SANDHI_PROCESSOR, assimilation.dental_stays_after_s, assimilation.scutva)

PANINI = (
    # The end of the first word
    visarga.sah_loses_s,
    visarga.s_to_ru,
    visarga.ahar_to_ru,
    finals.root_final_to_s,
    finals.root_final_to_k,
    finals.h_to_gh,
    finals.h_to_dh,
    finals.palatal_to_velar,
    finals.final_voiced,
    visarga.ru_to_u_before_a,
    visarga.ru_to_u_before_voiced,
    # Vowels. An exception runs before the rule that it overrides.
    vowels.tuk_after_short,
    vowels.tuk_after_particle,
    vowels.tuk_after_long,
    vowels.final_lengthened,
    vowels.pragrhya,
    vowels.sakalya_hiatus,
    vowels.hiatus_before_r,
    vowels.go_stays,
    vowels.avan_before_indra,
    vowels.avan.as_option(),
    vowels.a_stays,
    vowels.purvarupa,
    vowels.dirgha,
    vowels.pararupa_before_om,
    vowels.pararupa_before_an,
    vowels.vrddhi_before_eti,
    vowels.vrddhi_before_esa.as_option(),
    vowels.vrddhi_after_aksa,
    vowels.vrddhi_before_uh.as_option(),
    vowels.vrddhi_before_udha,
    vowels.vrddhi_before_ir,
    vowels.pararupa.as_option(),
    vowels.pararupa_before_ostha,
    vowels.vrddhi_after_preverb.as_option(),
    vowels.vrddhi_before_rna,
    vowels.vrddhi_before_rta,
    vowels.vrddhi,
    vowels.guna,
    vowels.ayadi,
    vowels.yan,
    # 8.3
    nasals.inner_nasal_to_anusvara,
    nasals.n_to_ru,
    nasals.nasal_vowel_before_ru,
    nasals.n_to_ru_before_vowel,
    visarga.ru_to_y,
    visarga.r_lost_before_r,
    visarga.r_to_visarga,
    visarga.glide_lost,
    visarga.y_lost_after_o,
    visarga.y_lost_before_consonant,
    nasals.m_stays,
    nasals.m_to_anusvara,
    nasals.stop_after_nasal,
    nasals.dh_after_d,
    nasals.dh_after_n,
    nasals.t_after_n,
    nasals.nasal_doubled,
    visarga.visarga_stays,
    visarga.visarga_lost,
    visarga.visarga_stays_before_sibilant,
    visarga.namas,
    visarga.nis,
    visarga.tiras,
    visarga.is_us_stem,
    visarga.as_stem,
    visarga.sibilant_before_ku_pu,
    visarga.spirant,
    visarga.visarga_to_s,
    retroflexion.s_after_preverb,
    retroflexion.s_after_agni,
    retroflexion.s_after_yudhi,
    retroflexion.s_before_t,
    retroflexion.s_after_member,
    # 8.4
    retroflexion.n_after_member,
    retroflexion.n_after_preverb,
    assimilation.dental_stays_after_s,
    assimilation.scutva,
    assimilation.dental_stays_after_retroflex,
    assimilation.dental_stays_before_s,
    assimilation.stutva,
    assimilation.stop_to_nasal_before_affix,
    assimilation.stop_to_nasal,
    assimilation.doubled_before_semivowel,
    assimilation.voiced_half_plain,
    assimilation.voiceless_half_plain,
    assimilation.s_lost_after_ud,
    assimilation.devoiced,
    assimilation.devoiced_in_pause,
    assimilation.inner_anusvara_assimilated,
    assimilation.final_anusvara_assimilated,
    assimilation.dental_to_l,
    assimilation.h_to_aspirate,
    assimilation.s_to_ch,
    assimilation.stop_lost_before_like,
)


def _with_vowel_condition(rule: Rule) -> Rule:
    """Return the rule with `after_vowel` set according to the module that defines it.

    Vowel rules apply only after a vowel, retroflexion after any letter, and the rest never after a vowel.
    """
    group = rule.change.__module__
    return rule._replace(after_vowel=None if group == retroflexion.__name__ else group == vowels.__name__)


_PAPER = Rules(PAPER)
_WITH_VEDIC = Rules(map(_with_vowel_condition, PANINI))
_CLASSICAL = Rules(_with_vowel_condition(rule) for rule in PANINI if not rule.vedic)

SUTRAS = {
    **{rule.number: rule.sutra for rule in PANINI},
    doubling.NUMBER: doubling.SUTRA,
    # These only qualify a rule above, which cites them, or are cited by `usage`.
    "1.1.11": "īdūded dvivacanaṃ pragṛhyam",
    "1.1.14": "nipāta ekāj anāṅ",
    "1.1.15": "ot",
    "1.1.51": "ur aṇ raparaḥ",
    "6.1.76": "padāntād vā",
    "6.3.111": "ḍhralope pūrvasya dīrgho 'ṇaḥ",
    "6.1.134": "so 'ci lope cet pādapūraṇam",
    "8.2.82": "vākyasya ṭeḥ pluta udāttaḥ",
    "8.2.107": "eco 'pragṛhyasyādūrāddhūte pūrvasyārdhasyād uttarasyedutau",
    "8.3.4": "anunāsikāt paro 'nusvāraḥ",
    "8.4.2": "aṭkupvāṅnumvyavāye 'pi",
}
"""The wording of every sūtra that a derivation can cite."""


def outcomes(
    left: str, right: str, first: Traits, second: Traits, rules: RuleSet, *, vedic: bool = False
) -> list[Junction]:
    """Return every junction that the rules can make of `left` and `right`. An empty `right` is a pause."""
    at = Junction(left, right, first, second)
    if rules == "paper":
        return process([at], _PAPER)
    if at.x.is_in(ANUSVARA):  # a common spelling of final m
        at = at.with_x(at.x.moved(ANUSVARA, to=MA))
    ordered = _WITH_VEDIC if vedic else _CLASSICAL
    return [
        done.with_x(letter("r")) if done.x.is_in(RU) else done
        for done in process(visarga.underlying(at), ordered)
    ]


def _joined_text(at: Junction) -> str:
    """Return the joined letters, with a space only where two could be misread as one: a i, g h."""
    apart = (at.x.is_in(VOWEL) and at.y.is_in(VOWEL)) or (at.x.is_in(STOP) and at.y.is_in(HA))
    return f"{at.left} {at.right}" if apart else at.left + at.right


def join_next_word(
    joined: dict[str, tuple[str, ...]], last: str, word: str, rules: RuleSet
) -> dict[str, tuple[str, ...]]:
    """Join `word` to each text in `joined`, all of which end in the word `last`.

    Both `joined` and the result map a text to the sūtras that made it.
    """
    first, second = traits_as_first(last), traits_as_second(word)
    longer: dict[str, tuple[str, ...]] = {}
    for text, cited in joined.items():
        for at in outcomes(text, word, first, second, rules):
            longer.setdefault(_joined_text(at), cited + at.rules)
    return longer
