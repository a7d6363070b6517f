"""Stored letters, their substring index, and the test of a pattern at many places at once."""
