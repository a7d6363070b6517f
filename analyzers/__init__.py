"""Text in, letters out: scripts, schemes, spelling folds and file readers."""
