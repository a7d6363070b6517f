"""The commands, and the options that they share. A command's docstring is its --help text."""
