"""Marking hits in a host's documents."""
