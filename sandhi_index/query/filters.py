"""The facts about a work by which a library's query can be narrowed."""

FILTERS = {"work": "gītā", "author": "kālidāsa"}
"""Each prefix, with an example of what follows it."""
