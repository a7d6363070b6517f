"""Tools for research on a query's hits: counts, written forms, dispersion, collocates and export."""
