"""Makes a reader of XML or HTML obey `--leave-out`."""

from collections.abc import Callable
from dataclasses import dataclass

from sandhi_index.analyzers.readers.format import Content, File
from sandhi_index.analyzers.readers.sources.selectors import without_selected


@dataclass(frozen=True)
class _ReducedFile(File):
    """A file whose text lacks the elements that the user selected."""

    reduced: str = ""

    @property
    def text(self) -> str:
        return self.reduced


def with_selectors(read: Callable[[File], Content], *, is_html: bool = False) -> Callable[[File], Content]:
    """Return a reader that takes the selected elements out of a file, and gives the rest to `read`."""

    def read_the_rest(file: File) -> Content:
        if not file.options.leave_out:
            return read(file)
        text = without_selected(file.text, file.options.leave_out, file.left_out, is_html=is_html)
        return read(_ReducedFile(file.name, file.data, file.options, file.left_out, reduced=text))

    return read_the_rest
