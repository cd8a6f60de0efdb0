"""Levels the lines of a scan that went in askew. Tesseract drops whole lines of one, and says nothing."""

import numpy
from PIL import Image

_ANGLES = sorted((quarters / 4 for quarters in range(-20, 21)), key=abs)
_SIDE = 800  # Enough to tell lines from the gaps between them.


def straightened(image: Image.Image) -> Image.Image:
    """Of a grey picture. Its lines may run across or down."""
    small = image.reduce(max(1, max(image.size) // _SIDE))
    paper = int(numpy.median(numpy.asarray(small)))
    ink = small.point(lambda shade: 255 * (shade < paper - 40))

    def sharpness(angle: float) -> float:
        turned = numpy.asarray(ink.rotate(angle))
        return max(float(numpy.square(numpy.diff(turned.sum(axis, dtype=float))).sum()) for axis in (0, 1))

    angle = max(_ANGLES, key=sharpness)
    return image.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=paper) if abs(angle) > 0.3 else image
