from typing import Literal

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

Kind = Literal["evidence", "file", "report", "audit_log", "bundle"]

_NAMES: dict[Kind, str] = {
    "evidence": "the evidence “{}”",
    "file": "the file “{}”",
    "report": "the report of changes, as {}",
    "audit_log": "the audit log, as {}",
    "bundle": "the whole history, as a bundle",
}


class Downloaded(Event):
    """It is recorded before the first byte is sent, so it says that the file was given, and not that it arrived."""

    TOPIC = "downloads.made"
    TEXT = "Downloaded {what}"
    KEPT = ""
    RECORDS_A_READ = True
    kind: Kind
    name: str = ""  # Of the file, or of its format.
    thing_id: str = ""
    sha256: str | None = None

    @property
    def what(self) -> str:
        return _NAMES[self.kind].format(self.name)


class Downloads(Aggregate):
    KIND = "downloads"
