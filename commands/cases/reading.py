"""Reads the files of a case: in the background, and at once for whoever needs them now."""

import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from attestary.commands.files.page_reading import ReadingPorts, read_next_run
from attestary.commands.ports.page_texts import PageTexts
from attestary.domain.cases.evidence import Document
from attestary.domain.cases.exhibit_texts import ExhibitReading, documents_as_bound
from attestary.domain.errors import Unavailable
from attestary.domain.files.page_text import PageText
from attestary.domain.log.read_model import Reader
from attestary.domain.times import time_text
from attestary.projections.cases import things
from attestary.projections.cases.file_changes import files_changed_since
from attestary.projections.cases.filings import filings_of

LOOKING_BACK = timedelta(seconds=15)  # A change may commit well after its time.
LONGEST_WAIT_SECONDS = 20


class BackgroundReading:
    """Cases take turns, a run of pages each. Within a case, the file that is least read goes first."""

    def __init__(self, ports: ReadingPorts) -> None:
        self._ports = ports
        self._since = ""  # So the first round looks at every case.
        self._seen: dict[str, str] = {}
        self._waiting: list[str] = []

    def run(self) -> None:
        """Until all is read, or is being read by others."""
        if not self._since:
            self._ports.texts.drop_provisional()  # What was lacking may have been installed since.
        idle_turns = 0
        while self._look_for_news() > idle_turns:
            case_id = self._waiting.pop(0)
            self._waiting.append(case_id)
            idle_turns = idle_turns + 1 if self._is_held_up(case_id) else 0

    def _look_for_news(self) -> int:
        """Gives the number of cases that wait. One with a new file goes to the front."""
        now = datetime.now(UTC)
        changes = {one.case_id: one.time for one in files_changed_since(self._ports.store.reader, self._since)}
        news = [case_id for case_id, changed in changes.items() if self._seen.get(case_id) != changed]
        if news:
            self._waiting = list(dict.fromkeys(news + self._waiting))
        self._seen, self._since = changes, time_text(now - LOOKING_BACK)
        return len(self._waiting)

    def _is_held_up(self, case_id: str) -> bool:
        ports = self._ports
        readings = readings_of(ports.texts, case_id, all_documents(ports.store.reader, case_id))
        unread = [one for one in readings if one.state in ("waiting", "reading")]
        if not unread:
            self._waiting.remove(case_id)
            return False
        in_turn = sorted(unread, key=lambda one: one.reading.pages_read)
        return not any(read_next_run(ports, case_id, one.file.id, one.file.filename) for one in in_turn)


def all_documents(reader: Reader, case_id: str) -> list[Document]:
    with reader.snapshot():
        return documents_as_bound(things.documents.all(reader, case_id), filings_of(reader, case_id))


def readings_of(texts: PageTexts, case_id: str, documents: Iterable[Document]) -> list[ExhibitReading]:
    """Of those that have a file."""
    files = [(document, document.file) for document in documents if document.file]
    readings = texts.readings(case_id, [file.id for _, file in files])
    return [ExhibitReading(document, file, readings[file.id]) for document, file in files]


def begin_reading(ports: ReadingPorts, case_id: str, documents: list[Document]) -> None:
    """Waits, within a limit, for the first run of each file. That is the whole of any but a long scan."""
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    with suppress(Unavailable):  # The files then show as not yet read.
        while time.monotonic() < deadline:
            waiting = [one for one in readings_of(ports.texts, case_id, documents) if one.state == "waiting"]
            if not waiting:
                return
            smallest_first = sorted((one.file for one in waiting), key=lambda file: file.size)
            if not any(read_next_run(ports, case_id, file.id, file.filename) for file in smallest_first):
                time.sleep(0.05)


def pages_of(texts: PageTexts, case_id: str, exhibit: ExhibitReading) -> list[PageText]:
    return exhibit.as_bound(texts.pages(case_id, exhibit.file.id))
