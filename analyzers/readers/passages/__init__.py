"""Cutting text into passages, with their references, and leaving out what is no Sanskrit."""
