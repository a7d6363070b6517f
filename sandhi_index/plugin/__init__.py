"""The Whoosh field, queries, parser and highlighter."""

import warnings

# Whoosh 2.7.4 has invalid escapes and an `is 0` in these modules, which Python reports when it first
# compiles them. Importing them here keeps that from our users, and leaves the filters as they were.
with warnings.catch_warnings():
    warnings.simplefilter("ignore", SyntaxWarning)
    warnings.filterwarnings("ignore", "invalid escape sequence", DeprecationWarning)
    import whoosh.analysis
    import whoosh.codec.whoosh3  # noqa: F401
