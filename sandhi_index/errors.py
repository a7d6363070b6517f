"""The errors that a user can cause. Each message is one line with the cause and the way out."""


class SandhiIndexError(Exception):
    """The base of every error that the package raises on purpose."""


class QueryError(SandhiIndexError, ValueError):
    """A query or a word that can't be read, or that asks too much."""
