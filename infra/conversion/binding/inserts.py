"""Any exhibit's file as a PDF."""

from io import BytesIO
from pathlib import Path
from zlib import compress

import pikepdf
from pikepdf import Dictionary, Name, Pdf
from PIL import Image, ImageSequence

from attestary.domain.errors import Malformed
from attestary.infra.conversion.formats import IMAGES, damaged, encrypted, format_of
from attestary.infra.conversion.libreoffice import convert
from attestary.infra.conversion.pictures import UNREADABLE, check_pixels, open_image, upright

LETTER = 612.0, 792.0
MARGIN = 36

_WORD_FORMATS = ("docx", "doc", "odt", "rtf")


def turn_into_pdf(path: Path, filename: str) -> int:
    """Rewrites the file in place, and gives its number of pages. The name only tells the text formats apart."""
    data = path.read_bytes()
    kind = "pdf" if b"%PDF-" in data[:1024] and not data.startswith(b"PK") else format_of(data, filename)
    if kind in IMAGES:
        path.write_bytes(_picture_pages(data, kind))
    elif kind in _WORD_FORMATS:
        path.write_bytes(convert(data, kind, "pdf"))
    elif kind != "pdf":
        raise Malformed("unsupported_format", "The file is damaged, or is not a PDF, a picture or a Word file.")
    try:
        with Pdf.open(path) as pdf:  # It tries the empty password, which many "encrypted" files open with.
            return _count_sound_pages(pdf, data if kind == "pdf" else b"%%EOF")
    except pikepdf.PasswordError:
        raise encrypted() from None
    except (pikepdf.PdfError, pikepdf.DataDecodingError, ValueError, AttributeError):
        raise damaged("pdf") from None


def _count_sound_pages(pdf: Pdf, data: bytes) -> int:
    """The library mends small faults, as viewers do. What it cannot bring back must not vanish in silence."""
    is_cut_short = bool(pdf.get_warnings()) and b"%%EOF" not in data.rstrip(b"\0 \r\n")[-2048:]
    if is_cut_short or not pdf.pages or len(pdf.pages) < int(pdf.Root.Pages.get("/Count", 0)):
        raise damaged("pdf")
    for page in pdf.pages:
        contents = page.obj.get("/Contents", pikepdf.Array())
        for stream in contents.as_list() if isinstance(contents, pikepdf.Array) else [contents]:
            stream.read_bytes()
    return len(pdf.pages)


def _picture_pages(data: bytes, kind: str) -> bytes:
    """A page for a picture, or for each frame of a scanner's TIFF. No quality is lost."""
    pdf = Pdf.new()
    try:
        image = open_image(data)
        is_fit_jpeg = kind == "jpg" and image.mode in ("L", "RGB") and image.getexif().get(0x0112, 1) == 1
        for frame in ImageSequence.Iterator(image) if kind == "tiff" else [image]:
            check_pixels(frame)
            frame.load()
            _add_picture(pdf, frame if is_fit_jpeg else _on_white(upright(frame)), data if is_fit_jpeg else None, kind)
    except UNREADABLE:
        raise damaged(kind) from None
    pdf.save(saved := BytesIO())
    return saved.getvalue()


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode != "RGBA":
        return image
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def _add_picture(pdf: Pdf, image: Image.Image, jpeg: bytes | None, kind: str) -> None:
    if kind == "jpg" and jpeg is None:  # It had to be turned. Unpacked, a photograph would be ten times the size.
        image.save(saved := BytesIO(), "jpeg", quality=95)
        jpeg = saved.getvalue()
    picture = pdf.make_stream(
        jpeg or compress(image.tobytes(), 3),
        Subtype=Name.Image,
        Width=image.width,
        Height=image.height,
        ColorSpace=Name.DeviceGray if image.mode == "L" else Name.DeviceRGB,
        BitsPerComponent=8,
        Filter=Name.DCTDecode if jpeg else Name.FlateDecode,
    )
    width, height = LETTER if image.height >= image.width else LETTER[::-1]
    scale = min((width - 2 * MARGIN) / image.width, (height - 2 * MARGIN) / image.height, 1)
    across, up = image.width * scale, image.height * scale
    page = pdf.add_blank_page(page_size=(width, height))
    page.obj.Resources = Dictionary(XObject=Dictionary(Picture=picture))
    place = f"{across:.3f} 0 0 {up:.3f} {(width - across) / 2:.3f} {(height - up) / 2:.3f}"
    page.obj.Contents = pdf.make_stream(f"q {place} cm /Picture Do Q".encode())
