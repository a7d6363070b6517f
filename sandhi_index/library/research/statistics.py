"""The corpus linguist's measures, each as a function of plain counts."""

import math
from collections.abc import Sequence

RATE_SYLLABLES = 100_000


def rate(hits: int, syllables: int) -> float:
    """Return the hits per 100,000 syllables."""
    return hits * RATE_SYLLABLES / syllables if syllables else 0.0


def log_likelihood(hits: int, size: int, other_hits: int, other_size: int) -> float:
    """Return G² for two frequencies, in the two-term form of Rayson and Garside."""
    pooled = (hits + other_hits) / (size + other_size)
    terms = (n * math.log(n / (pooled * of)) for n, of in ((hits, size), (other_hits, other_size)) if n)
    return max(2 * sum(terms), 0.0)


def log_ratio(hits: int, size: int, other_hits: int, other_size: int) -> float:
    """Return Hardie's binary logarithm of the ratio of two rates. No hits count as half a hit."""
    return math.log2(((hits or 0.5) / size) / ((other_hits or 0.5) / other_size))


def log_dice(together: float, first: float, second: float) -> float:
    """Return Rychlý's association score: 14 for words that never occur apart, one less for each halving."""
    return 14 + math.log2(2 * together / (first + second))


def evenness(parts: Sequence[int]) -> float | None:
    """Return Juilland's D over equal parts: 1 for an even spread, 0 when one part has everything."""
    mean = sum(parts) / len(parts)
    if not mean or len(parts) < 2:
        return None
    deviation = math.sqrt(sum((part - mean) ** 2 for part in parts) / len(parts))
    return max(1 - deviation / mean / math.sqrt(len(parts) - 1), 0.0)


def significance(log_likelihood: float) -> float | None:
    """Return the strictest of the usual levels that a G² passes, as χ² with one degree of freedom."""
    chance = math.erfc(math.sqrt(log_likelihood / 2))
    return next((level for level in (0.0001, 0.001, 0.01, 0.05) if chance < level), None)
