"""Characters that some typists use for other letters than Unicode means. Version 1 read them as written."""

import re
from collections.abc import Iterator, Sequence

from sandhi_index.analyzers.scripts import signs as s

SINCE = 2
"""The first version of the analyser that knows these habits."""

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


def habits_in(texts: Sequence[str], joined: str, scheme: str) -> Iterator[tuple[int, str]]:
    """The signs to put at each place of `joined`, which has a line break before and after each text."""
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
    """A passage that has a real visarga means its colons as colons, as does any that introduces a speech."""
    if "ḥ" not in text and "h\u0323" not in text:
        for found in re.finditer(_COLON, text):
            if not re.search(_BEFORE_SPEECH, text[max(found.start() - 8, 0) : found.start()]):
                yield found.start()
