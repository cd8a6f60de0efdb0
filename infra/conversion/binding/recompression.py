"""Scans and photographs at a resolution that still prints well."""

from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO

import pikepdf
from pikepdf import Dictionary, Name, Object, Page, PdfImage, Rectangle, Stream
from PIL import Image

from attestary.infra.conversion.pictures import MOST_PIXELS, UNREADABLE

DOTS_PER_INCH = 200
_QUALITY = 55
_SMALLEST = 20_000  # In bytes. Less is not worth a loss.
_NARROWEST, _WIDEST = 8.5, 17  # In inches. A page that claims more is as large as its pixels.


def recompress(page: Page, seen: set[tuple[int, int]]) -> None:
    """A picture is replaced only by a smaller one. `seen` keeps one that pages share from suffering twice."""
    paper = Rectangle(page.mediabox)
    inches = min(max(min(paper.width, paper.height) / 72, _NARROWEST), _WIDEST)
    for picture in _pictures_in(page.obj, seen):
        # What we cannot decode stays as it is.
        with suppress(*UNREADABLE, NotImplementedError, pikepdf.PikepdfError):
            _shrink(picture, shorter_side=inches * DOTS_PER_INCH)


def _pictures_in(owner: Object, seen: set[tuple[int, int]]) -> Iterator[Stream]:
    for _, inner in owner.get("/Resources", Dictionary()).get("/XObject", Dictionary()).items():
        if isinstance(inner, Stream) and inner.objgen not in seen:
            seen.add(inner.objgen)
            yield from [inner] if inner.get("/Subtype") == Name.Image else _pictures_in(inner, seen)


def _shrink(stream: Stream, shorter_side: float) -> None:
    size, picture = len(stream.read_raw_bytes()), PdfImage(stream)
    if size < _SMALLEST or picture.width * picture.height > MOST_PIXELS or not _survives_jpeg(stream):
        return
    image = picture.as_pil_image(apply_decode_array=False, apply_mask=False)
    if image.mode not in ("L", "RGB", "P") or picture.is_separation or picture.is_device_n:
        return
    colours = stream.get("/ColorSpace", Name.DeviceGray if image.mode == "L" else Name.DeviceRGB)
    if picture.indexed:
        image, colours = image.convert("RGB"), Name.DeviceRGB
    if (share := shorter_side / min(image.size)) < 0.9:
        image = image.resize((round(image.width * share), round(image.height * share)), Image.Resampling.HAMMING)
    image.save(jpeg := BytesIO(), "jpeg", quality=_QUALITY, optimize=True)
    if jpeg.tell() < 0.9 * size:
        stream.write(jpeg.getvalue(), filter=Name.DCTDecode)
        stream.Width, stream.Height, stream.ColorSpace = image.width, image.height, colours


def _survives_jpeg(stream: Stream) -> bool:
    """Black and white would not, nor a mask that names exact colours. A soft mask has a size of its own, and stays."""
    if stream.get("/BitsPerComponent", 8) != 8 or stream.get("/ImageMask") or stream.get("/SMaskInData"):
        return False
    if "/Decode" in stream and list(map(float, stream.Decode.as_list())) not in ([0, 1], [0, 1] * 3):
        return False
    return "/Matte" not in stream.SMask if "/SMask" in stream else "/Mask" not in stream
