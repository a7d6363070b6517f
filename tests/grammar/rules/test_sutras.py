"""One test a sūtra: its examples, then a counter-example for each condition."""

import re
from pathlib import Path

from sandhi_index import forms, join
from sandhi_index.grammar import usage
from sandhi_index.grammar.lexicon import traits_as_first, traits_as_second
from sandhi_index.grammar.processor import SUTRAS, outcomes


def joined(*words):
    """The outcomes, without those that only add the doubling after r."""
    return {outcome.text for outcome in join(*words) if "8.4.46" not in outcome.rules}


def by(number, *words):
    """The outcomes that cite a sūtra."""
    cited = {outcome.text for outcome in join(*words) if number in outcome.rules}
    return cited if number == "8.4.46" else cited & joined(*words)


def searched(number, word):
    """The forms that a search allows for by a sūtra."""
    return {form.text for form in forms(word) if number in form.rules}


def vedic(first, second):
    """The outcomes that a search for the phrase allows for, in SLP1."""
    traits = traits_as_first(first), traits_as_second(second)
    return {at.left + at.right for at in outcomes(first, second, *traits, "all", vedic=True)}


def test_every_sutra_has_a_test():
    names = re.findall(r"^def test_([\d_]+)\(", Path(__file__).read_text(encoding="utf-8"), re.MULTILINE)
    assert {name.replace("_", ".") for name in names} == set(SUTRAS)


def forms_by(number, word):
    return {
        ending.put
        for ending in usage.irregular_endings(word[-2:], traits_as_first(word))
        if number in ending.rules
    }


def test_6_1_134():
    assert forms_by("6.1.134", "saH") == {"e", "E", "o", "O"}  # sendraḥ, saiṣa
    assert not forms_by("6.1.134", "rAmaH")


def test_8_2_82():
    assert forms_by("8.2.82", "hotavyam") == {"A-m", "A-M"}
    assert not forms_by("8.2.82", "devAn")  # long already


def test_8_2_107():
    assert forms_by("8.2.107", "agne") == {"A-i"}
    assert forms_by("8.2.107", "pawo") == {"A-u"}
    assert not forms_by("8.2.107", "agni")


def test_1_1_11():
    assert by("1.1.11", "viṣṇū", "imau") == {"viṣṇū imau"}
    assert by("1.1.11", "gaṅge", "amū") == {"gaṅge amū"}
    assert not by("1.1.11", "devau", "imau")  # a dual in au


def test_1_1_14():
    assert by("1.1.14", "i", "indraḥ") == {"i indraḥ"}
    assert not by("1.1.14", "hi", "indraḥ")  # more than a vowel


def test_1_1_15():
    assert by("1.1.15", "aho", "īśāḥ") == {"aho īśāḥ"}
    assert not by("1.1.15", "guro", "īśāḥ")  # no particle


def test_1_1_51():
    assert by("1.1.51", "kṛṣṇa", "ṛddhiḥ") == {"kṛṣṇarddhiḥ"}
    assert by("1.1.51", "tava", "ḷkāraḥ") == {"tavalkāraḥ"}
    assert not by("1.1.51", "tava", "iṣuḥ")


def test_6_1_73():
    assert joined("śiva", "chāyā") == by("6.1.73", "śiva", "chāyā") == {"śivacchāyā"}
    assert not by("6.1.73", "lakṣmī", "chāyā")  # a long vowel
    assert joined("śiva", "candraḥ") == {"śivacandraḥ"}


def test_6_1_74():
    assert joined("mā", "chidat") == by("6.1.74", "mā", "chidat") == {"mācchidat"}
    assert joined("ā", "chādayati") == {"ācchādayati"}
    assert not by("6.1.74", "sā", "chidat")


def test_6_1_75():
    assert by("6.1.75", "lakṣmī", "chāyā") == {"lakṣmīcchāyā"}
    assert not by("6.1.75", "śiva", "chāyā")


def test_6_1_76():
    assert joined("kuṭī", "chāyā") == {"kuṭīchāyā", "kuṭīcchāyā"}
    assert not by("6.1.76", "mā", "chidat")  # no option there


