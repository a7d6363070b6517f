"""How much one query may ask."""

MAX_LENGTH = 4000
"""Characters in a query."""
MAX_PASTED_LENGTH = 100_000
"""Characters in a pasted text, of which the first MAX_TERMS words are sought."""
MAX_TERM_LENGTH = 500
"""Characters in a word or a phrase."""
MAX_TERMS = 256
"""Words and phrases in a query."""
MAX_DEPTH = 32
"""Brackets within brackets, and NEARs in a row."""
MAX_DISTANCE = 10_000
"""Syllables in NEAR/n."""
