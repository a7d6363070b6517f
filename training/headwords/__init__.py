"""Deriving the lexicon of headwords, and the weights that grade their forms."""
