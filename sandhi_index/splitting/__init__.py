"""Splitting a text into its words: a tagger of letters proposes cuts, and a lattice chooses among them."""
