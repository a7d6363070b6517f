"""Bring a store up to date with some files, or drop files from it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from pathlib import Path

from sandhi_index.analyzers import readers
from sandhi_index.analyzers.readers.interface import ReadOptions, Skipped, SourceFile, Unreadable
from sandhi_index.analyzers.readers.sources.walk import source_name
from sandhi_index.analyzers.scripts.schemes import resolve_scheme
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.build import workers
from sandhi_index.library.build.prepare import AnyJob, ReadJob, ReanalyseJob
from sandhi_index.library.build.report import BuildReport, Progress, SkippedFile
from sandhi_index.library.build.survey import (
    Survey,
    join_pieces,
    options_of,
    sources_under,
    spell_as_on_disk,
    unchanged_sources,
)
from sandhi_index.library.paths import StrPath, to_paths
from sandhi_index.library.store import DamagedIndex, IndexedFile, Store, StoreError, Versions, Writer

Paths = StrPath | Iterable[StrPath]

_BY_SOURCE = attrgetter("source")


def build(
    store: Store,
    paths: Paths,
    options: ReadOptions | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> BuildReport:
    """Index what is new or changed in these files, folders and archives, and upgrade what is outdated."""
    options = _checked(options or ReadOptions())
    paths = to_paths(paths)
    with store.writer(create=True) as writer:
        return _Build(store, writer, spell_as_on_disk(paths), options, progress).run()


def _checked(options: ReadOptions) -> ReadOptions:
    """Return the options in the form that is stored, or raise for one that can't be used."""
    if options.leave_out:
        from sandhi_index.analyzers.readers.sources.selectors import compile_selector

        selectors = tuple(dict.fromkeys(filter(None, map(str.strip, options.leave_out))))
        for selector in selectors:
            compile_selector(selector)
        options = replace(options, leave_out=selectors)
    if pattern := options.ref_pattern:
        example = r"Write one such as '\[(\d+\.\d+)\]', which fits [2.47]."
        try:
            fits_nothing = re.compile(pattern).match("")
        except (re.error, RecursionError, OverflowError) as error:
            raise SandhiIndexError(
                f"--ref-pattern is not a regular expression ({error}). {example}"
            ) from None
        if fits_nothing:
            raise SandhiIndexError(f"--ref-pattern fits an empty text, and so fits everywhere. {example}")
    return options if options.scheme is None else replace(options, scheme=resolve_scheme(options.scheme))


def remove(store: Store, paths: Paths) -> tuple[str, ...]:
    """Remove these files, and all in these folders and archives, from the index. Return their sources.

    They need not still exist on disk.
    """
    with store.writer(create=False) as writer:
        sources = sorted({*map(_BY_SOURCE, writer.files), *writer.lost})
        dropped: set[str] = set()
        for path in map(str, to_paths(paths)):
            # As typed, too: the index may have been built on another machine.
            found = sources_under(source_name(*spell_as_on_disk([Path(path)])), sources) or sources_under(
                path, sources
            )
            if not found:
                raise StoreError(
                    f"{path} is not in the index, so nothing was removed. The info command lists its files."
                )
            dropped.update(found)
        writer.finish(remove=sorted(dropped))
    return tuple(sorted(dropped))


