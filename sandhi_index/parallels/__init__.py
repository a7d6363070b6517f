"""Near matches of a text: where they may be, how they align with it, and in which words they differ."""
