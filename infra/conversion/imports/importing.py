"""Any file that we import, as the editor's HTML."""

import logging
from importlib import import_module

from attestary.commands.ports.conversion import Image, Imported
from attestary.domain.errors import Refusal
from attestary.infra.conversion.content.addresses import absolute_address
from attestary.infra.conversion.content.blocks import Inline, Picture, Text, paragraphs_in
from attestary.infra.conversion.content.html_writing import write_html
from attestary.infra.conversion.formats import IMAGES, damaged, format_of
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.titles import title_of
from attestary.infra.conversion.libreoffice import convert
from attestary.infra.conversion.pictures import data_of, read_bitmap

_THROUGH_LIBREOFFICE = {"doc": "docx", "odt": "docx", "rtf": "docx", "ppt": "pptx", "odp": "pptx"}
# The module in which `read_<format>` is. Loading them all would take longer than most imports do.
_READERS = {
    **dict.fromkeys(("html", "md", "txt", "csv"), "texts"),
    "docx": "word",
    "pptx": "slides",
    "xlsx": "xlsx",
    "xls": "xls",
    "ods": "ods",
}


def import_file(data: bytes, filename: str, ocr_languages: str) -> Imported:
    kind = format_of(data, filename)
    try:
        draft = _read(data, kind, ocr_languages)
    except (Refusal, MemoryError, ModuleNotFoundError):
        raise
    except Exception as error:  # Each library has its own ways to fail on a damaged file.
        logging.getLogger(__name__).exception("A file could not be read as %s", kind)
        raise damaged(kind) from error
    images = _extract_pictures(draft)
    headings = [paragraph for paragraph in paragraphs_in(draft.blocks) if paragraph.level and paragraph.text.strip()]
    if not (html := write_html(draft.blocks)):
        draft.warnings.append("The file holds no text.")
    metadata = {"tool": draft.tool, "headingsDetected": len(headings), **draft.metadata}
    return Imported(
        html=html or "<p></p>",
        title=title_of(draft, headings, filename),
        format=kind,
        metadata=metadata,
        warnings=list(dict.fromkeys(draft.warnings))[:50],
        images=images,
    )


def _read(data: bytes, kind: str, ocr_languages: str) -> Draft:
    if modern := _THROUGH_LIBREOFFICE.get(kind):
        draft = _read(convert(data, kind, modern), modern, ocr_languages)
        draft.tool = f"libreoffice+{draft.tool}"
    elif kind in IMAGES:
        from attestary.infra.conversion.imports.scans import read_image

        draft = read_image(data, ocr_languages)
    elif kind == "pdf":
        from attestary.infra.conversion.imports.pdf import read_pdf

        draft = read_pdf(data, ocr_languages)
    else:
        draft = getattr(import_module(f"{__package__}.{_READERS[kind]}"), f"read_{kind}")(data)
    return draft


def _extract_pictures(draft: Draft) -> dict[str, Image]:
    names: dict[Image, str] = {}

    def extracted(picture: Picture) -> Inline:
        data = draft.files.get(picture.src) or data_of(picture.src)
        if data and (bitmap := read_bitmap(data)):
            image = Image(bitmap.data, f"image/{bitmap.extension}")
            picture.src = names.setdefault(image, f"image-{len(names) + 1}.{bitmap.extension}")
        elif not absolute_address(picture.src).lower().startswith("http"):
            cause = "its format cannot be shown" if data else "it lies outside the file"
            draft.warnings.append(f"A picture was left out, as {cause}.")
            return Text(f"[{picture.alt}]" if picture.alt else "")
        return picture

    for paragraph in paragraphs_in(draft.blocks):
        paragraph.inlines = [extracted(each) if isinstance(each, Picture) else each for each in paragraph.inlines]
    return {name: image for image, name in names.items()}
