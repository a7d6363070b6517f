"""A headword is found as people and dictionaries cite it. In each pair, the typed word stands first."""

import pytest

from sandhi_index.matching.terms import Term
from sandhi_index.morphology.headword_lexicon import packaged_lexicon
from sandhi_index.morphology.resolving import resolve
from sandhi_index.query.headwords import read_headword, resolution_of
from sandhi_index.query.tree import TermNode

GHOSTS = """
brahma:brahman karma:karman aham:mad ahan:ahar ātmā:ātman ātma:ātman rājā:rājan manaḥ:manas pitā:pitṛ
mātā:mātṛ duhitā:duhitṛ svasā:svasṛ bhagavān:bhagavat mahā:mahat sāma:sāman hema:heman carma:carman
parva:parvan loma:loman vyoma:vyoman dhāma:dhāman janma:janman pūṣā:pūṣan mahimā:mahiman pañca:pañcan
sapta:saptan daśa:daśan pakṣi:pakṣin śikhaṇḍī:śikhaṇḍin yogī:yogin candramā:candramas saḥ:tad sā:tad
eṣa:etad eṣā:etad kā:ka me:mad mama:mad tava:tvad tvam:tvad bhavati:bhū karoti:kṛ asti:as kṛtvā:kṛ juhoti:hu
cakāra:kṛ devi:devī
"""
ROOTS = """
dhyai:dhyā gai:gā trai:trā glai:glā mlai:mlā pyai:pyā śyai:śyā kṣai:kṣā hve:hvā dhe:dhā so:sā śo:śā cho:chā
vyā:vye styā:styai cint:cintay cur:coray kath:kathay gaṇ:gaṇay pūj:pūjay pāl:pālay pīḍ:pīḍay taḍ:tāḍay
kṣal:kṣālay mantr:mantray arth:arthay mṛg:mṛgay lok:lokay lakṣ:lakṣay bhakṣ:bhakṣay bhūṣ:bhūṣay varṇ:varṇay
sūc:sūcay tark:tarkay daṇḍ:daṇḍay khaṇḍ:khaṇḍay cūrṇ:cūrṇay sāntv:sāntvay rac:racay kṝt:kīrtay kīrt:kīrtay
miśr:miśray rūp:rūpay yantr:yantray kuts:kutsay tṝ:tṛ jṝ:jṛ stṝ:stṛ pṝ:pṛ śṝ:śṛ dṝ:dṛ gṝ:gṛ kṝ:kṛ manth:math
dṛṃh:dṛh saj:sañj stabh:stambh skabh:skambh bhraś:bhraṃś sras:sraṃs dhvas:dhvaṃs masj:majj bhrasj:bhṛjj
bhrajj:bhṛjj siv:sīv ṣṭhiv:ṣṭhīv murch:mūrch sphurj:sphūrj dhmā:dham hū:hvā grabh:grah prach:pracch
pṛch:pracch gach:gam smar:smṛ vart:vṛt vardh:vṛdh kalp:kḷp ṣṭhā:sthā ṣṭu:stu ṣṇā:snā ṣic:sic ṣev:sev ṣad:sad
ṣah:sah ṣvap:svap ṣidh:sidh ṣmi:smi ṣṇih:snih ṣañj:sañj ṣo:sā ṇī:nī ṇam:nam ṇaś:naś ṇad:nad ṇah:nah ṇud:nud
ṇij:nij ḍukṛñ:kṛ ḍudāñ:dā ḍudhāñ:dhā ḍubhṛñ:bhṛ ḍukrīñ:krī ḍupacaṣ:pac ḍulabhaṣ:labh ṇīñ:nī hṛñ:hṛ ṣṭuñ:stu
brūñ:brū śīṅ:śī mṛṅ:mṛ traiṅ:trā hveñ:hvā gamḷ:gam āpḷ:āp śakḷ:śak mucḷ:muc ṣadḷ:sad dṛśir:dṛś bhidir:bhid
chidir:chid yujir:yuj rudhir:rudh ñibhī:bhī ñiṣvap:svap ohāk:hā iṇ:i vṛtu:vṛt vṛdhu:vṛdh bādhṛ:bādh
ṭuyācṛ:yāc ṭunadi:nand ṣevṛ:sev
"""
WITH_PREVERBS = """
anu-dhyai:anudhyā abhidhyai:abhidhyā ud-gai:udgā pari-trai:paritrā ā-hve:āhvā samāhve:samāhvā ava-so:avasā
vyavaso:vyavasā āpyai:āpyā vi-cint:vicintay saṃcint:saṃcintay pari-pāl:paripālay ā-mantr:āmantray
pra-arth:prārthay ava-lok:avalokay sam-pūj:sampūjay pra-kṣal:prakṣālay ni-rūp:nirūpay ava-tṝ:avatṛ
ut-tṝ:uttṛ vi-stṝ:vistṛ vi-kṝ:vikṛ nir-manth:nirmath ni-masj:nimajj ā-saj:āsañj anu-smar:anusmṛ
pra-ṇam:praṇam ni-ṣad:niṣad
"""
STEMS = """
path:pathin pathin:pathin panthan:pathin bhagavant:bhagavat bhagavat:bhagavat mahant:mahat mahānt:mahat
dhīmant:dhīmat vidvāṃs:vidvas vidvaṃs:vidvas vidvat:vidvas śreyāṃs:śreyas pitar:pitṛ kartar:kartṛ
haviṣ:havis cakṣuṣ:cakṣus pratyac:pratyañc prāc:prāñc udac:udañc pums:puṃs pumaṃs:puṃs dyu:div dyo:div
vāk:vāc dik:diś samrāṭ:samrāj ṛtvik:ṛtvij asmad:mad yuṣmad:tvad asmat:mad kim:ka anaḍvah:anaḍuh
"""
ONLY_AS_ROOTS = "div:dīv paṭha:paṭh vadi:vand ṇidi:nind katha:kath edha:edh kramu:kram ṣṭhā:sthā dhyai:dhyā"
THEMSELVES = """
asi nava veda vas yā yam tam dam nas apas rāja deva bala kāma gam kṛ vṛt chad dhṛ div ve do gamay buddha
kṛta sītā nadī senā manas nāma vai
kam dvādaśa vat nivat
"""


