"""Matching all the forms of some headwords as stems and endings, and grading what is found."""
