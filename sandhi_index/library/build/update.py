"""Bring a store up to date with some files, or drop files from it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

from sandhi_index.analyzers.readers.model import Skipped, Source, Unreadable
from sandhi_index.analyzers.readers.sources.walk import name_of
from sandhi_index.analyzers.scripts.schemes import scheme_named
from sandhi_index.library.build import workers
from sandhi_index.library.build.prepare import Choices, Job
from sandhi_index.library.build.report import BuildReport, Progress, SkippedFile
from sandhi_index.library.build.survey import Survey, as_on_disk, within
from sandhi_index.library.paths import StrPath, paths_of
from sandhi_index.library.store import DamagedIndex, IndexedFile, Store, StoreError, Writer

Paths = StrPath | Iterable[StrPath]

_BY_SOURCE = attrgetter("source")


def build(
    store: Store,
    paths: Paths,
    scheme: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    *,
    text_column: str | None = None,
    ref_column: str | None = None,
) -> BuildReport:
    """Index what is new or changed in these files, folders and archives."""
    chosen = Choices(None if scheme is None else scheme_named(scheme), text_column, ref_column)
    paths = paths_of(paths)
    with store.writer(create=True) as writer:
        return _Build(store, writer, as_on_disk(paths), chosen, progress).run()


def remove(store: Store, paths: Paths) -> tuple[str, ...]:
    """Drop these files, and all in these folders and archives, whether or not they still exist."""
    with store.writer(create=False) as writer:
        sources = sorted({*map(_BY_SOURCE, writer.files), *writer.lost})
        dropped: set[str] = set()
        for path in map(str, paths_of(paths)):
            # As typed, too: the index may have been built on another machine.
            found = within(name_of(*as_on_disk([Path(path)])), sources) or within(path, sources)
            if not found:
                raise StoreError(
                    f"{path} is not in the index, so nothing was removed. The info command lists its files."
                )
            dropped.update(found)
        writer.finish(remove=sorted(dropped))
    return tuple(sorted(dropped))


class _Build:
    def __init__(
        self,
        store: Store,
        writer: Writer,
        paths: Sequence[Path],
        chosen: Choices,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._location = store.location
        self._writer = writer
        self._paths = paths
        self._chosen = chosen
        self._progress = progress
        self._survey = Survey(writer.files, writer.memo, chosen)
        self._indexed: list[IndexedFile] = []
        self._skipped: list[SkippedFile] = []
        self._sizes: dict[str, int] = {}
        self._done = Progress("", 0, 0, *(self._totals() if progress else (None, None)))

    def run(self) -> BuildReport:
        with closing(workers.run(self._jobs(), self._writer.new_packer)) as outcomes:
            for outcome in outcomes:
                if outcome.parcel is not None:
                    self._writer.commit(outcome.parcel)
                if outcome.file:
                    self._record(outcome.file)
        report = self._report()
        troubled = [*map(_BY_SOURCE, report.skipped), *report.gone]
        self._writer.finish(memo=self._survey.memo(self._indexed, troubled))
        if lost := sorted(set(self._writer.lost) - set(report.repaired)):
            others = f" and {len(lost) - 1:,} more" if len(lost) > 1 else ""
            raise DamagedIndex(
                f"The index in {self._location} is still damaged: it has lost {lost[0]}{others}. "
                "Give those paths to build, or to remove."
            )
        return report

    def _changes(self, survey: Survey, *, open_archives: bool = True) -> Iterator[Source | Skipped]:
        """The survey's changes, less the index itself if it lies among the texts."""
        own = name_of(*as_on_disk([Path(self._location)]))
        given = set(map(name_of, self._paths))
        for found in survey.changes(self._paths, open_archives=open_archives):
            if found.name in given or not within(own, [found.name]):
                yield found

    def _totals(self) -> tuple[int | None, int | None]:
        survey = Survey(self._writer.files, self._writer.memo, self._chosen)
        sizes = [
            found.size for found in self._changes(survey, open_archives=False) if isinstance(found, Source)
        ]
        return (None, None) if survey.opened else (len(sizes), sum(sizes))

    def _jobs(self) -> Iterator[Job]:
        for found in self._changes(self._survey):
            if isinstance(found, Skipped):
                self._skipped.append(SkippedFile(found.name, f"{found.name} {found.reason}"))
                continue
            self._sizes[found.name] = found.size
            try:
                yield Job(
                    found.name, found.stamp, found.archive, self._survey.choices_for(found.name), found.read()
                )
            except Unreadable as error:
                self._record(SkippedFile(found.name, str(error)))

    def _record(self, file: IndexedFile | SkippedFile) -> None:
        if isinstance(file, IndexedFile):
            self._indexed.append(file)
        else:
            self._skipped.append(file)
        done, size = self._done, self._sizes.pop(file.source, 0)
        self._done = replace(done, source=file.source, files=done.files + 1, bytes=done.bytes + size)
        if self._progress:
            self._progress(self._done)

    def _report(self) -> BuildReport:
        known, lost = self._survey.known, set(self._writer.lost)
        sources = sorted(known)
        indexed = sorted(self._indexed, key=_BY_SOURCE)
        skipped = sorted(self._skipped, key=_BY_SOURCE)
        return BuildReport(
            added=tuple(file for file in indexed if file.source not in known and file.source not in lost),
            replaced=tuple(file for file in indexed if file.source in known or file.source in lost),
            unchanged=tuple(sorted(map(_BY_SOURCE, self._survey.unchanged))),
            skipped=tuple(replace(file, kept=bool(within(file.source, sources))) for file in skipped),
            gone=tuple(self._survey.gone(map(_BY_SOURCE, skipped))),
            repaired=tuple(file.source for file in indexed if file.source in lost),
        )
