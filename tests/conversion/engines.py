"""The converters, called in this process. Starting a child for each case would take most of the tests' time."""

import shutil
from io import BytesIO

import pypdf
import pytest

from attestary.infra.conversion.exports.document import Document
from attestary.infra.conversion.exports.docx import write_docx
from attestary.infra.conversion.exports.pdf import write_pdf
from attestary.infra.conversion.imports.importing import import_file

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")


def as_pdf(html, images=None, page_numbers=True):
    return write_pdf(Document(html, "The title", images or {}, "letter", page_numbers))


def as_docx(html, images=None, page_numbers=True):
    return write_docx(Document(html, "The title", images or {}, "letter", page_numbers))


def imported(data, filename):
    return import_file(data.encode() if isinstance(data, str) else data, filename, "eng")


def opened(pdf):
    return pypdf.PdfReader(BytesIO(pdf))


def page_texts(pdf):
    return [" ".join(page.extract_text().split()) for page in opened(pdf).pages]