def test_6_1_77():
    assert by("6.1.77", "dadhi", "atra") >= {"dadhyatra"}
    assert by("6.1.77", "madhu", "ariḥ") >= {"madhvariḥ"}
    assert by("6.1.77", "dhātṛ", "aṃśaḥ") >= {"dhātraṃśaḥ"}
    assert by("6.1.77", "ḷ", "ākṛtiḥ") == {"lākṛtiḥ"}
    assert joined("dadhi", "iha") == {"dadhīha"}  # like vowels merge instead
    assert joined("dadhi", "tatra") == {"dadhitatra"}


def test_6_1_78():
    assert "harayiha" in by("6.1.78", "hare", "iha")
    assert "viṣṇaviha" in by("6.1.78", "viṣṇo", "iha")
    assert "tasmāyadāt" in by("6.1.78", "tasmai", "adāt")
    assert "tāvubhau" in by("6.1.78", "tau", "ubhau")
    assert not by("6.1.78", "hare", "ava")  # a gives way instead


def test_6_1_87():
    assert joined("upa", "indraḥ") == by("6.1.87", "upa", "indraḥ") == {"upendraḥ"}
    assert joined("gaṅgā", "udakam") == {"gaṅgodakam"}
    assert joined("ramā", "īśaḥ") == {"rameśaḥ"}
    assert not by("6.1.87", "tava", "ekaḥ")


def test_6_1_88():
    assert joined("kṛṣṇa", "ekatvam") == by("6.1.88", "kṛṣṇa", "ekatvam") == {"kṛṣṇaikatvam"}
    assert joined("gaṅgā", "oghaḥ") == {"gaṅgaughaḥ"}
    assert joined("deva", "aiśvaryam") == {"devaiśvaryam"}
    assert not by("6.1.88", "dadhi", "odanam")


def test_6_1_89():
    assert joined("upa", "eti") == by("6.1.89", "upa", "eti") == {"upaiti"}
    assert joined("upa", "edhate") == {"upaidhate"}
    assert joined("praṣṭha", "ūhaḥ") == {"praṣṭhauhaḥ", "praṣṭhohaḥ"}  # spelling can't show which ūh
    assert joined("akṣa", "ūhinī") >= {"akṣauhiṇī"}
    assert joined("pra", "ūḍhaḥ") == {"prauḍhaḥ"}
    assert joined("pra", "eṣaḥ") == {"praiṣaḥ", "preṣaḥ"}
    assert joined("sva", "īraḥ") == {"svairaḥ"}
    assert "kambalārṇam" in by("6.1.89", "kambala", "ṛṇam")
    assert by("6.1.89", "sukha", "ṛtaḥ") == {"sukhārtaḥ"}
    assert joined("upa", "itaḥ") == {"upetaḥ"}
    assert joined("nava", "ūḍhā") == {"navoḍhā"}
    assert "paramārṇam" not in joined("parama", "ṛṇam")


def test_6_1_91():
    assert by("6.1.91", "pra", "ṛcchati") == {"prārcchati"}
    assert "prarcchati" in joined("pra", "ṛcchati")  # spelling can't show a root
    assert not by("6.1.91", "mālā", "ṛcchati")


def test_6_1_94():
    assert by("6.1.94", "pra", "ejate") == {"prejate"}
    assert joined("upa", "oṣati") == {"upoṣati", "upauṣati"}
    assert joined("bimba", "oṣṭhaḥ") == {"bimboṣṭhaḥ", "bimbauṣṭhaḥ"}
    assert joined("tava", "ejate") == {"tavaijate"}


def test_6_1_95():
    assert joined("śivāya", "om") == by("6.1.95", "śivāya", "om") == {"śivāyom"}
    assert joined("śiva", "ehi") == {"śivehi"}
    assert joined("śivāya", "odanam") == {"śivāyaudanam"}


def test_6_1_101():
    assert joined("daitya", "ariḥ") == by("6.1.101", "daitya", "ariḥ") == {"daityāriḥ"}
    assert by("6.1.101", "śrī", "īśaḥ") == {"śrīśaḥ"}
    assert joined("viṣṇu", "udayaḥ") == {"viṣṇūdayaḥ"}
    assert by("6.1.101", "hotṛ", "ḷkāraḥ") == {"hotṝkāraḥ"}
    assert not by("6.1.101", "viṣṇu", "iha")


def test_6_1_109():
    assert by("6.1.109", "hare", "ava") == {"hare'va"}
    assert by("6.1.109", "viṣṇo", "ava") == {"viṣṇo'va"}
    assert not by("6.1.109", "hare", "āgaccha")
    assert not by("6.1.109", "tasmai", "ava")


