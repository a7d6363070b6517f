"""A query's tree, its evaluation, its limits, and advice on it. Nothing here knows Whoosh."""
