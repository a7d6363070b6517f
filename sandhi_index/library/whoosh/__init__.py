"""The index in a folder, on Whoosh."""
