"""The index on an OpenSearch cluster, and the functions for a host that runs its own pipeline.

The four functions need neither a cluster nor opensearch-py.
"""

from sandhi_index.library.opensearch.host import confirm, document_fields, index_body, query_dsl

__all__ = ["confirm", "document_fields", "index_body", "query_dsl"]
