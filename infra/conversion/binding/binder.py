"""Binds a packet: its forms, its letter, its index, and each exhibit behind a cover sheet."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from zipfile import ZipFile

from attestary.commands.ports.conversion import PART_OF
from attestary.domain.errors import Unavailable, Unprocessable
from attestary.infra.conversion.binding.assembly import Part, write_parts
from attestary.infra.conversion.binding.inserts import UNUSABLE
from attestary.infra.conversion.binding.layout import Layout, front_matter, lay_out
from attestary.infra.conversion.binding.letter_pages import letter_pages
from attestary.infra.conversion.binding.sources import prepare
from attestary.infra.conversion.binding.splitting import Cutter, parts_of
from attestary.infra.conversion.jobs import BOUND_FILE, Bind

_TRIES = 12
_OPENING_BYTES = 30_000  # About what the page that opens a part takes, with its fonts.


def bind(job: Bind) -> None:
    """Each insert's file is in the working folder, under its anchor.

    The index gives pages and parts, which its own length moves. So it is set again until they stay.
    """
    chosen = _prepare_all(job)
    front = front_matter(job, chosen, letter_pages(job.letter) if job.letter else None)
    cutter, room = Cutter(job), (job.largest_part or 0) - _OPENING_BYTES
    printed: dict[str, str] = {}
    for _ in range(_TRIES):
        layout = lay_out(job, _filled_in(job, printed), front, chosen)
        cuts = cutter.cut(layout.sheets, room) if job.largest_part else []
        if (found := _whereabouts(layout, cuts)) != printed:
            printed = found
        elif not job.largest_part:
            return write_parts(layout, [Part(BOUND_FILE, job.title, range(len(layout.sheets)))])
        else:
            write_parts(layout, parts := parts_of(layout.sheets, cuts, job.title))
            excess = max(Path(part.file).stat().st_size for part in parts) - job.largest_part
            if excess <= 0:
                return _zip(parts)
            room -= excess + room // 100  # The cuts were made by an estimate.
    raise Unprocessable("layout_failed", "The index's page numbers do not settle.")


def _prepare_all(job: Bind) -> dict[str, list[int]]:
    """Gives the pages of each insert. All that cannot be used are named at once."""
    chosen, faults = {}, []
    for insert in job.inserts:
        try:
            chosen[insert.anchor] = prepare(insert, job) if Path(insert.anchor).exists() else []
        except UNUSABLE as refusal:
            faults.append(f"{insert.name}: {refusal}")
        except Unavailable as refusal:
            raise Unavailable(refusal.code, f"{insert.name}: {refusal}") from None
    if faults:
        raise Unprocessable("unusable_exhibit", " ".join(faults))
    return chosen


def _filled_in(job: Bind, printed: Mapping[str, str]) -> str:
    return re.sub(f"{job.token}(.+?){job.token}", lambda found: printed.get(found[1], "0"), job.html)


def _whereabouts(layout: Layout, cuts: Sequence[range]) -> dict[str, str]:
    """What stands for each of the HTML's tokens."""
    found = {}
    for anchor, places in layout.spans().items():
        found[anchor] = str(places[0] + 1)
        if parts := [number for number, cut in enumerate(cuts, 1) if cut.start <= places[-1] and places[0] < cut.stop]:
            found[PART_OF + anchor] = f"{parts[0]}–{parts[-1]}" if len(parts) > 1 else str(parts[0])
    return found


def _zip(parts: Sequence[Part]) -> None:
    with ZipFile(BOUND_FILE, "w") as archive:
        for part in parts:
            archive.write(part.file)
            Path(part.file).unlink()
