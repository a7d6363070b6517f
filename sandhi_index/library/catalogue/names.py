"""Which works a typed name means: a title in any spelling, a siglum, or an author."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

# Both the catalogue's name and the typed one pass through these, so a row needs only to be consistent.
_SPELLINGS = (
    ("sh|z", "s"),  # Shiva, ziva
    ("c+h*", "c"),  # Charaka, Chhandogya
    ("w", "v"),  # Saraswati
    ("x", "ks"),  # Laxmi
    ("ee", "i"),  # Geeta
    ("oo", "u"),  # Sootra
    (r"([aiu])\1+", r"\1"),  # Kaalidaasa
    ("(?<![aeiou])ri", "r"),  # Krishna, Rigveda
    ("m(?![aeiou]|$)", "n"),  # Śaṃkara, Sankara
)


def fold_name(name: str) -> str:
    """Return a name in small letters, without diacritics, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def name_key(name: str) -> str:
    """Return a key that is the same for a name in any script, spelling, letter case and spacing."""
    if any("\u0900" <= letter <= "\u0dff" for letter in name):
        from sandhi_index.analyzers.scripts.output import transcribe

        name = transcribe(name, "iast", "iast")[0]
    key = fold_name(name)
    for spelling, plain in _SPELLINGS:
        key = re.sub(spelling, plain, key)
    return key


def names_like(keys: Sequence[str], part: str) -> NDArray[np.bool_]:
    """Return a mask of the names, given by their `name_key`, that hold `part`."""
    # An edge may be spelt otherwise inside a longer name: "ri" in Harivaṃśa, "m" in Rāmāyaṇa or Manusmṛti.
    endings = (name_key(f"{part}{letter}")[:-1] for letter in "ok")
    parts = {name_key(part), name_key(f"o{part}")[1:], *endings} - {""}
    return np.array([any(one in key for one in parts) for key in keys], bool)


def work_name(title: str, author: str) -> str:
    """Return the name that tells a work from others with its title."""
    return f"{title} · {author or '(no author)'}"
