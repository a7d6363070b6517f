"""Advice on a query."""

from sandhi_index.cli.output.advice import advise_on_table

__all__ = ["advise_on_table"]
