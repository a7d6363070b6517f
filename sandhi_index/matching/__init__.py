"""Forms to patterns, patterns to places, and the grade of each place."""
