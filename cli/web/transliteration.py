"""Write the Sanskrit of titles, authors and suggestions in the reader's script, and leave their English."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

from sandhi_index.analyzers.scripts.output import transcribe
from sandhi_index.cli.output.messages import in_script

_WORD = re.compile(r"(?:[^\W\d_]|[\u0300-\u036f\u0900-\u0963\u0970-\u0dff])+")
_INDIAN_LETTER = re.compile("[\u0900-\u0dff]")
_DIACRITIC = re.compile("[āīūṛṝḷḹṃṁḥṅñṭḍṇśṣ]")
_IAST_WORD = re.compile("[a-eg-pr-vyāīūṛṝḷḹṃṁḥṅñṭḍṇśṣ]+")
_STEM = re.compile("..+[aiu]|...+in")
"""Names are cited as stems, and few English words end as these do."""
_NOT_SANSKRIT = re.compile("sh|ck|ct|[bcfgp]l|[eiou][aeiou]|a[aeo]")
_ENGLISH = frozenset(
    "again agenda addenda begin berlin burma china corrigenda data drama errata hindi hindu jain latin "
    "main margin mini multi opera origin pali plain semi".split()
)
_LEAST_WITH_DIACRITICS = 0.5


def names_in_script(names: Collection[str], script: str) -> dict[str, str]:
    """Map those of a library's titles, authors and genres that a script changes to how it writes them.

    "Gautama" is IAST and "Kalidasa" is not, which the letters don't show. So a word without diacritics is
    only transliterated in a library where most names have some.
    """
    marked = sum(not name.isascii() for name in names)
    trusts_plain = marked >= _LEAST_WITH_DIACRITICS * len(names)
    shown = {name: _name_in_script(name, script, trusts_plain) for name in names}
    return {name: written for name, written in shown.items() if written != name}


@lru_cache(maxsize=1 << 14)
def _name_in_script(name: str, script: str, trusts_plain: bool) -> str:
    def write(found: re.Match[str]) -> str:
        word = unicodedata.normalize("NFC", found[0])
        if _INDIAN_LETTER.search(word):
            return transcribe(word, "iast", script)[0]
        is_sanskrit = script != "iast" and _is_iast(word, trusts_plain)
        return in_script(word.lower(), script) if is_sanskrit else found[0]

    return _WORD.sub(write, name)


def _is_iast(word: str, trusts_plain: bool) -> bool:
    """Return whether a word of a name is Sanskrit in IAST, and not English or an abbreviation."""
    small = word.lower()
    if not _IAST_WORD.fullmatch(small):
        return False
    if _DIACRITIC.search(small):
        return True
    is_stem = _STEM.fullmatch(small) and not _NOT_SANSKRIT.search(small) and small not in _ENGLISH
    return trusts_plain and bool(is_stem) and not word.isupper()


def words_in_script(text: str, sanskrit: Iterable[str], script: str | None) -> str:
    """Transliterate only those words of a sentence or a query that stand in one of the `sanskrit` texts."""
    known = {word for one in sanskrit for word in _WORD.findall(one)}
    return _WORD.sub(lambda word: in_script(word[0], script) if word[0] in known else word[0], text)
