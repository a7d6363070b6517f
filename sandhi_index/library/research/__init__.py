"""Counts, written forms, dispersion and collocates."""
