"""Web pages, spreadsheets and text, which have no pages until we set them. Nothing that they link to is fetched."""

from collections.abc import Iterator, Mapping
from html import escape

from attestary.domain.cases.flaws import FileFault
from attestary.infra.conversion.binding.converted import Converted
from attestary.infra.conversion.content.blocks import Block, Cell, Table, paragraphs_in, text_of, walk
from attestary.infra.conversion.content.from_html import blocks_of, content_of
from attestary.infra.conversion.content.tables import table_of
from attestary.infra.conversion.exports.document import Document, Sides
from attestary.infra.conversion.exports.pdf import write_pdf
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.importing import import_file
from attestary.infra.conversion.imports.texts import decoded_text

_MOST_COLUMNS_UPRIGHT, _MOST_COLUMNS = 7, 14
_MARGIN = 48  # It leaves room for a line of 80 characters.


def typeset_file(data: bytes, kind: str) -> Converted:
    if kind == "txt":
        text = decoded_text(data, draft := Draft("text"))
        pdf, faults = typeset(f"<pre>{escape(text)}</pre>", {})
        warnings = draft.warnings
    else:
        imported = import_file(data, f"file.{kind}", ocr_languages="")
        pdf, faults = typeset(imported.html, {name: image.data for name, image in imported.images.items()})
        warnings = imported.warnings
    return Converted(pdf, [*(FileFault("content_left_out", "warning", text) for text in warnings), *faults])


def typeset(html: str, images: Mapping[str, bytes], *, above: str = "") -> Converted:
    """`above` is our own HTML, which the file's style sheet must not reach."""
    document = Document(html, title="", images=images, paper="letter", page_numbers=False)
    document.margins = Sides(_MARGIN, _MARGIN, _MARGIN, _MARGIN)
    document.blocks = [*blocks_of(content_of(above).nodes), *_fit_for_paper(document.blocks)]
    if any(isinstance(block, Table) and block.columns > _MOST_COLUMNS_UPRIGHT for block in document.blocks):
        document.width, document.height = document.height, document.width
    faults = []
    if any("[Image not included" in paragraph.text for paragraph in paragraphs_in(document.blocks)):
        text = "Pictures that lie on the web are not fetched. To show them, print the file to PDF."
        faults.append(FileFault("content_left_out", "warning", text))
    return Converted(write_pdf(document), faults)


def _fit_for_paper(blocks: list[Block]) -> Iterator[Block]:
    for block in blocks:
        if not isinstance(block, Table):
            yield block
        elif _is_layout(block):
            cells = (cell for row in block.rows for cell in row)
            yield from _fit_for_paper([inner for cell in cells for inner in cell.blocks])
        elif block.columns > _MOST_COLUMNS:
            yield from _bands(block)
        else:
            yield block


def _is_layout(table: Table) -> bool:
    """Mail and old web pages are laid out with tables in tables, whose rules were never meant to be seen."""
    if table.columns == 1:
        return not table.rows[0][0].is_header if table.rows[0] else True
    return sum(isinstance(block, Table) for block in walk([table])) > 1 or not text_of([table]).strip()


def _bands(table: Table) -> Iterator[Table]:
    """A table too wide to read goes on below, and each band repeats the first column."""
    for start in range(1, table.columns, _MOST_COLUMNS - 1):
        columns = [0, *range(start, min(start + _MOST_COLUMNS - 1, table.columns))]
        rows = [{cell.column: cell for cell in row} for row in table.rows]
        yield table_of([[_alone(row.get(column), row) for column in columns] for row in rows])


def _alone(cell: Cell | None, row: Mapping[int, Cell]) -> Cell:
    """A merged cell's text stays in the first of its places."""
    return Cell(cell.blocks if cell else [], is_header=all(one.is_header for one in row.values()))