def pairs(*tables):
    return [pair.split(":") for table in tables for pair in table.split()]


def resolved(typed, kind="lemma"):
    words, scheme = read_headword(typed, kind, "iast")
    return resolution_of(TermNode(Term(words, kind), typed, scheme))


@pytest.mark.parametrize("table", [GHOSTS, ROOTS, WITH_PREVERBS, STEMS], ids=lambda table: table[1:5])
def test_a_citation_is_taken_for_the_lexicons_headword(table):
    assert {typed: resolved(typed).headwords[0] for typed, _ in pairs(table)} == dict(pairs(table))


def test_a_cited_root_has_the_family_of_the_lexicons_verb():
    for typed, verb in pairs(ROOTS, WITH_PREVERBS, ONLY_AS_ROOTS):
        assert set(resolved(verb, "root").headwords) <= set(resolved(typed, "root").headwords), typed


def test_a_word_in_its_own_right_stays():
    assert [word for word in THEMSELVES.split() if resolved(word).headwords != (word,)] == []


def test_a_word_that_only_ends_like_a_root_is_none():
    assert resolved("prabho").headwords[0] == "prabhu"
    assert resolved("tasmai").headwords == ("tad",)


@pytest.mark.parametrize("kind", ["lemma", "stem"])
def test_a_notice_leads_to_the_rare_entry(kind):
    meant = resolved("brahma", kind)
    assert meant.headwords == ("brahman",)
    assert meant.notices[0].endswith(f"search for {kind}:=brahma")
    assert resolved("=brahma", kind).headwords == ("brahma",)


def test_a_stem_is_declined_as_the_word_that_is_meant():
    expected = dict(pairs("karma:karman mātā:mātṛ pañca:pañcan vāk:vāc gata:gata priyā:priyā ahan:ahan"))
    assert {typed: resolved(typed, "stem").headwords[0] for typed in expected} == expected


def test_the_pronoun_is_not_the_verb_that_is_spelt_alike():
    bases = {
        word: resolve(word, packaged_lexicon()).headwords[0].base for word in ("aham", "asmad", "mAdyati")
    }
    assert bases == {"aham": "", "asmad": "", "mAdyati": "mad"}