class _Build:
    """The state of one build, from the survey of its paths to its report."""

    def __init__(
        self,
        store: Store,
        writer: Writer,
        paths: Sequence[Path],
        options: ReadOptions,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._location = store.location
        self._writer = writer
        self._paths = paths
        self._options = options
        self._progress = progress
        self._survey = Survey(writer.files, writer.memo, options)
        self._lost = set(writer.lost)
        self._outdated = {
            file.source: file
            for file in writer.files
            if file.source not in self._lost and self._needs_upgrade(file)
        }
        self._indexed: list[IndexedFile] = []  # from the paths that were named
        self._upgraded: dict[str, IndexedFile] = {}
        self._renewed: set[str] = set()
        self._skipped: list[SkippedFile] = []
        self._named: set[str] = set()
        self._sizes: dict[str, int] = {}
        self._done = Progress("", 0, 0, *(self._totals() if progress else (None, None)))

    def _needs_upgrade(self, file: IndexedFile) -> bool:
        """Whether a file should be upgraded.

        One whose source could not be read last time is tried again only by a build with no paths.
        """
        return Versions.of([file]).are_outdated() or (not self._paths and file.readers < readers.VERSION)

    def run(self) -> BuildReport:
        """Index the changed files, upgrade the outdated ones, and report. Raise if damage remains."""
        self._run_jobs(chain(self._named_jobs(), self._unnamed_jobs()))
        if self._outdated:
            self._run_jobs(self._reanalyse_jobs())
        report = self._report()
        failed = [*map(_BY_SOURCE, report.skipped), *report.gone]
        # Without paths, a build can't supply what a stopped one left out, so it doesn't declare it finished.
        memo = self._survey.next_memo(self._indexed, failed) if self._paths else None
        self._writer.finish(remove=self._superseded(), memo=memo)
        if lost := sorted(set(self._writer.lost) - set(report.repaired)):
            others = f" and {len(lost) - 1:,} more" if len(lost) > 1 else ""
            raise DamagedIndex(
                f"The index in {self._location} is still damaged: it has lost {lost[0]}{others}. "
                "Give those paths to build, or to remove."
            )
        return report

    def _superseded(self) -> list[str]:
        """Return the members of each EPUB that is now one file. Older versions indexed it as an archive."""
        sources = sorted(self._survey.known)
        books = (file.source for file in (*self._indexed, *self._survey.unchanged) if file.format == "EPUB")
        return [source for book in books for source in sources_under(book, sources) if source != book]

    def _run_jobs(self, jobs: Iterator[AnyJob]) -> None:
        """Run jobs, committing their staged files as they come and recording each result."""
        with closing(workers.run(jobs, self._writer.new_staging_writer)) as results:
            for result in results:
                if result.staged is not None:
                    self._writer.commit(result.staged, more_to_add=bool(self._paths))
                if result.file:
                    self._record(result.file)

    def _changes(self, survey: Survey, *, open_archives: bool = True) -> Iterator[SourceFile | Skipped]:
        """Yield the survey's changes, less the index's own files if it lies among the texts."""
        own = source_name(*spell_as_on_disk([Path(self._location)]))
        given = set(map(source_name, self._paths))
        for found in survey.changes(self._paths, open_archives=open_archives):
            if found.name in given or not sources_under(own, [found.name]):
                yield found

    def _totals(self) -> tuple[int | None, int | None]:
        """Return the number of files and bytes to index, or Nones if an archive must be opened to tell."""
        survey = Survey(self._writer.files, self._writer.memo, self._options)
        sizes = {source: file.size for source, file in self._outdated.items()}
        changes = self._changes(survey, open_archives=False)
        sizes.update((found.name, found.size) for found in changes if isinstance(found, SourceFile))
        return (None, None) if survey.opened else (len(sizes), sum(sizes.values()))

    def _named_jobs(self) -> Iterator[ReadJob]:
        """Yield a job for each new or changed file under the given paths."""
        for found in self._changes(self._survey):
            if isinstance(found, Skipped):
                self._skipped.append(SkippedFile(found.name, f"{found.name} {found.reason}"))
            else:
                self._named.add(found.name)
                yield from self._job(found, self._survey.options_for(found.name))

    def _unnamed_jobs(self) -> Iterator[ReadJob]:
        """Yield a job for each other file that older readers read and that is unchanged on disk.

        Each keeps its own options, as this build's are not meant for it.
        """
        others = (file for source, file in self._outdated.items() if source not in self._named)
        for found in unchanged_sources(file for file in others if file.readers < readers.VERSION):
            yield from self._job(found, options_of(self._outdated[found.name]))

    def _job(self, found: SourceFile, options: ReadOptions) -> Iterator[ReadJob]:
        """Yield the job that indexes a source, or record the source as skipped if it can't be read."""
        self._sizes[found.name] = found.size
        try:
            yield ReadJob(found.name, found.stamp, found.archive, options, found.read())
        except Unreadable as error:
            self._record(SkippedFile(found.name, str(error)))

    def _reanalyse_jobs(self) -> Iterator[ReanalyseJob]:
        """Yield a job from stored text for each outdated file that could not be read again."""
        counted = set(map(_BY_SOURCE, self._skipped))
        for source, file in self._outdated.items():
            if source not in self._upgraded and Versions.of([file]).are_outdated():
                self._renewed.add(source)
                if source not in counted:
                    self._sizes[source] = file.size
                yield ReanalyseJob(file, join_pieces(file, self._writer.pieces_of(source)))

    def _record(self, file: IndexedFile | SkippedFile) -> None:
        """Record a file's result for the report, and report progress."""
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
        """Return the report of all that was recorded."""
        known, lost = self._survey.known, self._lost
        sources = sorted(known)
        indexed = sorted(self._indexed, key=_BY_SOURCE)
        skipped = sorted(self._skipped, key=_BY_SOURCE)
        return BuildReport(
            added=tuple(file for file in indexed if file.source not in known and file.source not in lost),
            replaced=tuple(file for file in indexed if file.source in known or file.source in lost),
            unchanged=tuple(sorted(map(_BY_SOURCE, self._survey.unchanged))),
            skipped=tuple(replace(file, kept=bool(sources_under(file.source, sources))) for file in skipped),
            gone=tuple(sorted({*self._survey.find_gone(map(_BY_SOURCE, skipped))} - {*self._superseded()})),
            repaired=tuple(file.source for file in indexed if file.source in lost),
            upgraded=tuple(sorted(self._upgraded.values(), key=_BY_SOURCE)),
            renewed=tuple(sorted(self._renewed & self._upgraded.keys())),
        )
