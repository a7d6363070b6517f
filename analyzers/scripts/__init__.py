"""Scripts and schemes, in and out."""
