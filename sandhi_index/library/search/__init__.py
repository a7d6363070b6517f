"""Running a query on an index, and the hits that it gives."""