def test_6_1_113():
    assert joined("śivaḥ", "atra") == by("6.1.113", "śivaḥ", "atra") == {"śivo'tra"}
    assert not by("6.1.113", "devāḥ", "atra")
    assert not by("6.1.113", "śivaḥ", "āgataḥ")
    assert joined("prātaḥ", "atra") == {"prātaratra"}  # r, not ru


def test_6_1_114():
    assert joined("śivaḥ", "vandyaḥ") == by("6.1.114", "śivaḥ", "vandyaḥ") == {"śivovandyaḥ"}
    assert joined("manas", "rathaḥ") == {"manorathaḥ"}
    assert not by("6.1.114", "śivaḥ", "tatra")
    assert not by("6.1.114", "hariḥ", "vandyaḥ")


def test_6_1_115():
    assert searched("6.1.115", "devaḥ") == {"devo"}
    assert "devo atra" not in joined("devaḥ", "atra")  # only in the Veda


def test_6_1_122():
    assert by("6.1.122", "go", "agram") == {"go agram"}
    assert not by("6.1.122", "guro", "agram")


def test_6_1_123():
    assert joined("go", "agram") == {"gavāgram", "go'gram", "go agram"}
    assert by("6.1.123", "go", "īśaḥ") == {"gaveśaḥ"}
    assert not by("6.1.123", "go", "pālaḥ")


def test_6_1_124():
    assert joined("go", "indraḥ") == by("6.1.124", "go", "indraḥ") == {"gavendraḥ"}
    assert not by("6.1.124", "go", "iṣṭiḥ")


def test_6_1_125():
    assert by("6.1.125", "harī", "etau") == {"harī etau"}
    assert not by("6.1.125", "hari", "etau")


def test_6_1_127():
    assert by("6.1.127", "cakrī", "atra") == {"cakri atra"}
    assert not by("6.1.127", "kumārī", "indraḥ")  # a like vowel
    assert not by("6.1.127", "mālā", "iha")


def test_6_1_128():
    assert by("6.1.128", "brahmā", "ṛṣiḥ") == {"brahma ṛṣiḥ"}
    assert not by("6.1.128", "brahmā", "indraḥ")
    assert not by("6.1.128", "tasmai", "ṛṣiḥ")


def test_6_1_132():
    assert joined("eṣaḥ", "viṣṇuḥ") == by("6.1.132", "eṣaḥ", "viṣṇuḥ") == {"eṣaviṣṇuḥ"}
    assert joined("saḥ", "śambhuḥ") == {"saśambhuḥ"}
    assert joined("saḥ", "atra") == {"so'tra"}
    assert joined("vilāsaḥ", "bandhuḥ") == {"vilāsobandhuḥ"}


def test_6_3_111():
    assert by("6.3.111", "hariḥ", "ramyaḥ") == {"harīramyaḥ"}
    assert by("6.3.111", "punar", "ramate") == {"punāramate"}
    assert not by("6.3.111", "agneḥ", "rathaḥ")


def test_6_3_137():
    assert vedic("SruDi", "havam") == {"SruDihavam", "SruDIhavam"}
    assert vedic("daDi", "havam") == {"daDihavam"}
    assert joined("śrudhi", "havam") == {"śrudhihavam"}  # only in the Veda


def test_8_2_30():
    assert joined("vāc", "īśaḥ") == by("8.2.30", "vāc", "īśaḥ") == {"vāgīśaḥ"}
    assert joined("ṛtvij", "tatra") == {"ṛtviktatra"}
    assert not by("8.2.30", "tat", "ca")  # not palatal to begin with


def test_8_2_31():
    assert by("8.2.31", "madhulih", "atra") == {"madhuliḍatra"}
    assert not by("8.2.31", "kāmaduh", "atra")


def test_8_2_32():
    assert by("8.2.32", "uṣṇih", "atra") == {"uṣṇigatra"}
    assert not by("8.2.32", "madhulih", "atra")


def test_8_2_36():
    assert joined("samrāj", "atra") == by("8.2.36", "samrāj", "atra") == {"samrāḍatra"}
    assert joined("viś", "patiḥ") == {"viṭpatiḥ"}
    assert not by("8.2.36", "vaṇij", "atra")


def test_8_2_39():
    assert joined("jagat", "īśaḥ") == by("8.2.39", "jagat", "īśaḥ") == {"jagadīśaḥ"}
    assert joined("anuṣṭubh", "eva") == {"anuṣṭubeva"}
    assert joined("ṣaṣ", "aṅgam") == {"ṣaḍaṅgam"}
    assert joined("tam", "eva") == {"tameva"}


