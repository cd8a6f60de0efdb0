"""Any exhibit's file as a PDF."""

import logging
from functools import partial
from io import BytesIO
from pathlib import Path

import pikepdf
from pikepdf import Pdf

from attestary.commands.ports.conversion import Inspection
from attestary.domain.cases.flaws import FileFault
from attestary.domain.errors import Malformed, Refusal, TooLarge, Unprocessable
from attestary.infra.conversion.binding.converted import Converted, joined
from attestary.infra.conversion.binding.kinds import MAIL, PICTURES, WORD_FILES, kind_of
from attestary.infra.conversion.binding.word_files import word_faults, word_pages
from attestary.infra.conversion.formats import damaged, encrypted
from attestary.infra.conversion.pdf_wrappers import has_unseen_answers, is_portfolio, refuse_dynamic_form

UNUSABLE = (Malformed, TooLarge, Unprocessable)  # The refusals that are the file's fault.

_DEEPEST = 5  # Of attachments within attachments.


def turn_into_pdf(path: Path, filename: str) -> int:
    """Rewrites the file in place, and gives its number of pages. The name only tells the text formats apart."""
    data = path.read_bytes()
    if (pdf := _converted(data, filename).pdf) is not data:
        path.write_bytes(pdf)
    return _page_count(pdf)


def inspect_file(data: bytes, filename: str) -> Inspection:
    """A Word file's pages are not counted, as that would take seconds."""
    if (kind := kind_of(data, filename)) in WORD_FILES:
        return Inspection(faults=tuple(word_faults(data, kind)))
    pdf, faults = _converted(data, filename)
    return Inspection(page_count=_page_count(pdf), faults=tuple(dict.fromkeys(faults))[:50])


def _converted(data: bytes, filename: str, depth: int = 0) -> Converted:
    if depth > _DEEPEST:
        raise TooLarge("too_deep", f"It lies within more than {_DEEPEST} other files.")
    kind = kind_of(data, filename)
    try:
        return _by_kind(data, kind, depth)
    except (Refusal, MemoryError, ModuleNotFoundError):
        raise
    except pikepdf.PasswordError:
        raise encrypted() from None
    except Exception as error:  # Each library has its own ways to fail on a damaged file.
        logging.getLogger(__name__).exception("An exhibit could not be read as %s", kind)
        raise damaged(kind) from error


def _by_kind(data: bytes, kind: str, depth: int) -> Converted:
    """Each kind loads only the libraries that it needs."""
    if kind == "pdf":
        return _checked_pdf(data, depth)
    if kind in WORD_FILES:
        return Converted(*word_pages(data, kind))
    if kind in PICTURES:
        from attestary.infra.conversion.binding.picture_pages import picture_pages

        return picture_pages(data, kind)
    if kind in MAIL:
        from attestary.infra.conversion.binding.mail import read_eml, read_msg
        from attestary.infra.conversion.binding.mail_pages import mail_pages

        return mail_pages(read_eml(data) if kind == "eml" else read_msg(data), partial(_converted, depth=depth + 1))
    from attestary.infra.conversion.binding.typesetting import typeset_file

    return typeset_file(data, kind)


def _checked_pdf(data: bytes, depth: int) -> Converted:
    with Pdf.open(BytesIO(data)) as pdf:  # It tries the empty password, which many "encrypted" files open with.
        _require_sound_pages(pdf, data)
        refuse_dynamic_form(pdf)
        if is_portfolio(pdf):
            return _unpacked(pdf, data, depth)
        names = (attached.filename or key for key, attached in pdf.attachments.items())
        texts = (f"The file “{name}”, which is attached inside the PDF, is left out." for name in names)
        faults = [FileFault("attachment_left_out", "warning", text) for text in texts]
        if has_unseen_answers(pdf):
            text = "The form has answers only in its XFA data, which do not show. Print it to PDF from Adobe's reader."
            faults.append(FileFault("content_left_out", "warning", text))
        return Converted(data, faults)


def _unpacked(portfolio: Pdf, data: bytes, depth: int) -> Converted:
    """A single page of its own is only the notice that it is a portfolio."""
    parts, names = [Converted(data, [])] * (len(portfolio.pages) > 1), []
    for key, attached in portfolio.attachments.items():
        names.append(name := attached.filename or key)
        try:
            parts.append(_converted(attached.get_file().read_bytes(), name, depth + 1))
        except UNUSABLE as refusal:
            raise Malformed(refusal.code, f"The file is a PDF portfolio that holds “{name}”. {refusal}") from None
    pdf, faults = joined(parts)
    text = f"The file is a PDF portfolio. In place of its cover, the packet shows its files: {', '.join(names)}."
    return Converted(pdf, [FileFault("portfolio", "warning", text), *faults])


def _require_sound_pages(pdf: Pdf, data: bytes) -> None:
    """The library mends small faults, as viewers do. What it cannot bring back must not vanish in silence."""
    is_cut_short = bool(pdf.get_warnings()) and b"%%EOF" not in data.rstrip(b"\0 \r\n")[-2048:]
    if is_cut_short or not pdf.pages or len(pdf.pages) < int(pdf.Root.Pages.get("/Count", 0)):
        raise damaged("pdf")
    for page in pdf.pages:
        contents = page.obj.get("/Contents", pikepdf.Array())
        for stream in contents.as_list() if isinstance(contents, pikepdf.Array) else [contents]:
            stream.read_bytes()


def _page_count(data: bytes) -> int:
    with Pdf.open(BytesIO(data)) as pdf:
        return len(pdf.pages)
