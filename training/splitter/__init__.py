"""Training the splitter: its tagger, its vocabulary and the scorer of its lattice."""
