"""Stored letters, their substring index, and the array operations that a search is made of."""
