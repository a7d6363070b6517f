"""From a term to its pattern."""
