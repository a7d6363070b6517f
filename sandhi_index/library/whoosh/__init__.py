"""The back end that keeps an index in a folder, as a Whoosh index. docs/index.md describes its files."""

import sandhi_index.plugin  # noqa: F401 (it imports Whoosh with Whoosh's SyntaxWarnings hidden)