def test_8_2_62():
    assert joined("diś", "antaḥ") == by("8.2.62", "diś", "antaḥ") == {"digantaḥ"}
    assert not by("8.2.62", "viś", "antaḥ")


def test_8_2_66():
    assert joined("agnis", "atra") == by("8.2.66", "agniḥ", "atra") == {"agniratra"}
    assert joined("punaḥ", "api") == joined("punar", "api") == {"punarapi"}
    assert not by("8.2.66", "punaḥ", "api")  # r from the start
    assert joined("antaḥ", "gataḥ") == {"antargataḥ", "antogataḥ"}  # antar, or a case of anta
    assert "pitarehi" in joined("pitaḥ", "ehi")
    assert "viśvasraṣṭarehi" in joined("viśvasraṣṭaḥ", "ehi")
    assert "itarehi" not in joined("itaḥ", "ehi")
    assert "svargatiḥ" in joined("svaḥ", "gatiḥ")
    assert "aharahaḥ" in joined("ahaḥ", "ahaḥ")


def test_8_2_68():
    assert by("8.2.68", "ahar", "rātraḥ") == {"ahorātraḥ"}
    assert not by("8.2.68", "ahar", "gaṇaḥ")


def test_8_3_2():
    assert by("8.3.2", "tān", "ca") == {"tām̐śca"}
    assert not by("8.3.2", "tām", "ca")


def test_8_3_4():
    assert "tāṃstu" in by("8.3.4", "tān", "tu")
    assert not by("8.3.4", "tān", "punaḥ")


def test_8_3_7():
    assert "cakriṃstrāyasva" in by("8.3.7", "cakrin", "trāyasva")
    assert "kasmiṃścit" in by("8.3.7", "kasmin", "cit")
    assert "bhavāṃṣṭīkām" in by("8.3.7", "bhavān", "ṭīkām")
    assert joined("praśān", "tanoti") == {"praśāntanoti"}
    assert not by("8.3.7", "san", "tsaruḥ")  # no sonorous sound follows
    assert joined("bhavān", "karoti") == {"bhavānkaroti"}


def test_8_3_9():
    assert searched("8.3.9", "mahān") == {"mahām̐"}
    assert searched("8.3.9", "girīn") == {"girīm̐r"}
    assert joined("mahān", "indraḥ") == {"mahānindraḥ"}  # only in the Veda


def test_8_3_14():
    assert joined("agneḥ", "rathaḥ") == by("8.3.14", "agneḥ", "rathaḥ") == {"agnerathaḥ"}
    assert not by("8.3.14", "agneḥ", "gṛham")
    assert not by("8.3.14", "manaḥ", "rathaḥ")  # o comes first


def test_8_3_15():
    assert "punaḥkaroti" in by("8.3.15", "punar", "karoti")
    assert "rāmaḥ" in searched("8.3.15", "rāmas")  # in pause
    assert not by("8.3.15", "punar", "gacchati")


def test_8_3_17():
    assert by("8.3.17", "devāḥ", "iha") == {"devāyiha", "devā iha"}
    assert by("8.3.17", "rāmaḥ", "uvāca") == {"rāmayuvāca", "rāma uvāca"}
    assert not by("8.3.17", "devāḥ", "santi")
    assert not by("8.3.17", "guroḥ", "iha")


def test_8_3_19():
    assert by("8.3.19", "vane", "āste") == {"vana āste"}
    assert by("8.3.19", "tasmai", "adāt") == {"tasmā adāt"}
    assert by("8.3.19", "dvau", "atra") == {"dvā atra"}
    assert not by("8.3.19", "iti", "āha")  # not after a


def test_8_3_20():
    assert joined("bhoḥ", "acyuta") == by("8.3.20", "bhoḥ", "acyuta") == {"bho acyuta"}
    assert joined("prabhoḥ", "acyuta") == {"prabhoracyuta"}


def test_8_3_22():
    assert joined("devāḥ", "namanti") == by("8.3.22", "devāḥ", "namanti") == {"devānamanti"}
    assert joined("bhoḥ", "devāḥ") == {"bhodevāḥ"}
    assert not by("8.3.22", "devāḥ", "iha")


