"""The Whoosh field, queries, parser and highlighter."""
