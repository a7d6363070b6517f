"""Files in, passages with their references out."""

VERSION = 3
"""The readers' version. Raise it when any file would be read differently: `build` then reads files again."""
