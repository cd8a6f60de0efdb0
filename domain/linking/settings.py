"""What to link and how. Names on the wire and defaults are those of the hyperlinker contract."""

from collections.abc import Iterable
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

CiteStyle = Literal["number", "author-year", "superscript"]
# How much of "Figure 2b" becomes the link: "2", "2b", all of it, or nothing.
Extent = Literal["number", "numbersub", "full", "off"]
PlainExtent = Literal["number", "full", "off"]
# An empty colour leaves the text in the colour that it has.
Colour = Annotated[str, Meta(pattern=r"^(#?([0-9A-Fa-f]{3}){1,2})?$(?!\n)")]
FontName = Annotated[str, Meta(max_length=64, pattern=r"^[^\x00-\x1f\ufffe\uffff]*$(?!\n)")]


class LinkSettings(Struct, frozen=True, rename="camel"):
    preset_id: str | None = field(default=None, name="preset_id")
    refs: bool = True
    cite_style: Literal["auto", "number", "author-year", "superscript", "off"] = "auto"
    cite_link_scope: Literal["author-year", "full"] = "author-year"
    cite_include_pages: bool = False
    figures: Extent = "number"
    tables: Extent = "number"
    equations: Extent = "number"
    sections: PlainExtent = "number"
    algorithms: Extent = "off"
    listings: Extent = "off"
    appendices: PlainExtent = "number"
    doi: bool = False
    crossref: bool = False
    ref_title_link: bool = False
    suffix_disambiguation_opt_in: bool = False
    link_color: Colour = "#0077BD"
    xref_link_color: Colour = "#0077BD"
    url_font: FontName = ""
    comments: bool = False
    renumber: bool = False

    @property
    def wants_citations(self) -> bool:
        return self.refs and self.cite_style != "off"


def unknown_settings(given: Iterable[str]) -> list[str]:
    """A warning for each name that is no setting."""
    unknown = sorted(set(given) - set(LinkSettings.__struct_encode_fields__))
    return [f"There is no setting {name!r}, so it is ignored." for name in unknown]
