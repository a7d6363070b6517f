"""The present system of common roots whose stem changes from ending to ending, conjugated by vidyut."""

import re
from functools import cache
from itertools import product

from vidyut.prakriya import Dhatu, Gana, Lakara, Pada, Prayoga, Purusha, Vacana, Vyakarana

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.morphology.parses import NUMBERS, Parse
from training.headwords.gold_tokens import with_voice

# vidyut needs a root's class, and its form in the Dhātupāṭha.
_ROOTS = {
    "Adadi": r"as:asa~ i:i\R han:ha\na~ vid:vida~ brU:brUY vac:va\ca~ dviz:dvi\za~^ duh:du\ha~^ lih:li\ha~^ "
    r"dih:di\ha~^ ad:a\da~ As:Asa~\ SI:SIN SAs:SAsu~ stu:zwu\Y svap:Yizva\pa~ Svas:Svasa~ rud:rudi~r an:ana~ "
    r"jAgf:jAgf cakz:ca\kzi~\N mfj:mfjU~ vaS:vaSa~ IS:ISa~\ Iq:Iqa~\ sU:zUN ru:ru nu:Ru",
    "Juhotyadi": r"dA:qudA\Y DA:quDA\Y hu:hu\ BI:YiBI\ Bf:quBf\Y hA:o~hA\k mA:mA\N",
    "Rudhadi": r"yuj:yu\ji~^r Buj:Bu\ja~ Cid:Ci\di~^r Bid:Bi\di~^r ruD:ru\Di~^r piz:pi\zx~ Siz:Si\zx~ "
    r"BaYj:Ba\njo~ aYj:anjU~ hiMs:hisi~ vfj:vfjI~ pfc:pfcI~ ric:ri\ci~^r vic:vi\ci~^r inD:YiinDI~\ "
    r"tfd:u~tfdi~^r und:undI~",
    "Tanadi": r"kf:qukf\Y",
}
_TENSES = {"present": "Lat", "imperfect": "Lan", "imperative": "Lot", "optative": "VidhiLin"}
# Doublets that would only crowd a paradigm: kurutāt, vidāṃkarotu, akarod.
_DOUBLETS = {"imperative": re.compile("A[td]$|A[MN]k"), "": re.compile("[gqdb]$")}


@cache
def present_system(root: str) -> dict[str, list[Parse]]:
    """Return a root's forms in the present system with their parses, or none if it is not listed."""
    forms: dict[str, list[Parse]] = {}
    for gana, roots in _ROOTS.items():
        taught = dict(pair.split(":") for pair in roots.split()).get(root)
        cells = product(
            _TENSES, zip("321", Purusha.choices(), strict=True), zip(NUMBERS, Vacana.choices(), strict=True)
        )
        for tense, (person, purusha), (number, vacana) in cells if taught else ():
            dhatu, lakara = Dhatu.mula(taught, getattr(Gana, gana)), getattr(Lakara, _TENSES[tense])
            pada = Pada.Tinanta(dhatu, Prayoga.Kartari, lakara, purusha, vacana)
            for word in sorted({derived.text for derived in Vyakarana(log_steps=False).derive(pada)}):
                is_doublet = any(_DOUBLETS[name].search(word) for name in _DOUBLETS if name in ("", tense))
                is_suppletive = word[0] == "A" and root[0] not in VOWELS  # āha is a headword apart from brū
                if not is_doublet and not is_suppletive:
                    forms.setdefault(word, []).append(
                        with_voice(Parse(tense, "", person, number=number), word)
                    )
    return forms
