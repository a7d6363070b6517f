"""Compiling a term: its words are cut into zones, and each zone's variants become a slot."""
