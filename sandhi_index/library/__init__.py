"""Build, update, search and count a persistent index."""
