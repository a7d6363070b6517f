"""Which headwords look like compounds of which others. Only their letters are asked."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

_SHORTEST = 3
"""A shorter member would be found in every word."""
# The vowels that can have merged into another: as a first member's last, and as a last member's first.
_FINALS = {"A": "aA", "e": "aA", "o": "aA", "E": "aA", "O": "aA", "I": "iI", "y": "iI", "v": "uU"}
_INITIALS = {"A": "aA", "e": "iI", "o": "uU", "E": "e", "O": "o", "I": "iI", "U": "uU"}


def compounds_by_member(headwords: Mapping[str, str]) -> dict[str, tuple[list[str], list[str]]]:
    """For a headword's key, the headwords that start with it and those that end with it.

    `headwords` has each one by its key.
    """
    compounds: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for key, headword in headwords.items():
        for side, members in enumerate((_first_members(key), _last_members(key))):
            for member in sorted(headwords.keys() & set(members)):
                compounds[member][side].append(headword)
    return dict(compounds)


def _first_members(key: str) -> Iterator[str]:
    for cut in range(_SHORTEST, len(key) - _SHORTEST + 1):
        for final in key[cut - 1] + _FINALS.get(key[cut - 1], ""):
            member = key[: cut - 1] + final
            yield from (member, f"{member}n")  # rājan is rāja in a compound


def _last_members(key: str) -> Iterator[str]:
    for cut in range(2, len(key) - _SHORTEST + 1):
        yield from (initial + key[cut + 1 :] for initial in key[cut] + _INITIALS.get(key[cut], ""))
