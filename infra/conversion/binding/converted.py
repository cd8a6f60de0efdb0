"""What every kind of exhibit becomes."""

from collections.abc import Iterable
from io import BytesIO
from typing import NamedTuple

from pikepdf import Pdf

from attestary.domain.cases.flaws import FileFault

LETTER = 612.0, 792.0


class Converted(NamedTuple):
    pdf: bytes
    faults: list[FileFault]  # Warnings of what its pages do not show.


def saved(pdf: Pdf) -> bytes:
    pdf.save(file := BytesIO())
    return file.getvalue()


def joined(parts: Iterable[Converted]) -> Converted:
    whole, faults = Pdf.new(), []
    for part in parts:
        with Pdf.open(BytesIO(part.pdf)) as pdf:
            whole.add_pages_from(pdf, outlines="ignore")
        faults += part.faults
    return Converted(saved(whole), faults)