def test_8_3_23():
    assert "hariṃvande" in by("8.3.23", "harim", "vande")
    assert joined("tam", "hanti") == {"taṃhanti"}
    assert joined("harim", "atra") == joined("hariṃ", "atra") == {"harimatra"}


def test_8_3_24():
    assert joined("yaśān", "si") == by("8.3.24", "yaśān", "si") == {"yaśāṃsi"}
    assert by("8.3.24", "ākram", "syate") == {"ākraṃsyate"}
    assert not by("8.3.24", "rājan", "sīda")  # a word's own end


def test_8_3_25():
    assert joined("sam", "rāṭ") == by("8.3.25", "sam", "rāṭ") == {"samrāṭ"}
    assert joined("kim", "rāṭ") == {"kiṃrāṭ"}


def test_8_3_28():
    assert by("8.3.28", "prāṅ", "ṣaṣṭhaḥ") == {"prāṅkṣaṣṭhaḥ"}
    assert not by("8.3.28", "prāṅ", "mukhaḥ")


def test_8_3_29():
    assert joined("ṣaṭ", "santaḥ") == {"ṣaṭsantaḥ", "ṣaṭtsantaḥ"}
    assert by("8.3.29", "ṣaṭ", "santaḥ") == {"ṣaṭtsantaḥ"}
    assert not by("8.3.29", "ṣaṭ", "śatāni")


def test_8_3_30():
    assert joined("san", "saḥ") == {"sansaḥ", "santsaḥ"}
    assert by("8.3.30", "san", "saḥ") == {"santsaḥ"}
    assert not by("8.3.30", "san", "ṣaṣṭhaḥ")


def test_8_3_31():
    assert joined("san", "śambhuḥ") == {"sañśambhuḥ", "sañcśambhuḥ", "sañcchambhuḥ", "sañchambhuḥ"}
    assert not by("8.3.31", "san", "saḥ")


def test_8_3_32():
    assert joined("san", "acyutaḥ") == by("8.3.32", "san", "acyutaḥ") == {"sannacyutaḥ"}
    assert joined("pratyaṅ", "ātmā") == {"pratyaṅṅātmā"}
    assert joined("sugaṇ", "īśaḥ") == {"sugaṇṇīśaḥ"}
    assert joined("bhavān", "atra") == {"bhavānatra"}  # a long vowel
    assert joined("tena", "iti") == {"teneti"}  # n isn't final


def test_8_3_34():
    assert joined("viṣṇuḥ", "trātā") == by("8.3.34", "viṣṇuḥ", "trātā") == {"viṣṇustrātā"}
    assert not by("8.3.34", "viṣṇuḥ", "pātā")


def test_8_3_35():
    assert joined("kaḥ", "tsaruḥ") == by("8.3.35", "kaḥ", "tsaruḥ") == {"kaḥtsaruḥ"}
    assert joined("rāmaḥ", "kṣatriyaḥ") == {"rāmaḥkṣatriyaḥ"}
    assert not by("8.3.35", "kaḥ", "taruḥ")


def test_8_3_36():
    assert joined("hariḥ", "śete") == {"hariḥśete", "hariśśete"}
    assert joined("rāmaḥ", "sthātā") == {"rāmaḥsthātā", "rāmassthātā", "rāmasthātā"}
    assert "rāmasmarati" not in joined("rāmaḥ", "smarati")  # m is voiced


def test_8_3_37():
    assert joined("kaviḥ", "karoti") == {"kaviḥkaroti", "kaviẖkaroti"}
    assert by("8.3.37", "kaviḥ", "pacati") == {"kaviḫpacati"}
    assert not by("8.3.37", "kaviḥ", "tarati")


def test_8_3_40():
    assert by("8.3.40", "namaḥ", "karoti") == {"namaskaroti"}
    assert by("8.3.40", "puraḥ", "kṛtya") == {"puraskṛtya"}
    assert not by("8.3.40", "tamaḥ", "karoti")


def test_8_3_41():
    assert joined("niḥ", "phalam") == by("8.3.41", "niḥ", "phalam") == {"niṣphalam"}
    assert joined("duḥ", "kṛtam") == {"duṣkṛtam"}
    assert "agniṣkaroti" not in joined("agniḥ", "karoti")  # an ending


def test_8_3_42():
    assert by("8.3.42", "tiraḥ", "kṛtya") == {"tiraskṛtya"}
    assert not by("8.3.42", "tiraḥ", "bhūya")


