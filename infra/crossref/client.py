from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from typing import TypeVar
from urllib.parse import quote, quote_plus

import msgspec

from attestary.commands.ports.scratch import Scratch
from attestary.domain.linking.resolution.works import Work
from attestary.infra.crossref.records import Record, read_agency, read_works
from attestary.infra.crossref.transport import Patience, Transport, UrlTooLong

CACHE_PREFIX = "answers:"
DEFAULT_URL = "https://api.crossref.org"

_ROWS = 5
_LONGEST_QUERY = 800
_LONGEST_IN_URL = 3000  # A Chinese character takes nine there, and servers often stop at 4,096.
_KEPT = 24 * 3600.0  # Which is also how late a new retraction can be noticed.
_KEPT_WHEN_EMPTY = 3600.0
_USUAL_PATIENCE = Patience()

_Answer = TypeVar("_Answer")


class Crossref:
    """The catalog of Crossref's REST API. Answers are cached under a hash of the question."""

    def __init__(
        self, base_url: str, contact_email: str | None, scratch: Scratch, patience: Patience = _USUAL_PATIENCE
    ) -> None:
        self._scratch = scratch
        self._prefix = f"crossref:{_digest(base_url)[:12]}"
        self._transport = Transport(base_url, contact_email, scratch, self._prefix, patience)

    def work(self, doi: str) -> Work | None:
        with suppress(UrlTooLong):  # No real DOI is.
            works = self._ask(_work_path(doi), {}, lambda message: read_works({"items": [message]}), list[Work])
            return works[0] if works else None
        return None

    def search(self, reference: str) -> list[Work]:
        try:
            return self._search(_shortened(reference, _LONGEST_IN_URL))
        except UrlTooLong:  # A proxy may allow less.
            return self._search(_shortened(reference, _LONGEST_IN_URL // 3))

    def agency(self, doi: str) -> str | None:
        with suppress(UrlTooLong):
            return self._ask(f"{_work_path(doi)}/agency", {}, read_agency, str) or None
        return None

    def _search(self, text: str) -> list[Work]:
        # No `select`: it would risk leaving out `updated-by`, and with it the retractions.
        return self._ask("/works", {"query.bibliographic": text, "rows": str(_ROWS)}, read_works, list[Work])

    def _ask(self, path: str, query: dict[str, str], read: Callable[[Record], _Answer], kind: type[_Answer]) -> _Answer:
        key = f"{CACHE_PREFIX}{self._prefix}:{_digest(f'{path} {query}')}"
        if cached := self._scratch.get(key):
            with suppress(msgspec.DecodeError):  # Another version of the server may have written it.
                return msgspec.json.decode(cached, type=kind)
        answer = read(self._transport.get(path, query) or {})
        self._scratch.put(key, msgspec.json.encode(answer), _KEPT if answer else _KEPT_WHEN_EMPTY)
        return answer


def _work_path(doi: str) -> str:
    return f"/works/{quote(doi.lower(), safe='')}"


def _shortened(reference: str, longest_in_url: int) -> str:
    """What makes an entry long is its author list, so the middle goes and the title stays."""
    text, kept = " ".join(reference.split()), _LONGEST_QUERY
    while True:
        short = text if len(text) <= kept else f"{text[: kept // 4]} {text[-kept * 3 // 4 :]}"
        if len(quote_plus(short)) <= longest_in_url:
            return short
        kept = kept * 9 // 10


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()
