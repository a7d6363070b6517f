"""Which segments to write again, so that updates leave neither dead space nor ever more segments."""

from collections import defaultdict
from collections.abc import Mapping

MOST_DEAD = 0.2
"""The share of all letters that may belong to replaced and removed files."""
_FAN = 4
_TIERS = 3


def to_merge(sizes: Mapping[str, tuple[int, int]], capacity: int) -> list[str]:
    """Given each segment's letters and its live letters, those that are worth merging now."""
    return _wasteful(sizes) or _crowded(sizes, capacity)


def _wasteful(sizes: Mapping[str, tuple[int, int]]) -> list[str]:
    allowed = MOST_DEAD * sum(letters for letters, _ in sizes.values())
    dead = sum(letters - live for letters, live in sizes.values())
    chosen = []
    if dead > allowed:
        for segment in sorted(sizes, key=lambda segment: sizes[segment][1] / max(sizes[segment][0], 1)):
            letters, live = sizes[segment]
            chosen.append(segment)
            dead -= letters - live
            if dead <= allowed / 2:
                break
    return chosen


def _crowded(sizes: Mapping[str, tuple[int, int]], capacity: int) -> list[str]:
    # Merging only segments of like size writes each letter again a few times at most.
    tiers: defaultdict[int, list[str]] = defaultdict(list)
    for segment, (_, live) in sizes.items():
        tier = sum(2 * live * _FAN**step < capacity for step in range(_TIERS))
        if tier:
            tiers[tier].append(segment)
    return next((segments for segments in tiers.values() if len(segments) >= _FAN), [])
