"""What each way of writing spells, before the folds."""

import random
import re
import unicodedata

import pytest
from indic_transliteration import sanscript

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
from sandhi_index.analyzers.scripts.spelling import letters_of


def spelled(text, scheme="iast"):
    """SLP1 with single spaces, `'` for an avagraha, `|` for a daṇḍa and `_` for a foreign letter."""
    letters = letters_of(text, scheme).replace("=", "").replace("!", "|").replace("\x02", "_")
    return " ".join(letters.split())


def rows(table):
    return [tuple(part.strip() for part in row.split(" -> ")) for row in table.strip().splitlines()]


LATIN = """
    Śrī KṚṢṆAḤ Bhagavān -> SrI kfzRaH BagavAn
    nr̥̄ṇāṁ dēvō kl̥ptaḥ -> nFRAM devo kxptaH
    kḷptaḥ pitṝn -> kxptaH pitFn
    praüga titaü namaïti -> prauga titau namaiti
    pra:uga nama:iti vāg:hariḥ -> prauga namaiti vAghariH
    na iti ca uta -> na iti ca uta
    vāk hi tat-hi -> vAk hi tat hi
    uvāca: iti -> uvAca iti
    agním índraḥ kvà vīryā̀ṇi -> agnim indraH kva vIryARi
    váiśvānaráḥ vaíśyaḥ gaúḥ dyáuḥ -> vESvAnaraH vESyaH gOH dyOH
    mŕ̥tyuḥ pitṝ́n ṛ́tam -> mftyuH pitFn ftam
    tathâiva nêti câsti hîti sûktam tathôktam mahâuṣadhiḥ -> taTEva neti cAsti hIti sUktam taToktam mahOzaDiH
    īḷe mīḷhuṣe īḻe dṛḷhaḥ -> Iqe mIQuze Iqe dfQaH
    samrāḷ agniḥ ṛḷk -> samrAq agniH fxk
    sam̐skṛtam tāl̐lokān sam̐yantā say̐yantā -> saMskftam tAMllokAn saMyantA saMyyantA
    mahā̐ asi -> mahAM asi
    taẖ karoti taḫ paśyati -> taH karoti taH paSyati
    çiva -> Siva
    dhar\u00admakṣe\u200dtre\u00a0ku\u200bru\ufeff -> Darmakzetre kuru
    d[h]arma(kṣe)tre ⟨ku⟩ru<kṣ>e{t}re -> Darmakzetre kurukzetre
    rāmaḥ | sītā / iti ॥ -> rAmaH | sItA | iti |
    deva.datta-sya 12 iti -> deva datta sya iti
    fox λόγος -> _o_ _____
"""

