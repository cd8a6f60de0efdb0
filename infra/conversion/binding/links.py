"""Links between pages. While pages are chosen and dealt into parts, a link holds its target as plain data."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from pikepdf import Array, Dictionary, Matrix, Name, NameTree, Object, Page, Pdf, String

from attestary.commands.ports.conversion import PAGE_LINK

_TARGET = "/PacketTarget"
_HARMLESS_ACTIONS = (Name.GoTo, Name.URI)


class SourcePage(NamedTuple):
    source: str  # A PDF in the working folder.
    number: int  # From 0.


class Place(NamedTuple):
    """Where a page ends up."""

    file: str
    number: int


def annotations_of(page: Page) -> list[Dictionary]:
    listed = page.obj.get("/Annots")
    return [one for one in (listed.as_list() if isinstance(listed, Array) else ()) if isinstance(one, Dictionary)]


def disarm(page: Page) -> None:
    """An exhibit's scripts and launch actions must not ride into a filing, nor what an editor keeps unseen."""
    for key in "/PieceInfo", "/Thumb":
        if key in page.obj:
            del page.obj[key]
    for owner in page.obj, *(one for annotation in annotations_of(page) for one in _with_parents(annotation)):
        if "/AA" in owner:
            del owner["/AA"]
        action = owner.get("/A")
        if isinstance(action, Dictionary) and (action.get("/S") not in _HARMLESS_ACTIONS or "/Next" in action):
            del owner["/A"]


def destination_of(pdf: Pdf, given: Object | None) -> tuple[int, list[Object]] | None:
    """The page and the view, however they are named. None for one that leads nowhere."""
    with suppress(KeyError, AttributeError, IndexError, TypeError, ValueError):
        if isinstance(given, String):
            given = NameTree(pdf.Root.Names.Dests)[str(given)]
        elif isinstance(given, Name):
            given = pdf.Root.Dests[given]
        if isinstance(given, Dictionary):
            given = given.D
        if isinstance(given, Array):
            page, *view = given.as_list()
            return (page if isinstance(page, int) else Page(page).index), view
    return None


def detach_links(pdf: Pdf, source: str, moved: Mapping[int, Matrix]) -> None:
    """`moved` says how the content of each page was moved, so that a link still lands on its line."""
    for link in (one for page in pdf.pages for one in annotations_of(page)):
        action = link.get("/A")
        if isinstance(action, Dictionary) and action.get("/S") == Name.GoTo:
            key, given = "/A", action.get("/D")
        elif "/Dest" in link:
            key, given = "/Dest", link.Dest
        else:
            continue
        if destination := destination_of(pdf, given):
            number, view = destination
            link[_TARGET] = Array([source, number, *_moved_view(view, moved.get(number, Matrix()))])
        del link[key]


def attach_links(
    pdf: Pdf, file: str, places: Mapping[SourcePage, Place], page_of: Callable[[str, int], SourcePage | None]
) -> None:
    """A link to another part opens that file. One to a page that was not chosen leads nowhere."""
    for link in (one for page in pdf.pages for one in annotations_of(page)):
        action, view = link.get("/A"), [Name.Fit]
        address = str(action.get("/URI", "")) if isinstance(action, Dictionary) else ""
        if address.startswith(PAGE_LINK):
            anchor, _, page = address.removeprefix(PAGE_LINK).partition("/")
            target = page_of(anchor, int(page) if page.isdecimal() else 0)
            del link["/A"]
        elif _TARGET in link:
            source, number, *view = link[_TARGET].as_list()  # type: ignore[assignment]
            target = SourcePage(str(source), int(number))
            del link[_TARGET]
        else:
            continue
        if target and (place := places.get(target)):
            if place.file == file:
                link.Dest = Array([pdf.pages[place.number].obj, *view])
            else:
                link.A = Dictionary(S=Name.GoToR, F=place.file, D=Array([place.number, *view]))


def _moved_view(view: Sequence[Object], matrix: Matrix) -> list[object]:
    match list(view):
        case [kind, left, top, *_] if kind == Name.XYZ and top is not None:
            x, y = matrix.transform((float(left or 0), float(top)))
            return [Name.XYZ, x, y, None]
        case [kind, top] if kind in (Name.FitH, Name.FitBH) and top is not None:
            return [kind, matrix.transform((0, float(top)))[1]]
    return [Name.Fit]


def _with_parents(annotation: Dictionary) -> Iterator[Dictionary]:
    """A field's scripts may be on any level of its tree."""
    owner: Object | None = annotation
    for _ in range(32):
        if not isinstance(owner, Dictionary):
            return
        yield owner
        owner = owner.get("/Parent")
