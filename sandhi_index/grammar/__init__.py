"""The bit schema and the sandhi rules, on SLP1 letters."""
