"""From a typed query to Whoosh's queries."""
