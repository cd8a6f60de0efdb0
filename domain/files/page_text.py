"""The text of a file, page by page, and how far its reading has come."""

from typing import Literal

from msgspec import Struct

# `scan` is a picture that came with a layer of text from someone else's OCR. `ocr` is ours.
Origin = Literal["text", "scan", "ocr"]


class PageText(Struct, frozen=True):
    text: str  # A printed line to a line.
    origin: Origin = "text"
    doubts: tuple[tuple[int, int], ...] = ()  # The start and the end of each word that OCR was unsure of.
    problem: str = ""  # Why some or all of what the page shows is not in `text`.


class PageRun(Struct, frozen=True, kw_only=True):
    """Pages that were read in one go. One with a `problem` ends the reading, and has no pages."""

    first: int  # From 1.
    page_count: int  # Of the whole file.
    pages: list[PageText]
    problem: str = ""
    is_provisional: bool = False  # The server lacked something, so the file is not to blame and will be read again.
    title: str = ""  # If it was asked for: the phrase in the largest letters of the first page.


class Reading(Struct, frozen=True, kw_only=True):
    page_count: int | None = None
    pages_read: int = 0
    unreadable_pages: tuple[int, ...] = ()
    problem: str = ""  # Why the file as a whole cannot be read.
    is_provisional: bool = False

    @property
    def is_over(self) -> bool:
        return bool(self.problem) or self.pages_read == self.page_count

    @property
    def is_begun(self) -> bool:
        return bool(self.problem or self.pages_read)

    def after(self, run: PageRun) -> "Reading":
        unreadable = (number for number, page in enumerate(run.pages, run.first) if page.problem)
        return Reading(
            page_count=run.page_count or self.page_count,
            pages_read=self.pages_read + len(run.pages),
            unreadable_pages=(*self.unreadable_pages, *unreadable),
            problem=run.problem,
            is_provisional=self.is_provisional or run.is_provisional,
        )
