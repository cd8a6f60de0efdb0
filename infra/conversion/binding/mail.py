"""A mail as it is read: from the Internet's format (EML), or from Outlook's (MSG)."""

import mimetypes
from email import message_from_bytes, policy
from email.header import decode_header, make_header
from email.message import EmailMessage
from email.utils import format_datetime
from html import escape
from typing import NamedTuple

from attestary.domain.errors import Malformed
from attestary.domain.text_decoding import decode_text

_HEADERS = ("From", "To", "Cc", "Bcc", "Date", "Subject")
_SIGNATURES = ("application/pkcs7-signature", "application/x-pkcs7-signature", "application/pgp-signature")
_SEALED = ("application/pkcs7-mime", "application/x-pkcs7-mime", "multipart/encrypted")
# Of MS-OXPROPS.
_RECIPIENT_TYPE, _DISPLAY_NAME, _CONTENT_ID, _RTF_BODY, _DELIVERY_TIME = 0x0C15, 0x3001, 0x3712, 0x1009, 0x0E06
_RECIPIENTS = {"To": 1, "Cc": 2, "Bcc": 3}


class Attached(NamedTuple):
    name: str
    data: bytes | None  # None if it is only a link, or an item that only Outlook reads.
    content_id: str = ""


class Mail(NamedTuple):
    headers: dict[str, str]
    html: str
    attached: list[Attached]


def read_eml(data: bytes) -> Mail:
    message = message_from_bytes(data.removeprefix(b"\xef\xbb\xbf").lstrip(), policy=policy.default)
    if message.get_content_type() in _SEALED:
        raise _sealed()
    attached: list[Attached] = []
    html = _read_part(message, attached)
    return Mail({name: ", ".join(map(str, message.get_all(name, ()))) for name in _HEADERS}, html, attached)


def read_msg(data: bytes) -> Mail:
    from oxmsg import Message

    message = Message.load(data)
    if message.message_class.upper() == "IPM.NOTE.SMIME":
        raise _sealed()
    sent = message.sent_date or message.properties.date_prop_value(_DELIVERY_TIME)
    headers = {"From": str(make_header(decode_header(" ".join((message.sender or "").split()))))}
    for name, kind in _RECIPIENTS.items():
        own = (one for one in message.recipients if (one.properties.int_prop_value(_RECIPIENT_TYPE) or 1) & 3 == kind)
        headers[name] = ", ".join(_address(one.name, one.email_address) for one in own)
    headers |= {"Date": format_datetime(sent) if sent else "", "Subject": message.subject}
    attached = [
        Attached(
            name=one.file_name or one.properties.str_prop_value(_DISPLAY_NAME) or "An attachment",
            data=one.file_bytes,
            content_id=one.properties.str_prop_value(_CONTENT_ID) or "",
        )
        for one in message.attachments
    ]
    if message.message_class.upper().endswith("MULTIPARTSIGNED") and attached and attached[0].data:
        return read_eml(attached[0].data)._replace(headers=headers)  # Outlook keeps what was signed as it came.
    try:
        html = message.html_body
    except UnicodeError:  # Its stated code page is wrong, and the plain body says the same.
        html = None
    if not (html or message.body) and message.properties.binary_prop_value(_RTF_BODY):
        raise Malformed("unsupported_format", "The mail's text is only in Outlook's rich text. Print it to PDF.")
    return Mail(headers, html or _as_html(message.body or ""), attached)


def _read_part(part: EmailMessage, attached: list[Attached]) -> str:
    """Gives the part's text, and adds its files. Some programs cut the text into several parts, around pictures."""
    kind = part.get_content_type()
    inner = [one for one in part.get_payload() if isinstance(one, EmailMessage)] if part.is_multipart() else []
    if kind == "multipart/alternative":
        texts = [one for one in inner if one.is_multipart() or one.get_content_type() in ("text/plain", "text/html")]
        richest = max(reversed(texts), key=lambda one: one.get_content_type() != "text/plain", default=None)
        inner = [one for one in inner if one is richest or one not in texts]
    if kind.startswith("multipart/") and inner:
        return "".join(_read_part(one, attached) for one in inner)
    data = b"".join(one.as_bytes() for one in inner) if inner else part.get_payload(decode=True)
    assert isinstance(data, bytes)
    is_text = kind in ("text/plain", "text/html") or kind.startswith("multipart/")
    if is_text and not (part.is_attachment() or part.get_filename()):
        text = _decoded(data, part.get_content_charset())
        return text if kind == "text/html" else _as_html(text)
    if kind not in _SIGNATURES:
        name = part.get_filename() or f"attachment{mimetypes.guess_extension(kind) or ''}"
        name += ".eml" * (kind == "message/rfc822" and not name.lower().endswith(".eml"))
        attached.append(Attached(name, data, str(part.get("Content-ID", "")).strip("<> ")))
    return ""


def _decoded(data: bytes, charset: str | None) -> str:
    """Mail that claims Latin-1 or GB2312 is often in the wider code page, as the web's is."""
    try:
        return data.decode({"iso-8859-1": "cp1252", "gb2312": "gb18030"}.get(charset or "", charset or "utf-8"))
    except (UnicodeError, LookupError):
        return decode_text(data).text


def _as_html(text: str) -> str:
    paragraphs = escape(text.replace("\r\n", "\n").strip()).split("\n\n")
    return "".join("<p>{}</p>".format(one.strip("\n").replace("\n", "<br>")) for one in paragraphs if one.strip())


def _address(name: str, address: str) -> str:
    """Inside Exchange, an address is a directory path that tells a reader nothing."""
    return f"{name} <{address}>" if "@" in address and name and name != address else name or address


def _sealed() -> Malformed:
    return Malformed("encrypted", "The mail is encrypted or sealed. Open it in a mail program, and print it to PDF.")
