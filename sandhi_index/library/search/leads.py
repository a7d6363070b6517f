"""What a plain search leaves out, found by searching for it: other spellings, and the word's other forms."""

from collections.abc import Iterator

from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.query.advice import Advice
from sandhi_index.query.question import Question
from sandhi_index.query.tree import Node


def leads_from(index: OpenIndex, question: Question, tree: Node, likely: int) -> Iterator[Advice]:
    yield from ()
