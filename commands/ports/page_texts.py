from collections.abc import Collection
from typing import Protocol

from attestary.commands.ports.store import Step
from attestary.domain.files.page_search import SearchablePage
from attestary.domain.files.page_text import PageRun, PageText, Reading


class PageReader(Protocol):
    def read_pages(
        self, data: bytes, filename: str, *, first: int, seconds: float, finds_title: bool = False
    ) -> PageRun:
        """From the page `first` until the time is up, and at least that one. Pages are those of a packet.

        It blocks, and raises as a `Converter` does.
        """


class PageTexts(Protocol):
    """What was read of stored files. It is a cache, sealed with each file's own key, and goes with the file."""

    def readings(self, trail: str, file_ids: Collection[str]) -> dict[str, Reading]: ...

    def pages(self, trail: str, file_id: str) -> list[PageText]:
        """Those that are read so far."""

    def page(self, trail: str, file_id: str, number: int) -> PageText | None: ...

    def terms(self, trail: str, file_ids: Collection[str]) -> dict[str, tuple[Reading, list[bytes]]]:
        """For a `PageQuery`: the terms of each page that is read so far."""

    def searchable(self, trail: str, places: Collection[tuple[str, int]]) -> dict[tuple[str, int], SearchablePage]:
        """By a file's id and a page's number."""

    def saving(self, trail: str, file_id: str, run: PageRun, reading: Reading) -> Step[None]:
        """Seals the run now, and gives the step that saves it. `reading` is how things stand after it.

        Save under the trail's lock, or an erasure may slip in between the reading and the saving.
        """

    def drop_provisional(self) -> None:
        """Forget each file whose reading is provisional."""
