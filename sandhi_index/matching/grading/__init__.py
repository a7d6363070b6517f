"""Grading: the probability that a find is really the word."""