def test_8_3_45():
    assert by("8.3.45", "dhanuḥ", "pāṇiḥ") == {"dhanuṣpāṇiḥ"}
    assert by("8.3.45", "sarpis", "kuṇḍikā") == {"sarpiṣkuṇḍikā"}
    assert not by("8.3.45", "guruḥ", "pāṇiḥ")


def test_8_3_46():
    assert by("8.3.46", "ayaḥ", "kāraḥ") == {"ayaskāraḥ"}
    assert by("8.3.46", "payaḥ", "pātram") == {"payaspātram"}
    assert not by("8.3.46", "payaḥ", "pānam")
    assert not by("8.3.46", "bhāḥ", "kāmaḥ")


def test_8_3_49():
    assert searched("8.3.49", "vācaḥ") == {"vācas"}
    assert searched("8.3.49", "dyauḥ") == {"dyauṣ"}
    assert "vācaspatiḥ" not in joined("vācaḥ", "patiḥ")  # only in the Veda and in names


def test_8_3_65():
    assert by("8.3.65", "abhi", "siñcati") == {"abhiṣiñcati"}
    assert by("8.3.65", "prati", "sthā") == {"pratiṣṭhā"}
    assert not by("8.3.65", "dadhi", "siñcati")
    assert not by("8.3.65", "abhi", "sarati")


def test_8_3_82():
    assert joined("agni", "stomaḥ") == by("8.3.82", "agni", "stomaḥ") == {"agniṣṭomaḥ"}
    assert joined("agni", "stambhaḥ") == {"agnistambhaḥ"}


def test_8_3_95():
    assert joined("yudhi", "sthiraḥ") == by("8.3.95", "yudhi", "sthiraḥ") == {"yudhiṣṭhiraḥ"}
    assert joined("hṛdi", "sthiraḥ") == {"hṛdisthiraḥ"}


def test_8_3_103():
    assert vedic("agniH", "tvA") == {"agnistvA", "agnizwvA"}
    assert searched("8.3.103", "tvā") >= {"ṭvā"}
    assert vedic("devaH", "tvA") == {"devastvA"}


def test_8_3_106():
    assert {"ṣenaḥ", "ṣeṇaḥ"} <= searched("8.3.106", "senaḥ")
    assert joined("hari", "sakhā") == {"harisakhā"}  # only in the Veda and in names


def test_8_4_2():
    assert by("8.4.2", "śūrpa", "nakhā") == {"śūrpaṇakhā"}  # across p and a
    assert not by("8.4.2", "artha", "nakhā")  # th stops it
    assert not by("8.4.2", "rāma", "tanayaḥ")


def test_8_4_3():
    assert joined("rāma", "ayanam") == {"rāmāyaṇam", "rāmāyanam"}
    assert by("8.4.3", "rāma", "ayanam") == {"rāmāyaṇam"}
    assert not by("8.4.3", "deva", "ayanam")
    assert not by("8.4.3", "rāmaḥ", "namati")  # no member of a compound
    assert not by("8.4.3", "rāma", "ayan")  # a final n


def test_8_4_14():
    assert by("8.4.14", "pra", "namati") == {"praṇamati"}
    assert by("8.4.14", "niḥ", "nayaḥ") == {"nirṇayaḥ"}
    assert not by("8.4.14", "prati", "namati")


def test_8_4_40():
    assert joined("sat", "cit") == by("8.4.40", "sat", "cit") == {"saccit"}
    assert joined("śārṅgin", "jaya") == {"śārṅgiñjaya"}
    assert joined("rāmas", "cinoti") == {"rāmaścinoti"}
    assert joined("tat", "jñānam") == {"tajjñānam"}
    assert not by("8.4.40", "sat", "karma")


def test_8_4_41():
    assert joined("tat", "ṭīkā") == by("8.4.41", "tat", "ṭīkā") == {"taṭṭīkā"}
    assert "rāmaṣṣaṣṭhaḥ" in by("8.4.41", "rāmaḥ", "ṣaṣṭhaḥ")
    assert joined("cakrin", "ḍhaukase") == {"cakriṇḍhaukase"}
    assert not by("8.4.41", "tat", "phalam")


def test_8_4_42():
    assert joined("ṣaṭ", "te") == by("8.4.42", "ṣaṭ", "te") == {"ṣaṭte"}
    assert "ṣaṇṇām" in joined("ṣaṭ", "nām")
    assert not by("8.4.42", "ṣaṭ", "navatiḥ")


