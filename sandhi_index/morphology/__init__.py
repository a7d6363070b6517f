"""Declension, conjugation and headwords."""
