"""Office keeps the whole of a cropped picture. An import must not show what its author cut away."""

from typing import NamedTuple

from attestary.infra.conversion.pictures import UNREADABLE, bitmap_of, open_image, read_bitmap, upright


class Crop(NamedTuple):
    """The share that is cut from each side. A negative one only adds a margin."""

    left: float
    top: float
    right: float
    bottom: float


def cropped(data: bytes, crop: Crop) -> bytes:
    """What is no picture is returned as it is, and left out later."""
    if max(crop) <= 0 or not (bitmap := read_bitmap(data)):
        return data
    try:
        image = open_image(data)  # Office crops the pixels as they are stored, before any turning.
    except UNREADABLE:
        image = open_image(bitmap.data)  # An SVG.
    left, right = _kept(image.width, crop.left, crop.right)
    top, bottom = _kept(image.height, crop.top, crop.bottom)
    return bitmap_of(upright(image.crop((left, top, right, bottom))), bitmap.extension).data


def _kept(length: int, before: float, after: float) -> tuple[int, int]:
    """At least one pixel."""
    start = min(round(length * max(before, 0)), length - 1)
    return start, max(round(length * (1 - max(after, 0))), start + 1)
