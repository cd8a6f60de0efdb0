"""A mail as it is printed: its headers, its text, and then its attachments."""

from collections.abc import Callable
from html import escape

from attestary.domain.cases.flaws import FileFault
from attestary.domain.errors import Malformed, TooLarge, Unprocessable
from attestary.infra.conversion.binding.converted import Converted, joined
from attestary.infra.conversion.binding.mail import Mail
from attestary.infra.conversion.binding.typesetting import typeset
from attestary.infra.conversion.content.from_html import content_of


def mail_pages(mail: Mail, convert: Callable[[bytes, str], Converted]) -> Converted:
    """`convert` takes an attachment and its name."""
    images, names, bound, faults = {}, [], [], []
    for name, data, content_id in mail.attached:
        if data and content_id and f"cid:{content_id}" in mail.html:
            images[f"cid:{content_id}"] = data
            continue
        try:
            if data is None:
                raise Malformed("unsupported_format", "It is a link, or an item that only Outlook opens.")
            pdf, own = convert(data, name)
        except (Malformed, TooLarge, Unprocessable) as refusal:
            names.append(f"{name} (not included)")
            faults.append(
                FileFault("attachment_left_out", "warning", f"The attachment “{name}” is left out. {refusal}")
            )
        else:
            names.append(name)
            bound.append(Converted(pdf, [FileFault(one.code, one.severity, f"“{name}”: {one.text}") for one in own]))
    if (content := content_of(mail.html)).has_hidden_text or content.has_media:
        faults.append(FileFault("content_left_out", "warning", "Hidden text, frames and drawings are left out."))
    headers = mail.headers | {"Attachments": ", ".join(names)}
    top = "<br>".join(f"<strong>{name}:</strong> {escape(value)}" for name, value in headers.items() if value)
    pdf, own = typeset(mail.html, images, above=f"<p>{top}</p><hr>")
    return joined([Converted(pdf, own + faults), *bound])
