"""Sets of strings that stand for whatever starts with one of them."""

from collections.abc import Iterable


def shortest(strings: Iterable[str]) -> list[str]:
    """Return the strings in order, without those that have another of them as a prefix."""
    kept: list[str] = []
    for string in sorted(strings):
        if not kept or not string.startswith(kept[-1]):
            kept.append(string)
    return kept
