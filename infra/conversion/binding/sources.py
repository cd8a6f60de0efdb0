"""One file made ready to bind, and saved again under its own name."""

from collections.abc import Collection
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Pdf

from attestary.domain.errors import Malformed
from attestary.infra.conversion.binding.inserts import turn_into_pdf
from attestary.infra.conversion.binding.links import annotations_of, detach_links, disarm
from attestary.infra.conversion.binding.recompression import recompress
from attestary.infra.conversion.binding.stamping import make_room
from attestary.infra.conversion.formats import damaged
from attestary.infra.conversion.jobs import Bind, InsertLabel


def prepare(insert: InsertLabel, job: Bind) -> list[int]:
    """Gives the pages to bind, in their order, from 0."""
    path = Path(insert.anchor)
    count = turn_into_pdf(path, insert.filename)
    if (last := max([0, *insert.pages, *insert.turns])) > count:
        raise Malformed("page_out_of_range", f"The file has no page {last}: it has {count}.")
    chosen = [page - 1 for page in insert.pages] or list(range(count))
    try:
        with Pdf.open(path) as pdf:
            _arrange(pdf, insert, set(chosen), job)
            pdf.save(ready := path.with_suffix(".ready"))
    except (pikepdf.PikepdfError, ValueError, TypeError, AttributeError, ZeroDivisionError) as error:
        raise damaged("pdf") from error
    ready.replace(path)
    return chosen


def _arrange(pdf: Pdf, insert: InsertLabel, chosen: Collection[int], job: Bind) -> None:
    moved, seen = {}, set[tuple[int, int]]()
    _draw_fields(pdf)
    for number, page in enumerate(pdf.pages):
        if number not in chosen:
            for annotation in annotations_of(page):
                _remove_field(annotation)
            continue
        disarm(page)
        if turn := insert.turns.get(number + 1):
            page.obj.Rotate = (int(page.obj.get("/Rotate", 0)) + turn) % 360
        if insert.pages or job.largest_part:  # Pages may share one list of pictures, which would bring them all along.
            page.remove_unreferenced_resources()
        if job.recompress:
            recompress(page, seen)
        if insert.role != "form":
            moved[number] = make_room(pdf, page)
    detach_links(pdf, insert.anchor, moved)


def _draw_fields(pdf: Pdf) -> None:
    """A program that fills a form may leave it to the viewer to draw the answers, and many viewers do not."""
    if not pdf.acroform.exists:
        return
    for widget in (one for page in pdf.pages for one in pdf.acroform.get_widget_annotations_for_page(page)):
        field = pdf.acroform.get_field_for_annotation(widget)
        if (field.is_text or field.is_choice) and field.value is not None and "/AP" not in widget.obj:
            if field.value_as_string.isascii():  # The library would draw other letters as question marks.
                if not field.default_appearance:
                    _give_a_font(pdf.Root.AcroForm)
                field.generate_appearance(widget)
            else:
                pdf.Root.AcroForm.NeedAppearances = True


def _give_a_font(form: Object) -> None:
    form.DA, form.DR = "/Helv 10 Tf 0 g", form.get("/DR", Dictionary())
    form.DR.Font = form.DR.get("/Font", Dictionary())
    if "/Helv" not in form.DR.Font:
        form.DR.Font.Helv = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)


def _remove_field(widget: Dictionary) -> None:
    """Fields are copied by the tree, which would carry the answers on a page that was not chosen."""
    field: Object = widget
    while widget.get("/Subtype") == Name.Widget and isinstance(parent := field.get("/Parent"), Dictionary):
        parent.Kids = Array([kid for kid in parent.get("/Kids", Array()).as_list() if kid.objgen != field.objgen])
        del field["/Parent"]
        if len(parent.Kids):
            return
        field = parent
