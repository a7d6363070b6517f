"""The back end that keeps an index in a folder, as a Whoosh index. docs/index.md describes its files."""
