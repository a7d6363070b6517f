"""How likely it is that a find is really the word."""
