"""From a term to its graded hits. Start at `finder.py`, the driver, and `interface.py`, what it drives."""
