"""A word processor's file as it would be sent: with its tracked changes accepted, and no comments."""

import re

from attestary.domain.cases.flaws import FileFault
from attestary.infra.conversion.formats import open_archive
from attestary.infra.conversion.libreoffice import convert
from attestary.infra.docx.link_styles import with_styled_links
from attestary.infra.docx.revisions import Accepted, accept_all

_TRACKED = FileFault(
    "tracked_changes", "warning", "The file has tracked changes. The packet shows its text with all of them accepted."
)
_COMMENTED = FileFault("open_comments", "warning", "The file has comments. The packet leaves them out.")
_MARKED_RTF = re.compile(rb"\\(?:revised|deleted|annotation)\b")
_MARKED_ODT = re.compile(rb":(?:changed-region|annotation)\b")


def word_pages(data: bytes, kind: str) -> tuple[bytes, list[FileFault]]:
    accepted = _accepted(data, kind)
    if accepted and ((faults := _faults_in(accepted)) or kind == "docx"):
        return convert(with_styled_links(accepted.docx), "docx", "pdf"), faults
    return convert(data, kind, "pdf"), []


def word_faults(data: bytes, kind: str) -> list[FileFault]:
    """For DOCX it starts no program."""
    accepted = _accepted(data, kind)
    return _faults_in(accepted) if accepted else []


def _accepted(data: bytes, kind: str) -> Accepted | None:
    """The other formats go by way of DOCX, unless they plainly have no marks."""
    if kind == "docx":
        return accept_all(data)
    if kind == "rtf" and not _MARKED_RTF.search(data):
        return None
    if kind == "odt":
        archive = open_archive(data)
        if not any(_MARKED_ODT.search(archive.read(name)) for name in ("content.xml", "styles.xml") if name in archive):
            return None
    return accept_all(convert(data, kind, "docx"))


def _faults_in(accepted: Accepted) -> list[FileFault]:
    return [_TRACKED] * accepted.had_changes + [_COMMENTED] * accepted.had_comments
