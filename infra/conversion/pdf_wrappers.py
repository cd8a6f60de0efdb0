"""PDFs whose pages are only a placeholder, which tells the reader to open the file in Adobe's own program."""

import re

from pikepdf import Array, Dictionary, Pdf, Stream

from attestary.domain.errors import Unprocessable

_IS_DYNAMIC = re.compile(rb"<dynamicRender\s*>\s*required")


def is_portfolio(pdf: Pdf) -> bool:
    return "/Collection" in pdf.Root and len(pdf.attachments) > 0


def refuse_dynamic_form(pdf: Pdf) -> None:
    """A static XFA form, as most of USCIS's are, also has real pages and fields, and so passes."""
    form = pdf.Root.get("/AcroForm")
    if not (isinstance(form, Dictionary) and "/XFA" in form):
        return
    packets = form.XFA.as_list() if isinstance(form.XFA, Array) else [form.XFA]
    asks_for_it = any(isinstance(one, Stream) and _IS_DYNAMIC.search(one.read_bytes()) for one in packets)
    if pdf.Root.get("/NeedsRendering") or (asks_for_it and not len(form.get("/Fields", Array()))):
        message = "The file is a dynamic XFA form, which only Adobe's programs show. Print it to PDF from one of them."
        raise Unprocessable("xfa_form", message)
