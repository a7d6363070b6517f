"""Files in, passages with their references out."""

VERSION = 2
"""Of the readers. Raise it when a file comes to be read otherwise: `build` then reads it again."""
