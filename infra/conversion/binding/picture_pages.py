"""A picture on letter paper: a page for each frame of a scanner's file, and several for a long screenshot."""

from collections.abc import Iterator
from io import BytesIO
from zlib import compress

import numpy
from pikepdf import Dictionary, Name, Pdf
from PIL import Image, ImageSequence

from attestary.domain.cases.flaws import FileFault
from attestary.infra.conversion.binding.converted import LETTER, Converted, saved
from attestary.infra.conversion.formats import damaged
from attestary.infra.conversion.pictures import UNREADABLE, check_pixels, open_image, upright

MARGIN = 18

_PHOTOGRAPHS = ("jpg", "heic", "avif")
_PLUGINS = {"heic": "HEIF", "avif": "AVIF"}
_ORIENTATION = 0x0112
_WIDEST_PHONE = 1500  # In pixels.
# Height over width. One screen of a phone reads well on one page, but a desktop's window of that shape does not.
_LONGEST_FROM_PHONE, _LONGEST_FROM_DESKTOP = 2.4, 1.8


def picture_pages(data: bytes, kind: str) -> Converted:
    pdf, faults = Pdf.new(), []
    try:
        image = _open(data, kind)
        has_pages = kind in ("tiff", "heic")
        if not has_pages and kind != "jpg" and getattr(image, "n_frames", 1) > 1:
            faults.append(FileFault("content_left_out", "warning", "Only the first frame of the animation is shown."))
        for frame in ImageSequence.Iterator(image) if has_pages else [image]:
            check_pixels(frame)
            frame.load()
            _add_frame(pdf, frame, data, kind)
    except (*UNREADABLE, RuntimeError):
        raise damaged(kind) from None
    return Converted(saved(pdf), faults)


def _open(data: bytes, kind: str) -> Image.Image:
    if kind == "heic":
        import pi_heif

        pi_heif.register_heif_opener()
    return open_image(data, [_PLUGINS[kind]]) if kind in _PLUGINS else open_image(data)


def _add_frame(pdf: Pdf, frame: Image.Image, data: bytes, kind: str) -> None:
    orientation = frame.getexif().get(_ORIENTATION, 1)
    stretch = _pixel_height(frame) ** (-1 if orientation in (5, 6, 7, 8) else 1)
    is_as_shown = orientation == 1 and frame.mode in ("1", "L", "RGB") and not frame.has_transparency_data
    image = frame if is_as_shown else _on_white(upright(frame))
    is_from_phone = kind in _PHOTOGRAPHS or image.width <= _WIDEST_PHONE
    is_long = image.height * stretch / image.width > (_LONGEST_FROM_PHONE if is_from_phone else _LONGEST_FROM_DESKTOP)
    scale = min((LETTER[0] - 2 * MARGIN) / image.width, 1)
    rows = max(int((LETTER[1] - 2 * MARGIN) / scale / stretch), 1)
    if is_long and image.height > rows:
        for top, bottom in _cuts(image, rows):
            piece = image.crop((0, top, image.width, bottom))
            _add_page(pdf, piece, _as_jpeg(piece, kind), stretch=stretch, is_piece=True)
    else:
        jpeg = data if kind == "jpg" and is_as_shown else _as_jpeg(image, kind)
        _add_page(pdf, image, jpeg, stretch=stretch, is_piece=False)


def _pixel_height(image: Image.Image) -> float:
    """In pixel widths. A fax has about half as many rows to the inch as columns."""
    across, down = map(float, image.info.get("dpi") or image.info.get("resolution") or (1, 1))
    return across / down if across > 0 and down > 0 and 0.2 < across / down < 5 else 1


def _cuts(image: Image.Image, rows: int) -> Iterator[tuple[int, int]]:
    """Each piece ends on the plainest row near the foot of its page, so that no line of text is halved."""
    top, leeway = 0, max(rows // 8, 1)
    while image.height - top > rows:
        foot = numpy.asarray(image.crop((0, top + rows - leeway, image.width, top + rows)).convert("L"), dtype=int)
        edges = numpy.abs(numpy.diff(foot)).sum(axis=1)
        bottom = top + rows - int(edges[::-1].argmin())
        yield top, bottom
        top = bottom
    yield top, image.height


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode != "RGBA":
        return image
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def _as_jpeg(image: Image.Image, kind: str) -> bytes | None:
    """Only a photograph, which would otherwise grow to ten times its size."""
    if kind not in _PHOTOGRAPHS:
        return None
    image.save(file := BytesIO(), "jpeg", quality=92)
    return file.getvalue()


def _add_page(pdf: Pdf, image: Image.Image, jpeg: bytes | None, *, stretch: float, is_piece: bool) -> None:
    picture = pdf.make_stream(
        jpeg or compress(image.tobytes(), 3),
        Subtype=Name.Image,
        Width=image.width,
        Height=image.height,
        ColorSpace=Name.DeviceRGB if image.mode == "RGB" else Name.DeviceGray,
        BitsPerComponent=1 if image.mode == "1" else 8,
        Filter=Name.DCTDecode if jpeg else Name.FlateDecode,
    )
    tall = image.height * stretch
    width, height = LETTER if is_piece or tall >= image.width else LETTER[::-1]
    scale = min((width - 2 * MARGIN) / image.width, (height - 2 * MARGIN) / tall, 1)
    across, up = image.width * scale, tall * scale
    left, bottom = (width - across) / 2, height - MARGIN - up if is_piece else (height - up) / 2
    page = pdf.add_blank_page(page_size=(width, height))
    page.obj.Resources = Dictionary(XObject=Dictionary(Picture=picture))
    page.obj.Contents = pdf.make_stream(
        f"q {across:.3f} 0 0 {up:.3f} {left:.3f} {bottom:.3f} cm /Picture Do Q".encode()
    )
