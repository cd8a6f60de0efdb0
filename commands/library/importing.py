"""Imports a file's rows, a batch to a change, so that memory stays flat and other writers get their turns."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from attestary.commands.library.articles import Intake
from attestary.commands.library.indexing import reindex
from attestary.commands.ports.library_index import LibraryIndex
from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Gone, Invalid
from attestary.domain.library.records import Entry, read_entry
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.projections.library.articles import articles_with

BATCH = 500


# A row's line, its fields, and why it could not be read, if it could not.
FileRow = tuple[int, Sequence[tuple[str, object]], str | None]


class ArticleImport:
    def __init__(self, store: Store, index: LibraryIndex, refuse: Callable[[int, str], None]) -> None:
        """`refuse` is told the line and the cause of each row that is left out."""
        self._store = store
        self._index = index
        self._refuse = refuse
        self.tally: Counter[str] = Counter()

    def take(self, rows: Iterable[FileRow]) -> None:
        """If the file turns out to be damaged, the rows before the damage are kept."""
        batch: list[tuple[int, Entry]] = []
        try:
            for line, fields, fault in rows:
                try:
                    if fault:
                        raise Invalid("invalid_row", fault)
                    batch.append((line, read_entry(fields)))
                except Invalid as refusal:
                    self._note(line, refusal)
                if len(batch) == BATCH:
                    full, batch = batch, []
                    self._save(full)
        finally:
            self._save(batch)

    def _save(self, batch: list[tuple[int, Entry]]) -> None:
        outcomes = self._store.change(
            SYSTEM, partial(_take_in, index=self._index, entries=[entry for _, entry in batch])
        )
        for (line, _), outcome in zip(batch, outcomes, strict=True):
            self._note(line, outcome)

    def _note(self, line: int, outcome: str | Exception) -> None:
        self.tally[outcome if isinstance(outcome, str) else "refused"] += 1
        if isinstance(outcome, Exception):
            self._refuse(line, str(outcome))


def _take_in(work: Work, index: LibraryIndex, entries: list[Entry]) -> list[str | Exception]:
    work.lock(SYSTEM_TRAIL)
    holders = articles_with(
        work,
        dois=[record.doi for record, _ in entries if record.doi],
        pmids=[record.pmid for record, _ in entries if record.pmid],
    )
    intake = Intake(work, [(row.id, row.record) for row in holders])
    outcomes: list[str | Exception] = []
    for entry in entries:
        try:
            outcomes.append(intake.take(entry))
        except (Invalid, Gone) as refusal:
            outcomes.append(refusal)
    reindex(work, index, intake.changed)
    return outcomes
