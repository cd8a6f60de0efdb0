"""Reads a stored file a run of pages at a time. Each run is saved, so a killed worker loses only the last."""

from contextlib import suppress
from typing import NamedTuple

from attestary.commands.ports.files import Damaged, Files
from attestary.commands.ports.page_texts import PageReader, PageTexts
from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Malformed, NotFound, TooLarge, Unavailable, Unprocessable
from attestary.domain.files.page_text import PageRun, PageText, Reading
from attestary.projections.files.files import sealed_file

FIRST_RUN_SECONDS = 5  # Enough for a long text, or a short scan. Someone may be waiting for it.
RUN_SECONDS = 15


class ReadingPorts(NamedTuple):
    store: Store
    files: Files
    reader: PageReader
    texts: PageTexts


def read_next_run(ports: ReadingPorts, trail: str, file_id: str, filename: str) -> bool:
    """False if someone else is reading the file."""
    with ports.store.leases.hold(f"reading:{file_id}") as is_ours, suppress(NotFound):  # It was erased meanwhile.
        if is_ours and not (reading := ports.texts.readings(trail, [file_id])[file_id]).is_over:
            run = _next_run(ports, trail, file_id, filename, reading)
            save = ports.texts.saving(trail, file_id, run, reading.after(run))

            def unless_erased(work: Work) -> None:
                work.lock(trail)
                sealed_file(work, trail, file_id)
                save(work)

            ports.store.change(SYSTEM, unless_erased)
    return is_ours


def _next_run(ports: ReadingPorts, trail: str, file_id: str, filename: str, reading: Reading) -> PageRun:
    first, page_count = reading.pages_read + 1, reading.page_count or 0
    try:
        data = ports.files.read(trail, file_id)
    except Damaged as damage:
        return PageRun(first=first, page_count=page_count, pages=[], problem=damage.message, is_provisional=True)
    try:
        with suppress(Unprocessable):
            seconds = RUN_SECONDS if reading.is_begun else FIRST_RUN_SECONDS
            return ports.reader.read_pages(data, filename, first=first, seconds=seconds)
        # Some page of the run stopped the reader. One at a time, that page alone is lost.
        return ports.reader.read_pages(data, filename, first=first, seconds=0)
    except Unavailable as lack:
        if lack.code == "converters_busy":
            raise
        return PageRun(first=first, page_count=page_count, pages=[], problem=lack.message, is_provisional=True)
    except (Malformed, TooLarge, Unprocessable) as refusal:
        if page_count:
            return PageRun(first=first, page_count=page_count, pages=[PageText("", problem=refusal.message)])
        return PageRun(first=first, page_count=0, pages=[], problem=refusal.message)
