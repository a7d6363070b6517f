"""Trains the grader from a gold file: see docs/grading.md."""
