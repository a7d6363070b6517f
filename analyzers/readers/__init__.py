"""Files in, passages with their references out."""

VERSION = 2
"""The readers' version. Raise it when any file would be read differently: `build` then reads files again."""