INDIAN = """
    धर्मक्षेत्रे कुरुक्षेत्रे। -> Darmakzetre kurukzetre|
    प्रउग नमइति वाग्हरिः षड्हस्तः -> prauga namaiti vAghariH zaqhastaH
    अ॒ग्निमी॑ळे मी॒ळ्हुषे॑ दे॒वः᳚ स꣡꣣ -> agnimIqe mIQuze devaH sa
    राम॑ः राम᳢ः -> rAmaH rAmaH
    गणपतिꣳ हवामहे गणपतिग्ं ह प्रियᳪ स -> gaRapatiM havAmahe gaRapatiM ha priyaM sa
    ताँल्लोकान् ताल्ँलोकान् -> tAMllokAn tAMllokAn
    कᳵ करोति कᳶ पचति कᳲ पचति -> kaH karoti kaH pacati kaH pacati
    ॐ नमः ॐ इति ॐकारः -> oM namaH om iti oMkAraH
    राम: वदति तत्: किम् -> rAmaH vadati tat kim
    रसोsहम् रसोSहम् सो sपि तदाssत्मा -> raso'ham raso'ham so 'pi tadA''tmA
    rāmas वदति -> rAmas vadati
    अाम् काे काै एेक्यम् -> Am ko kO Ekyam
    ज़रा ड़ -> jarA qa
    एक १२३ द्वि -> eka dvi
    উৎসবঃ নিয়মঃ ব্রহ্ম বুদ্ধিঃ শব্দঃ সর্বম্ দেবো -> utsavaH niyamaH brahma budDiH SabdaH sarvam devo
    বলম্ কেবলম্ অম্বা সর্বভূত স্বাধ্যায়ঃ -> balam kevalam ambA sarvaBUta svADyAyaH
    ৰাৱণ বক -> rAvaRa baka
    ବିଷ୍ଣୁଃ ବ୍ରହ୍ମ ତ୍ୱମ୍ ନିୟମୋ ଗୌଃ -> vizRuH brahma tvam niyamo gOH
    ଵକ ବକ -> vaka baka
    ഭഗവാൻ കർമ ധൎമ ഭഗവാന്\u200d ഗൗഃ കോ -> BagavAn karma Darma BagavAn gOH ko
    ಮಂಗಳಂ ಅಗ್ನಿಮೀಳೇ ಯೋಗೈಃ -> maMgalaM agnimIqe yogEH
    ਸ਼ਿਵ ਸੱਤ ਬੁੱਧ ਸੰਤ -> Siva satta budDa saMta
    த⁴ர்மக்ஷேத்ரே கு³ரு ப⁴க³வத்³கீ³தா க³ுரு -> Darmakzetre guru BagavadgItA guru
    க்ருʼஷ்ண꞉ ஸம்ʼஸார ருʼஷி ஔ -> kfzRaH saMsAra fzi O
    ධර්මක්‍ෂේත්‍රේ යෝගෞ -> Darmakzetre yogO
"""

APOSTROPHES = """
    so 'ham te’pi ko ‘yam so ʼsti -> so 'ham te'pi ko 'yam so 'sti
    so' ham te ' pi -> so' ham te ' pi
    'pi ca -> 'pi ca
    tadā''tmā so 'ṃśaḥ -> tadA''tmA so 'MSaH
    iti 'dharma' śabdaḥ -> iti Darma SabdaH
    ukto ‘dharmo’ nāma -> ukto Darmo nAma
    āha 'so 'bravīt' iti -> Aha so 'bravIt iti
    so 'bravīt 'gaccha' iti -> so 'bravIt gacCa iti
    ity'api tat 'kim -> ity api tat kim
    so 'ham" iti -> so 'ham iti
"""

ASCII = {
    "hk": """
        kRSNaH zivaH pitRRn klRptaH gaGgA jJAnam -> kfzRaH SivaH pitFn kxptaH gaNgA jYAnam
        so 'ham so .aham te.api rAmaH.atha $ iti -> so 'ham so 'ham te'pi rAmaH aTa iti
        rAmaH रामः -> rAmaH rAmaH
    """,
    "itrans": r"""
        kRRiShNaH kR^iShNaH kR^iSNaH pitR^In kL^ipta -> kfzRaH kfzRaH kfzRaH pitFn kxpta
        raama giitaa geetA puuja pooja vishwa -> rAma gItA gItA pUja pUja viSva
        cha ca Chaayaa chhAyA gachChati -> ca ca CAyA CAyA gacCati
        GYAna j~nAna dnyAna moxa mokSha moksha -> jYAna jYAna jYAna mokza mokza mokza
        ga~NgA gaN^gA pa~ncha paJNcha sa.nsAra sa.msAra -> gaNgA gaNgA paYca paYca saMsAra saMsAra
        a\`gnimI\'Le pu\`rohi\'tam no\" a\`\'i -> agnimIqe purohitam no E
        gaNapati{\m+} ha mahA.N asi tat.h OM AUM -> gaRapatiM ha mahAM asi tat oM oM
        so.aham pra_uga pra{}uga rAmaH . iti .. 1\.2 -> so'ham prauga prauga rAmaH | iti ||
    """,
    "velthuis": """
        k.r.s.na.h "siva.h ga"ngaa j~naanam pit.rrn k.lpta -> kfzRaH SivaH gaNgA jYAnam pitFn kxpta
        Raama so .aham ii.le pii.tham. iti | -> rAma so 'ham Iqe pIWam iti |
    """,
    "slp1": """
        kfzRaH prauga vAghariH vfdDirAdEc -> kfzRaH prauga vAghariH vfdDirAdEc
        agni/m ILe mILhuze so 'ham . iti .. -> agnim Iqe mIQuze so 'ham | iti ||
    """,
}


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(("text", "letters"), rows(LATIN) + rows(INDIAN) + rows(APOSTROPHES))
def test_unicode_writing(text, letters, form):
    assert spelled(unicodedata.normalize(form, text)) == letters