def test_8_4_43():
    assert joined("san", "ṣaṣṭhaḥ") == by("8.4.43", "san", "ṣaṣṭhaḥ") == {"sanṣaṣṭhaḥ"}
    assert not by("8.4.43", "rāmaḥ", "ṣaṣṭhaḥ")  # s does change


def test_8_4_44():
    assert joined("praś", "naḥ") == by("8.4.44", "praś", "naḥ") == {"praśnaḥ"}
    assert not by("8.4.44", "tat", "śivaḥ")  # ś comes second


def test_8_4_45():
    assert joined("etat", "murāriḥ") == {"etanmurāriḥ", "etadmurāriḥ"}
    assert by("8.4.45", "ṣaṭ", "māsāḥ") == {"ṣaṇmāsāḥ"}
    assert joined("vāc", "mayam") == {"vāṅmayam"}  # no option before an affix
    assert not by("8.4.45", "etat", "vanam")


def test_8_4_46():
    assert by("8.4.46", "asama", "ṛdhiḥ") == {"asamarddhiḥ"}
    assert "āsamarddhir" in searched("8.4.46", "asamardhiḥ")
    assert "brahmmā" in searched("8.4.46", "brahmā")
    assert not by("8.4.46", "mahā", "ṛṣiḥ")  # a sibilant
    assert not by("8.4.46", "sama", "ṛddhiḥ")  # double already


def test_8_4_47():
    assert by("8.4.47", "sudhī", "upāsyaḥ") == {"suddhyupāsyaḥ"}
    assert by("8.4.47", "dhātṛ", "aṃśaḥ") == {"dhāttraṃśaḥ"}
    assert not by("8.4.47", "asti", "atra")  # no vowel before t


def test_8_4_53():
    assert by("8.4.53", "madhu", "ariḥ") == {"maddhvariḥ"}
    assert not by("8.4.53", "yadi", "api")  # d is plain already


def test_8_4_55():
    assert joined("tad", "param") == by("8.4.55", "tad", "param") == {"tatparam"}
    assert joined("anuṣṭubh", "chandaḥ") == {"anuṣṭupchandaḥ"}
    assert by("8.4.55", "pathi", "atra") == {"patthyatra"}
    assert not by("8.4.55", "tad", "balam")


def test_8_4_56():
    assert searched("8.4.56", "vāc") == {"vāk"}
    assert "vāg" in {form.text for form in forms("vāc") if not form.after}
    assert not searched("8.4.56", "rājan")


def test_8_4_58():
    assert joined("śām", "taḥ") == by("8.4.58", "śām", "taḥ") == {"śāntaḥ"}
    assert not by("8.4.58", "ākram", "syate")  # a sibilant has no nasal


def test_8_4_59():
    assert joined("tvam", "karoṣi") == {"tvaṃkaroṣi", "tvaṅkaroṣi"}
    assert by("8.4.59", "sam", "yantā") == {"sam̐yyantā"}
    assert joined("tvam", "rājā") == {"tvaṃrājā"}


def test_8_4_60():
    assert joined("tat", "layaḥ") == by("8.4.60", "tat", "layaḥ") == {"tallayaḥ"}
    assert joined("vidvān", "likhati") == {"vidvām̐llikhati"}
    assert joined("vāk", "layaḥ") == {"vāglayaḥ"}


def test_8_4_61():
    assert joined("ud", "sthānam") == by("8.4.61", "ud", "sthānam") == {"utthānam"}
    assert joined("tad", "sthānam") == {"tatsthānam"}


def test_8_4_62():
    assert joined("vāk", "hariḥ") == {"vāg hariḥ", "vāgghariḥ"}
    assert by("8.4.62", "tat", "hitam") == {"taddhitam"}
    assert not by("8.4.62", "bhavān", "hasati")


def test_8_4_63():
    assert joined("tat", "śivaḥ") == {"tacśivaḥ", "tacchivaḥ"}
    assert by("8.4.63", "tat", "ślokena") == {"tacchlokena"}
    assert not by("8.4.63", "vāk", "ścotati")
    assert not by("8.4.63", "rāmaḥ", "śete")


def test_8_4_65():
    assert by("8.4.65", "san", "śambhuḥ") == {"sañchambhuḥ"}
    assert not by("8.4.65", "tat", "śambhuḥ")  # after a vowel
