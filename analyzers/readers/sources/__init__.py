"""Finding files, opening archives, and decoding bytes."""
