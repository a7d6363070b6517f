"""Typing habits: characters that stand for other letters than Unicode means, or in another order.

They decide which cells a text gives, so each group applies only from the analyser version that added it.
No step here changes a text's length, and so a hit is still marked where it is written.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from sandhi_index.analyzers.scripts import signs as s

# Since version 2: other ways to write a nasal, a visarga or a final stop.

_VOWEL = "[aāiīuūṛṝeoáíúéóàìùèòâîûêô\u0300-\u036f]"
_ANUSVARA = "(?:[ṃṁḿM]|m[\u0301\u0307\u0310\u0323])"
_AS_AFTER_VISARGA = r"(?=[kpsśṣ]|\W|\Z)"
_CHILLU_L = "(?:ൽ|ല്\u200d)"
# Where Malayalam's ൽ before a stop is really l: kalpa, alpa, śilpa, talpa, valkala, śulka, ulkā, phalgu...
_REALLY_L = (
    f"(?:(?<=[കഅജ])|(?<=ശി|്വ|്യ)){_CHILLU_L}പ|(?<=ത){_CHILLU_L}പ(?![രദത്ുൂ])|(?<=വ){_CHILLU_L}ക(?=്യ|ല)|(?:(?<=[കശ])|(?<=ശു)){_CHILLU_L}ക"
    f"|(?<=ഉ){_CHILLU_L}കാ|(?<=ഗു){_CHILLU_L}ഫ|(?:(?<=ഫ)|(?<=ഫാ)|(?<=വ)(?<!ഗവ)){_CHILLU_L}ഗ|(?<=ഗ)(?<!ജഗ){_CHILLU_L}ഭ|(?<=[ഹഅ]){_CHILLU_L}(?![\u0d00-\u0d7f])"
)

# A row: characters of which a text must hold one, a pattern, and the sign that it stands for.
_HABITS = (
    ("ḿ\u0301", "ḿ|m\u0301", "M"),
    ("ń\u0301", "ń|n\u0301", "N"),
    # The Yajurveda's anusvāra. Before a vowel, (gm) is what an editor has restored in yu(gm)a.
    ("g", rf"g(?=[gṃṁḿMm])(?<={_VOWEL}g)g?{_ANUSVARA}", "M"),
    ("(", rf"\(g(?<={_VOWEL}..)g?(?:{_ANUSVARA}|m|u[ṃṁm])\)(?!{_VOWEL})", "M"),
    ("(", r"\((?:(?:ग्){1,2}म्|(?:ग्)?गु[ंँ]|ग्ग्)\)", "M"),
    ("ൽ\u200d", f"(?={_CHILLU_L})(?!{_REALLY_L}){_CHILLU_L}(?=[കഖപഫസ]|(?![\u0d00-\u0d7f]| ല))", "t"),
    ("ൽ\u200d", f"(?={_CHILLU_L})(?!{_REALLY_L}){_CHILLU_L}(?=[ഗഘഭ])", "d"),
)
_CAPITAL_H = f"H(?<={_VOWEL}H){_AS_AFTER_VISARGA}"
_COLON_INSIDE = ":(?<=du:|ni:)(?=[kpsśṣ])"
_COLON = f":(?<={_VOWEL}:)(?!(?<=du:|ni:)[kpsśṣ]){_AS_AFTER_VISARGA}"
_BEFORE_SPEECH = r"(?:āha|[ie]ti|[yt]athā|ca|\bhi|sma|(?:ya|va|cha)n?ti|[yṣ]an?te)\Z"


def _corrections(texts: Sequence[str], joined: str, scheme: str) -> Iterator[tuple[int, str]]:
    """Yield (offset, signs meant) for each typing habit in `joined`, such as H for a visarga.

    `joined` is the texts with a line break before and after each.
    """
    if scheme == "slp1":  # made for programs, it means just what it says
        return
    for needed, pattern, sign in _HABITS:
        if any(map(joined.__contains__, needed)):
            for found in re.finditer(pattern, joined):
                yield found.start(), sign.ljust(len(found[0]), s.SILENT)
    if scheme != "iast":
        return
    for pattern, needed_sign in ((_CAPITAL_H, "H"), (_COLON_INSIDE, ":")):
        if needed_sign in joined:
            yield from ((found.start(), "H") for found in re.finditer(pattern, joined))
    start = 1
    for text in texts if ":" in joined else ():
        if ":" in text:
            yield from ((start + place, s.DOUBTFUL_VISARGA) for place in _colons_for_visargas(text))
        start += len(text) + 1


def _colons_for_visargas(text: str) -> Iterator[int]:
    """Yield the offset of each colon that may stand for a visarga.

    None does in a passage that has a real visarga, or after a word that introduces a speech.
    """
    if "ḥ" not in text and "h\u0323" not in text:
        for found in re.finditer(_COLON, text):
            if not re.search(_BEFORE_SPEECH, text[max(found.start() - 8, 0) : found.start()]):
                yield found.start()


# Since version 3: signs of other transliterations, and Devanagari that only looks right.


_PAD = "\N{ZERO WIDTH SPACE}"
_LATIN = "[A-Za-zÀ-ɏḀ-ỿ\u0300-\u036f]"
_RAISED = "ᵃᵇᶜᵈᵉᵍʰʱⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʸ"
_WITH_TILDE = "ãĩũẽõÃĨŨẼÕ"
_MARK = "[\u0300-\u036f]"
_DEVANAGARI = "[\u0900-\u0963]"
_CONSONANT = "[क-ह]़?"
_CLUSTER = f"(?:{_CONSONANT}्)*{_CONSONANT}"
# The words that really end in ṅ: prāṅ, pratyaṅ, vāṅ, diṅ, and the grammarians' liṅ, luṅ, tiṅ.
_BEFORE_VELAR_NASAL = re.compile(
    r"(?:prā|parā|arvā|pratya|tirya|samya|viṣva|\b(?:uda|vā|di|ṛ|l[aiuṛ]|ti))\Z", re.I
)


def _lowered(found: re.Match[str]) -> str:
    """Return a raised letter as an ordinary one."""
    return unicodedata.normalize("NFKC", found[0]).replace("ɦ", "h")


def _with_anusvara(found: re.Match[str]) -> str:
    """Return a vowel of two characters or more with an anusvāra for its tilde. A lone ã has its own sign."""
    parts = unicodedata.normalize("NFD", found[0]).lower().replace("\u0303", "")
    vowel = unicodedata.normalize("NFC", re.sub("[\u0300\u0301]", "", parts))
    vowel = {"ai": "ऐ", "au": "औ"}.get(vowel, vowel) if len(vowel) == len(found[0]) else vowel
    return vowel.ljust(len(found[0]) - 1, _PAD) + "ṃ" if len(vowel) < len(found[0]) else found[0]


def _eng(found: re.Match[str]) -> str:
    """Return ṃ for an ŋ, unless it ends one of the few words in ṅ."""
    before = unicodedata.normalize("NFC", found.string[max(found.start() - 10, 0) : found.start()])
    return found[0] if _BEFORE_VELAR_NASAL.search(before) else "ṃ"


# A row: strings of which a text must hold one, a pattern, and what was meant, in as many characters.
_Retyping = tuple[Sequence[str], str, str | Callable[[re.Match[str]], str]]
_LATIN_RETYPINGS: tuple[_Retyping, ...] = (
    ("ʰʱ", f"[ʰʱ](?<={_LATIN}.)", "h"),  # atʰa
    ("ᵐⁿ", f"[ᵐⁿ](?<={_VOWEL}.)(?!{_VOWEL})", "ṃ"),
    # A syllable that only the metre has, as in vīrⁱyam. A soft hyphen belongs to no letter.
    ("ⁱᵘ", "ⁱ(?=y)|ᵘ(?=v)", "\N{SOFT HYPHEN}"),
    # At a word's end, a raised letter is more often a footnote's mark.
    (_RAISED, f"[{_RAISED}]+(?={_LATIN})(?<={_LATIN}.)", _lowered),
    ("\u0325", "[lL]\u0325", "ḷ" + _PAD),  # which is the Vedic consonant after a vowel: īl̥e
    (
        "\u0303" + _WITH_TILDE,
        f"(?i:a?[ĩũ]|[ãẽõ]|(?:a?[iu]|[aeoāīūṛṝáíúéó]|r(?=[\u0323\u0325])){_MARK}*\u0303){_MARK}*(?!{_ANUSVARA})",
        _with_anusvara,
    ),
)
_DEVANAGARI_RETYPINGS: tuple[_Retyping, ...] = (
    # A half letter and a stroke look like the whole letter.
    (("्ा", "्ो", "्ौ"), "्[ाोौ]", lambda found: _PAD + {"ा": _PAD, "ो": "े", "ौ": "ै"}[found[0][1]]),
    # Inside a word this is mostly a real r and i, as in punar iha.
    (("र्इ",), f"र्इ(?:(?<!{_DEVANAGARI}...)|(?<=[्ं]...)|(?=श|क्ष))", "ई" + 2 * _PAD),
    (("अाे",), "अाे", "ओ" + 2 * _PAD),
    (("अाै",), "अाै", "औ" + 2 * _PAD),
    (("उु",), "उु", "ऊ" + _PAD),
    (("ऋृ",), "ऋृ", "ॠ" + _PAD),
    # A vowel sign that was typed where it is drawn: before its cluster, inside it, or after the anusvāra.
    ("ि", f"(ि)(?<![क-ह़्{_PAD}\u200c\u200d].)({_CLUSTER})(?![ा-्])", r"\2\1"),
    (("्ि",), f"्(ि)({_CLUSTER})(?![ा-्])", r"्\2\1"),
    ("्", f"([ा-ौ])(्{_CLUSTER})(?![ा-्])", r"\2\1"),
    ("ंँ", "([ंँ])(?<=[क-ह].)([ा-ौ])", r"\2\1"),
)
_NASAL_VOWEL_SIGNS = dict(zip(_WITH_TILDE, s.NASAL_VOWELS * 2, strict=True))
_ASCII_COLON = r""":(?:(?P<inside>(?<=[dx]u:|ni:)(?=[kKpPsSzR]|[."]s))|(?<=[aAiIuUeEoO]:)(?![^\WkKpPsSzR]))"""
_ASCII_BEFORE_SPEECH = (
    r"(?:(?:A|aa)ha|[ie][tw]i|[ytw]a(?:th|W)(?:A|aa)|ch?a|\bhi|sma|(?:ya|va|cha)n?[tw]i|yan?[tw]e)\Z"
)
_ASSAMESE_CLUSTER = re.compile("[কগঘতধপভশসহ]্ৰ")


def _retype(text: str, rows: Sequence[_Retyping]) -> str:
    """Apply each row to a text, in order."""
    for needed, pattern, meant in rows:
        if any(map(text.__contains__, needed)):
            text = re.sub(pattern, meant, text)
    return text


def _retype_passage(text: str) -> str:
    """Settle the letters whose meaning shows only in what else their passage writes."""
    if "ŋ" in text and not re.search("[ṃṁ]|m[\u0307\u0323]", text):
        text = re.sub(f"ŋ(?<={_VOWEL}.)(?![kg]|{_VOWEL})", _eng, text)
    # Assamese writes r as ৰ. A Bengali print that has র for r uses it to tell b from v.
    if "ৰ" in text and "র" in text and not _ASSAMESE_CLUSTER.search(text):
        text = text.replace("ৰ", "ब")
    return text


def _colons_in_ascii(texts: Sequence[str], scheme: str) -> Iterator[tuple[int, str]]:
    """Yield (offset, sign) for each colon that stands for a visarga in an ASCII scheme, as in IAST."""
    start = 1
    for text in texts:
        has_visarga = (".h" if scheme == "velthuis" else "H") in text
        for found in re.finditer(_ASCII_COLON, text) if ":" in text else ():
            before = text[max(found.start() - 8, 0) : found.start()]
            if found["inside"] is not None:
                yield start + found.start(), "H"
            elif not has_visarga and not re.search(_ASCII_BEFORE_SPEECH, before):
                yield start + found.start(), s.DOUBTFUL_VISARGA
        start += len(text) + 1


def retyped(texts: Sequence[str], scheme: str, version: int) -> str:
    """Return the texts as they were meant, with a line break before and after each."""
    joined = "\n".join(("", *texts, ""))
    if version < 3 or scheme == "slp1" or joined.isascii():
        return joined
    if "ŋ" in joined or "ৰ" in joined:
        joined = "\n".join(("", *map(_retype_passage, texts), ""))
    joined = _retype(joined, _LATIN_RETYPINGS)
    return _retype(joined, _DEVANAGARI_RETYPINGS) if any(map(joined.__contains__, "्ािुृ")) else joined


def signs_meant(texts: Sequence[str], joined: str, scheme: str, version: int) -> Iterator[tuple[int, str]]:
    """Yield (offset, signs) for each place in the `retyped` texts that no character can be put for."""
    if version >= 2:
        yield from _corrections(texts, joined, scheme)
    if version >= 3 and scheme not in ("iast", "slp1") and ":" in joined:
        yield from _colons_in_ascii(texts, scheme)
    if version >= 3 and scheme != "slp1" and any(map(joined.__contains__, _WITH_TILDE)):
        for found in re.finditer(f"[{_WITH_TILDE}](?!{_ANUSVARA})", joined):
            yield found.start(), _NASAL_VOWEL_SIGNS[found[0]]
