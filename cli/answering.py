"""Answer queries in the format that was asked for."""

from collections.abc import Sequence

from sandhi_index.cli.request import Batch, Request
from sandhi_index.cli.shared import Output


def answer(request: Request, queries: Sequence[tuple[str, str]], listed: bool) -> int:
    """Each query comes after its place in a list, if it is `listed`. Gives the exit status."""
    if request.output is Output.text:
        from sandhi_index.cli.for_readers import print_answers
    else:
        from sandhi_index.cli.for_machines import print_answers
    batch = Batch(request, queries, listed)
    print_answers(batch)
    return batch.status
