"""Bring a store up to date with some files, or drop files from it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from pathlib import Path

from sandhi_index.analyzers import readers
from sandhi_index.analyzers.readers.interface import Skipped, Source, Unreadable
from sandhi_index.analyzers.readers.sources.walk import name_of
from sandhi_index.analyzers.scripts.schemes import scheme_named
from sandhi_index.library.build import workers
from sandhi_index.library.build.prepare import AnyJob, Choices, Job, Renewal
from sandhi_index.library.build.report import BuildReport, Progress, SkippedFile
from sandhi_index.library.build.survey import Survey, as_on_disk, unchanged_sources, whole_passages, within
from sandhi_index.library.paths import StrPath, paths_of
from sandhi_index.library.store import DamagedIndex, IndexedFile, Store, StoreError, Versions, Writer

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
    """Index what is new or changed in these files, folders and archives, and upgrade what is outdated."""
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
        self._lost = set(writer.lost)
        self._outdated = {
            file.source: file for file in writer.files if file.source not in self._lost and self._is_due(file)
        }
        self._indexed: list[IndexedFile] = []  # from the paths that were named
        self._upgraded: dict[str, IndexedFile] = {}
        self._renewed: set[str] = set()
        self._skipped: list[SkippedFile] = []
        self._named: set[str] = set()
        self._sizes: dict[str, int] = {}
        self._done = Progress("", 0, 0, *(self._totals() if progress else (None, None)))

    def _is_due(self, file: IndexedFile) -> bool:
        """A source that could not be read again is looked for once more only when a build has no paths."""
        return Versions.of([file]).are_outdated() or (not self._paths and file.readers < readers.VERSION)

    def run(self) -> BuildReport:
        self._run_jobs(chain(self._named_jobs(), self._unnamed_jobs()))
        if self._outdated:
            self._run_jobs(self._renewals())
        report = self._report()
        troubled = [*map(_BY_SOURCE, report.skipped), *report.gone]
        # Without paths, a build can't supply what a stopped one left out, so it doesn't declare it finished.
        self._writer.finish(memo=self._survey.memo(self._indexed, troubled) if self._paths else None)
        if lost := sorted(set(self._writer.lost) - set(report.repaired)):
            others = f" and {len(lost) - 1:,} more" if len(lost) > 1 else ""
            raise DamagedIndex(
                f"The index in {self._location} is still damaged: it has lost {lost[0]}{others}. "
                "Give those paths to build, or to remove."
            )
        return report

    def _run_jobs(self, jobs: Iterator[AnyJob]) -> None:
        with closing(workers.run(jobs, self._writer.new_packer)) as outcomes:
            for outcome in outcomes:
                if outcome.parcel is not None:
                    self._writer.commit(outcome.parcel, more_to_add=bool(self._paths))
                if outcome.file:
                    self._record(outcome.file)

    def _changes(self, survey: Survey, *, open_archives: bool = True) -> Iterator[Source | Skipped]:
        """The survey's changes, less the index itself if it lies among the texts."""
        own = name_of(*as_on_disk([Path(self._location)]))
        given = set(map(name_of, self._paths))
        for found in survey.changes(self._paths, open_archives=open_archives):
            if found.name in given or not within(own, [found.name]):
                yield found

    def _totals(self) -> tuple[int | None, int | None]:
        survey = Survey(self._writer.files, self._writer.memo, self._chosen)
        sizes = {source: file.size for source, file in self._outdated.items()}
        changes = self._changes(survey, open_archives=False)
        sizes.update((found.name, found.size) for found in changes if isinstance(found, Source))
        return (None, None) if survey.opened else (len(sizes), sum(sizes.values()))

    def _named_jobs(self) -> Iterator[Job]:
        for found in self._changes(self._survey):
            if isinstance(found, Skipped):
                self._skipped.append(SkippedFile(found.name, f"{found.name} {found.reason}"))
            else:
                self._named.add(found.name)
                yield from self._job(found, self._survey.choices_for(found.name))

    def _unnamed_jobs(self) -> Iterator[Job]:
        """The other files that older readers read. This build's choices are not meant for them."""
        others = (file for source, file in self._outdated.items() if source not in self._named)
        for found in unchanged_sources(file for file in others if file.readers < readers.VERSION):
            yield from self._job(found, Choices().over(self._outdated[found.name]))

    def _job(self, found: Source, chosen: Choices) -> Iterator[Job]:
        self._sizes[found.name] = found.size
        try:
            yield Job(found.name, found.stamp, found.archive, chosen, found.read())
        except Unreadable as error:
            self._record(SkippedFile(found.name, str(error)))

    def _renewals(self) -> Iterator[Renewal]:
        counted = set(map(_BY_SOURCE, self._skipped))
        for source, file in self._outdated.items():
            if source not in self._upgraded and Versions.of([file]).are_outdated():
                self._renewed.add(source)
                if source not in counted:
                    self._sizes[source] = file.size
                yield Renewal(file, whole_passages(self._writer.pieces_of(source)))

    def _record(self, file: IndexedFile | SkippedFile) -> None:
        if isinstance(file, SkippedFile):
            self._skipped.append(file)
        else:
            if file.source in self._outdated:
                self._upgraded[file.source] = file
            if file.source in self._named and file.source not in self._renewed:
                self._indexed.append(file)
        if self._progress and file.source in self._sizes:
            done, size = self._done, self._sizes.pop(file.source)
            self._done = replace(done, source=file.source, files=done.files + 1, bytes=done.bytes + size)
            self._progress(self._done)

    def _report(self) -> BuildReport:
        known, lost = self._survey.known, self._lost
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
            upgraded=tuple(sorted(self._upgraded.values(), key=_BY_SOURCE)),
            renewed=tuple(sorted(self._renewed & self._upgraded.keys())),
        )
