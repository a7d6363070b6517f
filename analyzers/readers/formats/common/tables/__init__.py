"""Tables of verses, whether they were kept as CSV or as JSON."""
