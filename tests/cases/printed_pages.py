"""Prose as it reaches a case: typeset as a PDF, and that PDF as a poor scan."""

import json
import random
from io import BytesIO

import numpy
import pypdfium2 as pdfium
import typst
from PIL import Image, ImageFilter


def typeset(*pages, setup=""):
    """Each argument starts a page. `setup` is Typst's own rules."""
    body = "#pagebreak()\n".join(
        "".join(f"#par({json.dumps(line, ensure_ascii=False)})\n" for line in page.split("\n")) for page in pages
    )
    return typst.compile(f'#set page(paper: "us-letter")\n{setup}\n{body}'.encode(), ignore_system_fonts=not setup)


def scanned(pdf, *, dots=150, tilt=0.0, blur=0.0, noise=0, quality=75, turn=0, seed=0):
    """Pictures of the pages, and no text."""
    pictures, chance = [], random.Random(seed)
    for page in pdfium.PdfDocument(pdf):
        picture = page.render(scale=dots / 72).to_pil().convert("L")
        picture = picture.rotate(chance.uniform(-tilt, tilt), Image.Resampling.BICUBIC, fillcolor=255)
        shades = numpy.asarray(picture.filter(ImageFilter.GaussianBlur(blur))) * 0.85 + 20
        shades += numpy.random.default_rng(chance.getrandbits(32)).normal(0, noise, shades.shape)
        pictures.append(Image.fromarray(shades.clip(0, 255).astype("uint8")).rotate(turn, expand=True))
    pictures[0].save(
        saved := BytesIO(), "PDF", save_all=True, append_images=pictures[1:], resolution=dots, quality=quality
    )
    return saved.getvalue()
