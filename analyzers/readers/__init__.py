"""Files in, passages with their references out."""
