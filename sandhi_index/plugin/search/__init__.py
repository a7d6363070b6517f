"""Searching a host's index."""
