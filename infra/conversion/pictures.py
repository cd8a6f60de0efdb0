"""Pictures in the few formats that every reader shows."""

from base64 import b64decode
from collections.abc import Sequence
from io import BytesIO
from tempfile import TemporaryDirectory
from typing import NamedTuple
from urllib.parse import unquote_to_bytes

from PIL import Image, ImageOps

from attestary.domain.errors import TooLarge

MOST_PIXELS = 100_000_000
UNREADABLE = (OSError, ValueError, SyntaxError, EOFError)

_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")  # Pillow hands some others to outside programs.
_ORIENTATION = 0x0112
_SVG_SCALE = 3
_WIDEST_SVG = 720  # In points.


class Bitmap(NamedTuple):
    data: bytes
    extension: str  # "png" or "jpeg".
    width: float  # In CSS pixels.
    height: float


def data_of(src: str) -> bytes | None:
    """The content of a data: URI."""
    header, comma, payload = src.partition(",")
    if not (comma and header.lower().startswith("data:")):
        return None
    data = unquote_to_bytes(payload)
    try:
        return b64decode(data + b"==") if header.lower().endswith(";base64") else data
    except ValueError:
        return None


def open_image(data: bytes, formats: Sequence[str] = _FORMATS) -> Image.Image:
    Image.MAX_IMAGE_PIXELS = None
    image = Image.open(BytesIO(data), formats=list(formats))
    check_pixels(image)
    return image


def check_pixels(image: Image.Image) -> None:
    if image.width * image.height > MOST_PIXELS:
        message = f"A picture of {image.width} × {image.height} is past the limit of {MOST_PIXELS:,} pixels."
        raise TooLarge("image_too_large", message)


def upright(image: Image.Image) -> Image.Image:
    """Turned as its camera says, in eight bits of grey or colour."""
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I"):
        image = image.convert("I").point(lambda level: level * (1 / 256)).convert("L")
    return image.convert("RGBA" if image.has_transparency_data else "L" if image.mode in ("1", "L") else "RGB")


def read_bitmap(data: bytes) -> Bitmap | None:
    """None if it is not a picture that can be read."""
    try:
        image = open_image(data)
        image.load()
        is_photo = image.format in ("JPEG", "MPO")
        is_fit = image.mode != "CMYK" and image.getexif().get(_ORIENTATION, 1) == 1
        if is_fit and image.format in ("PNG", "JPEG"):
            return Bitmap(data, image.format.lower(), *image.size)
        return bitmap_of(upright(image), "jpeg" if is_photo else "png")
    except UNREADABLE:
        return _drawn(data) if b"<svg" in data[:4096] else None


def bitmap_of(image: Image.Image, extension: str) -> Bitmap:
    image.save(saved := BytesIO(), extension, quality=92, compress_level=3)
    return Bitmap(saved.getvalue(), extension, *image.size)


def _drawn(svg: bytes) -> Bitmap | None:
    """Typst draws it in an empty folder, outside which it reads nothing."""
    import typst

    source = f"""#set page(width: auto, height: auto, margin: 0pt, fill: none)
    #context {{
      let drawing = image.with(bytes(sys.inputs.svg), format: "svg")
      let size = measure(drawing())
      drawing(width: size.width * calc.min(1, {_WIDEST_SVG}pt / calc.max(size.width, size.height)))
    }}"""
    with TemporaryDirectory() as empty:
        try:
            inputs = {"svg": svg.decode(errors="replace")}
            png = typst.Compiler(source.encode(), empty, sys_inputs=inputs).compile(format="png", ppi=96 * _SVG_SCALE)
        except typst.TypstError:
            return None
    assert isinstance(png, bytes)
    width, height = open_image(png).size
    return Bitmap(png, "png", width / _SVG_SCALE, height / _SVG_SCALE)
