"""A library's passages that hold nearly a given text, and what one work shares with the others."""
