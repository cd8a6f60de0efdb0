"""PDFs whose pages do not show what they hold, which only Adobe's own programs do."""

import re
from html import unescape

from pikepdf import Array, Dictionary, Pdf, Stream

from attestary.domain.errors import Unprocessable

_IS_DYNAMIC = re.compile(r"<dynamicRender\s*>\s*required")
_DATA = re.compile(r"<xfa:data\b.*?</xfa:data\b", re.DOTALL)
_ANSWER = re.compile(r">([^<>]+)<")


def is_portfolio(pdf: Pdf) -> bool:
    return "/Collection" in pdf.Root and len(pdf.attachments) > 0


def refuse_dynamic_form(pdf: Pdf) -> None:
    """A static XFA form, as most of USCIS's are, also has real pages and fields, and so passes."""
    xfa = _xfa_of(pdf)
    if xfa and (pdf.Root.get("/NeedsRendering") or (_IS_DYNAMIC.search(xfa) and not pdf.acroform.fields)):
        message = "The file is a dynamic XFA form, which only Adobe's programs show. Print it to PDF from one of them."
        raise Unprocessable("xfa_form", message)


def has_unseen_answers(pdf: Pdf) -> bool:
    """Some programs fill only the XFA half of a static form. Numbers are not compared, as fields reformat them."""
    data = "".join(_DATA.findall(_xfa_of(pdf)))
    answers = [" ".join(unescape(one).split()) for one in _ANSWER.findall(data) if re.search(r"[^\W\d]{2}", one)]
    if not answers:
        return False
    shown = " ".join(word for field in pdf.acroform.fields for word in field.value_as_string.split())
    return sum(answer not in shown for answer in answers if answer != "Off") > len(answers) / 2


def _xfa_of(pdf: Pdf) -> str:
    form = pdf.Root.get("/AcroForm")
    xfa = form.get("/XFA") if isinstance(form, Dictionary) else None
    packets = xfa.as_list() if isinstance(xfa, Array) else [xfa]
    return b"".join(one.read_bytes() for one in packets if isinstance(one, Stream)).decode(errors="replace")
