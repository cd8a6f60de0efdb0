"""Imports the rows of a file of records."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.library.articles import change_articles
from attestary.commands.library.indexing import LibraryPorts, reindex
from attestary.commands.library.intake import Intake, Taken
from attestary.commands.ports.library_index import LibraryIndex
from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Gone, Invalid, Malformed, TooLarge
from attestary.domain.library.records import Entry, read_entry, unused_names

BATCH = 500
MOST_UPLOADED = 5000
MOST_UNUSED_NAMES = 200

# A row's line, its fields, and why it could not be read, if it could not.
FileRow = tuple[int, Sequence[tuple[str, object]], str | None]
Remark = Callable[[int, str], None]  # It is told a row's line, and a sentence.
Outcomes = list[Taken | Exception]


class ImportReport:
    """What became of a file's rows."""

    def __init__(self, *, refuse: Remark, warn: Remark) -> None:
        self._refuse = refuse
        self._warn = warn
        self._outdated = 0
        self.tally: Counter[str] = Counter()
        self.unused: dict[str, None] = {}  # The names of columns, tags or fields, in their order.

    def entries(self, rows: Iterable[FileRow]) -> Iterator[tuple[int, Entry]]:
        for line, fields, fault in rows:
            if fault:
                self.note(line, Invalid("invalid_row", fault))
                continue
            if len(self.unused) < MOST_UNUSED_NAMES:
                self.unused |= dict.fromkeys(name.strip()[:60] or "(no name)" for name in unused_names(fields))
            yield line, read_entry(fields, partial(self._warn, line))

    def note(self, line: int, outcome: Taken | Exception) -> None:
        if isinstance(outcome, Exception):
            self.tally["refused"] += 1
            self._refuse(line, str(outcome))
            return
        self.tally[outcome.outcome] += 1
        self._outdated += outcome.is_outdated
        if outcome.warning:
            self._warn(line, outcome.warning)

    def closing_warnings(self) -> list[str]:
        if not self.tally:
            raise Malformed("empty_file", "The file holds no articles.")
        left = "rows have values that a later row or a correction has replaced. The later ones stay."
        return [f"{self._outdated} {left}"] if self._outdated else []


class ArticleImport:
    """A batch to a change, so that memory stays flat and other writers get their turns."""

    def __init__(self, store: Store, index: LibraryIndex, refuse: Remark, warn: Remark = lambda *_: None) -> None:
        self._store = store
        self._index = index
        self.report = ImportReport(refuse=refuse, warn=warn)
        self.tally = self.report.tally

    def take(self, rows: Iterable[FileRow]) -> None:
        """If the file turns out to be damaged, the rows before the damage are kept."""
        batch: list[tuple[int, Entry]] = []
        try:
            for numbered in self.report.entries(rows):
                batch.append(numbered)
                if len(batch) == BATCH:
                    full, batch = batch, []
                    self._save(full)
        finally:
            self._save(batch)

    def _save(self, batch: list[tuple[int, Entry]]) -> None:
        def step(work: Work) -> Outcomes:
            outcomes, changed = _take_in(work, [entry for _, entry in batch])
            reindex(work, self._index, changed)
            return outcomes

        for (line, _), outcome in zip(batch, self._store.change(SYSTEM, step), strict=True):
            self.report.note(line, outcome)


class Uploaded(NamedTuple):
    tally: Counter[str]
    ids: list[str]
    refusals: list[tuple[int, str]]  # Each with its line.
    warnings: list[tuple[int, str]]  # Line 0 is the whole file.
    unused: list[str]


def upload_records(
    context: Context, ports: LibraryPorts, read: Callable[[Callable[[str], None]], Iterable[FileRow]]
) -> Uploaded:
    """One change, so that one undo takes it all back. `read` is given what to warn with."""
    about_the_file: list[str] = []
    rows = list(islice(read(about_the_file.append), MOST_UPLOADED + 1))
    if len(rows) > MOST_UPLOADED:
        raise TooLarge("too_many_rows", f"An upload has at most {MOST_UPLOADED:,} rows. The command line takes more.")

    def step(work: Work) -> Uploaded:
        refusals: list[tuple[int, str]] = []
        warnings: list[tuple[int, str]] = []
        report = ImportReport(refuse=lambda *one: refusals.append(one), warn=lambda *one: warnings.append(one))
        numbered = list(report.entries(rows))
        outcomes, _ = _take_in(work, [entry for _, entry in numbered])
        for (line, _entry), outcome in zip(numbered, outcomes, strict=True):
            report.note(line, outcome)
        warnings += ((0, text) for text in about_the_file + report.closing_warnings())
        ids = dict.fromkeys(outcome.article.key for outcome in outcomes if isinstance(outcome, Taken))
        return Uploaded(
            report.tally, [*ids], refusals=sorted(refusals), warnings=sorted(warnings), unused=[*report.unused]
        )

    return change_articles(context, ports, step)


def _take_in(work: Work, entries: list[Entry]) -> tuple[Outcomes, set[str]]:
    intake, outcomes = Intake(work, [entry.record for entry in entries]), Outcomes()
    for entry in entries:
        try:
            outcomes.append(intake.take(entry))
        except (Invalid, Gone) as refusal:
            outcomes.append(refusal)
    return outcomes, intake.changed
