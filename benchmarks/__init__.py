"""Speed, size and memory beside the tools that people use today. Run `python -m benchmarks --help`."""
