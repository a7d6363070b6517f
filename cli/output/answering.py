"""Answer queries in the format that was asked for."""

from collections.abc import Sequence

from sandhi_index.cli.output.answers import Answers, Request
from sandhi_index.cli.output.arguments import Output


def answer(request: Request, queries: Sequence[tuple[str, str]], listed: bool) -> int:
    """Each query comes after its place in a list, if it is `listed`. Gives the exit status."""
    if request.output is Output.text:
        from sandhi_index.cli.output.for_readers import print_answers
    else:
        from sandhi_index.cli.output.for_machines import print_answers
    asked = Answers(request, queries, listed)
    print_answers(asked)
    return asked.status