@pytest.mark.parametrize(
    ("scheme", "text", "letters"), [(scheme, *row) for scheme, table in ASCII.items() for row in rows(table)]
)
def test_ascii_schemes(scheme, text, letters):
    assert spelled(text, scheme) == letters


@pytest.mark.parametrize("hyphen", ["-\n", "- \r\n   ", "\u00ad\n", "\u2010\n"])
def test_a_hyphen_at_the_end_of_a_line_is_no_gap(hyphen):
    assert spelled(f"pra{hyphen}yojanam pra{hyphen}uga प्र{hyphen}योजनम्") == "prayojanam prauga prayojanam"


def test_a_line_break_or_a_dash_is_a_gap():
    assert spelled("pra\nyojanam iti -\nca") == "pra yojanam iti ca"


def test_marks_count_in_any_order():
    for marks in ("\u0323\u0304\u0301", "\u0304\u0323\u0301", "\u0301\u0325\u0304"):
        assert spelled(f"pitr{marks}n") == "pitFn"


def random_words(seed, consonants):
    chance = random.Random(seed)

    def syllable():
        # Latin schemes can't write a stop before h, and Harvard-Kyoto can't write lṛ.
        cluster = chance.choice(consonants) + chance.choice(["", "", "y", "r", "m"])
        return cluster + chance.choice(VOWELS.replace("f", "").replace("F", "") if cluster == "l" else VOWELS)

    return " ".join(
        chance.choice(["", *"aAiIuUfeEoO"]) + "k" + chance.choice("aiu") + syllable() + syllable() + end
        for end in chance.choices(["", "M", "H", "t", "n"], k=400)
    )


SCRIPTS = """devanagari gujarati kannada malayalam oriya telugu grantha sharada sinhala siddham newa brahmi
    tirhuta_maithili nandinagari tamil_superscripted iast iso"""


@pytest.mark.parametrize("script", [*SCRIPTS.split(), "hk", "itrans", "velthuis", "slp1"])
def test_agrees_with_indic_transliteration(script):
    words = random_words(1, CONSONANTS)
    if script not in ("devanagari", "iast", "slp1"):
        words = words.replace("X", "I").replace("x", "i")  # several scripts have no sign for these
    if script == "velthuis":
        words = words.replace("fr", "ft")  # .rr is also ṝ
    written = sanscript.transliterate(words, "slp1", script)
    scheme = script if script in ASCII else "iast"
    for form in ("NFC", "NFD"):
        assert spelled(unicodedata.normalize(form, written), scheme).split() == words.split()


@pytest.mark.parametrize(
    ("text", "letters"),
    [
        ("श्रृणु śrṛṅgam", "SfRu SfNgam"),
        ("क्लृप्तम् लृट् निर्ऋतिः", "kxptam lfw nirftiH"),
        ("prab-\nhāvaḥ", "praBAvaH"),
        ("गजः l नदी ll १ ll वनम् I iti", "gajaH| nadI| vanam| iti"),
        ("गजः lokaḥ iti", "gajaH lokaH iti"),
    ],
)
def test_what_typists_write_for_the_look_of_it(text, letters):
    assert re.sub("[|]+", "|", spelled(text)) == letters


@pytest.mark.parametrize("scheme", ["itrans", "slp1"])
def test_a_dot_within_devanagari_is_no_danda(scheme):
    assert spelled("वन.गजः", scheme) == "vana gajaH"
