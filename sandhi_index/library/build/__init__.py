"""Bringing an index up to date with some files."""
