"""What the server asks of a converting process, and what it hears back."""

from typing import Literal, TypeAlias

from msgspec import Struct

from attestary.commands.ports.conversion import HtmlLetter, Imported, InsertRole, Paper
from attestary.domain.documents.page_layout import PageLayout
from attestary.domain.errors import Malformed, Refusal, TooLarge, Unavailable, Unprocessable

JOB_FILE, OUTCOME_FILE, BOUND_FILE = "job", "outcome", "bound.pdf"
REFUSALS: dict[str, type[Refusal]] = {kind.__name__: kind for kind in (Malformed, TooLarge, Unavailable, Unprocessable)}


class Export(Struct, tag=True):
    format: Literal["pdf", "docx"]
    html: str
    title: str
    images: dict[str, bytes]
    paper: Paper
    page_numbers: bool
    layout: PageLayout | None


class Import(Struct, tag=True):
    data: bytes
    filename: str
    ocr_languages: str


class InsertLabel(Struct):
    anchor: str
    stamp: str
    name: str
    filename: str
    role: InsertRole
    pages: list[int]
    turns: dict[int, int]


class Bind(Struct, tag=True):
    html: str
    title: str
    token: str
    inserts: list[InsertLabel]
    closing_heading: str
    closing: list[str]
    letter: HtmlLetter | None
    largest_part: int | None
    recompress: bool


class Inspect(Struct, tag=True):
    data: bytes
    filename: str


class ReadPages(Struct, tag=True):
    data: bytes
    filename: str
    first: int
    seconds: float
    ocr_languages: str
    finds_title: bool = False


class Refused(Struct, tag=True):
    kind: str
    code: str
    message: str


class Done(Struct, tag=True):
    result: bytes | Imported


Job: TypeAlias = Export | Import | Inspect | Bind | ReadPages
Outcome: TypeAlias = Done | Refused


def out_of_memory(megabytes: int) -> Unprocessable:
    message = f"The conversion needs more than {megabytes} MB of memory. Split the document, or shrink its pictures."
    return Unprocessable("conversion_memory", message)
