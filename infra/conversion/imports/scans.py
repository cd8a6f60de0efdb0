"""A picture of one page or, as a TIFF, of several."""

from attestary.infra.conversion.content.blocks import Block, Paragraph
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.lines import Line, assemble
from attestary.infra.conversion.imports.ocr import Ocr
from attestary.infra.conversion.pictures import bitmap_of, check_pixels, open_image, upright


def read_image(data: bytes, ocr_languages: str) -> Draft:
    image = open_image(data)
    pages = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
    draft = Draft("tesseract", metadata={"pages": pages})
    ocr = Ocr(ocr_languages, pages, draft)
    parts: list[Line | Block] = []
    for page in range(pages):
        image.seek(page)
        check_pixels(image)
        if lines := ocr.read(upright(image), page + 1):
            parts += lines
        else:
            parts.append(Paragraph([draft.picture(data if pages == 1 else bitmap_of(upright(image), "png").data)]))
            draft.warnings.append(f"No text was found on page {page + 1}, so it was kept as a picture.")
    draft.blocks = assemble(parts)
    return draft
