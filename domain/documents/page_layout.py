"""How a document's pages are laid out. Lengths are in millimetres."""

from typing import Annotated, Literal

from msgspec import Meta, Struct
from msgspec.structs import replace

from attestary.domain.documents.content.sanitising import sanitised
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible

PageSize = Literal["a4", "letter", "legal"]
Orientation = Literal["portrait", "landscape"]
Length = Annotated[float, Meta(ge=0, le=100)]


class Margins(Struct, frozen=True):
    top: Length = 24.0
    bottom: Length = 24.0
    left: Length = 24.0
    right: Length = 24.0


class PageHeader(Struct, frozen=True, rename="camel"):
    """`content` is HTML."""

    enabled: bool = False
    content: Annotated[str, Meta(max_length=10_000)] = ""
    height: Length = 15.0


class PageFooter(PageHeader, frozen=True):
    show_page_numbers: bool = False


class PageLayout(Struct, frozen=True, rename="camel"):
    """Lengths are in millimetres."""

    page_size: PageSize = "a4"
    orientation: Orientation = "portrait"
    margins: Margins = Margins()
    header: PageHeader = PageHeader()
    footer: PageFooter = PageFooter()


class PagesLaidOut(Reversible):
    """None is the layout of a document that was never given one."""

    TOPIC = "pages.laid_out"
    TEXT = "Changed the page layout"
    layout: PageLayout | None
    previous: PageLayout | None

    def apply(self, pages: "Pages") -> None:
        pages.layout = self.layout

    def undo(self, pages: "Pages") -> None:
        pages.record(PagesLaidOut(self.previous, pages.layout))

    def footprint(self) -> Footprint:
        return Footprint((("pages", "layout"),))


class Pages(Aggregate):
    KIND = "pages"

    layout: PageLayout | None = None

    def lay_out(self, layout: PageLayout) -> None:
        header = replace(layout.header, content=sanitised(layout.header.content))
        footer = replace(layout.footer, content=sanitised(layout.footer.content))
        if (layout := replace(layout, header=header, footer=footer)) != self.layout:
            self.record(PagesLaidOut(layout, self.layout))
