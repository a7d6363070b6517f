"""The errors that a user can cause. Each message is one line with the cause and the way out."""


class SandhiIndexError(Exception):
    """The base of every error that the package raises on purpose."""


class QueryError(SandhiIndexError, ValueError):
    """A query or a word that can't be read, or that asks too much."""


class AmbiguousQuery(QueryError):
    """A query that is Sanskrit in several schemes. A page offers `schemes` in place of the flags."""

    def __init__(self, cause: str, schemes: tuple[str, ...]) -> None:
        super().__init__(cause, schemes)
        self.cause = cause
        self.schemes = schemes

    def __str__(self) -> str:
        flags = " or ".join(f"--scheme {scheme}" for scheme in self.schemes)
        return f"{self.cause} Type it with diacritics, or choose with {flags}."
