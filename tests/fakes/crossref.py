"""Crossref's REST API on a loopback port. The works in `WORKS` are invented, under Crossref's test prefix."""

import csv
import json
import re
import threading
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from tests.fakes.loopback import Loopback, Reply

Record = dict[str, Any]

RECORDINGS = Path(__file__).resolve().parents[3] / "shared" / "crossref"
LONGEST_URL = 4096


def record(doi: str, title: str, authors: str, year: int, **fields: Any) -> Record:
    """A journal article. `authors` is "Family, Given; Organisation", and `_` in a field's name stands for `-`."""
    names = [author.split(", ") for author in authors.split("; ") if author]
    return {
        "DOI": doi,
        "type": "journal-article",
        "title": [title],
        "author": [{"family": name[0], "given": name[1]} if name[1:] else {"name": name[0]} for name in names],
        "issued": {"date-parts": [[year]]},
        "container-title": ["Journal of Coastal Ecology"],
        "short-container-title": ["J Coast Ecol"],
        "publisher": "Example Press",
        "is-referenced-by-count": 0,
    } | {name.replace("_", "-"): value for name, value in fields.items()}


def update(kind: str, doi: str, year: int, source: str = "publisher") -> Record:
    return {"type": kind, "DOI": doi, "source": source, "updated": {"date-parts": [[year, 3, 1]]}}


SOUND = record(
    "10.5555/marsh.2019.41",
    "Tidal flooding shapes root growth in salt marsh grasses",
    "Okafor, Ada; Lindqvist, Nils",
    2019,
    volume="12",
    issue="3",
    page="41-58",
    is_referenced_by_count=37,
)
RETRACTED = record(
    "10.5555/kelp.2020.7",
    "RETRACTED: Kelp forests double their biomass under moonlight",
    "Marlow, Edith",
    2020,
    volume="13",
    page="7-19",
    updated_by=[update("retraction", "10.5555/kelp.2022.90", 2022)],
)
CORRECTED = record(
    "10.5555/oyster.2021.101",
    "Oyster reefs as breakwaters on sheltered shores",
    "Tanaka, Ren; Müller, Greta; van der Berg, Joost",
    2021,
    volume="14",
    page="101-117",
    updated_by=[update("correction", "10.5555/oyster.2021.300", 2021)],
)
WORKS = (SOUND, RETRACTED, CORRECTED)

SOUND_ENTRY = (
    "Okafor A, Lindqvist N (2019) Tidal flooding shapes root growth in salt marsh grasses. J Coast Ecol 12:41–58"
)
RETRACTED_ENTRY = "Marlow E (2020) Kelp forests double their biomass under moonlight. J Coast Ecol 13:7–19"
CORRECTED_ENTRY = (
    "Tanaka R, Müller G, van der Berg J (2021) Oyster reefs as breakwaters on sheltered shores. J Coast Ecol 14:101–117"
)


@dataclass(frozen=True)
class Request:
    path: str  # As sent, still percent-encoded.
    query: dict[str, str]


def throttled(retry_after: str = "0") -> Reply:
    return Reply(429, headers={"Retry-After": retry_after})


def recorded(name: str) -> Reply:
    return Reply(200, (RECORDINGS / "responses" / name).read_bytes())


def recorded_works() -> list[Record]:
    """Every work in the recorded replies. One that has a reply of its own comes in that form."""
    with (RECORDINGS / "index.tsv").open(encoding="utf-8") as index:
        names = sorted(row["file"] for row in csv.DictReader(index, delimiter="\t"))
    messages = [json.loads(recorded(name).body)["message"] for name in names if name.startswith(("query", "work"))]
    return list({work["DOI"]: work for message in messages for work in message.get("items", [message])}.values())


class FakeCrossref(Loopback):
    """Serves `works`. Replies put in `script` go out first, one for each request; set `is_down` for an outage."""

    def __init__(self, works: Iterable[Record] = WORKS, agencies: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.works = {work["DOI"].lower(): work for work in works}
        self.agencies = agencies or {}
        self.script: deque[Reply] = deque()
        self.is_down = False
        self.limits = {"x-rate-limit-limit": "1000", "x-rate-limit-interval": "1s", "x-concurrency-limit": "3"}
        self.requests: list[Request] = []
        self.most_at_once = 0
        self._in_flight = 0
        self._lock = threading.Lock()

    def serve(self, target: str, headers: Mapping[str, str], body: bytes) -> Reply:
        address = urlsplit(target)
        request = Request(address.path, dict(parse_qsl(address.query)))
        reply = Reply(414) if len(target) > LONGEST_URL else self.answer(request)
        pool = {"x-api-pool": "polite" if "mailto" in request.query else "public"}
        return Reply(reply.status, reply.body, {**self.limits, **pool, **reply.headers})

    def answer(self, request: Request) -> Reply:
        with self._counting(request):
            self.answering.wait()
            with suppress(IndexError):
                return self.script.popleft()
            return Reply(503, b"Service Unavailable") if self.is_down else self._route(request)

    @contextmanager
    def _counting(self, request: Request) -> Iterator[None]:
        with self._lock:
            self.requests.append(request)
            self._in_flight += 1
            self.most_at_once = max(self.most_at_once, self._in_flight)
        yield
        with self._lock:
            self._in_flight -= 1

    def _route(self, request: Request) -> Reply:
        if request.path == "/works":
            items = self._search(request.query.get("query.bibliographic", ""))
            return _ok("work-list", {"total-results": len(items), "items": items[: int(request.query.get("rows", 20))]})
        doi = unquote(request.path.removeprefix("/works/").removesuffix("/agency")).lower()
        if request.path.endswith("/agency"):
            if agency := "Crossref" if doi in self.works else self.agencies.get(doi):
                return _ok("work-agency", {"DOI": doi, "agency": {"id": agency.lower(), "label": agency}})
        elif doi in self.works:
            return _ok("work", self.works[doi])
        return Reply(404, b"Resource not found.")

    def _search(self, query: str) -> list[Record]:
        """Like Crossref, it returns whatever shares a word with the query, however poor the match."""
        wanted = _words(query)
        scored = [work | {"score": len(wanted & _words(_searchable(work)))} for work in self.works.values()]
        return sorted((work for work in scored if work["score"]), key=lambda work: -work["score"])


def _searchable(work: Record) -> str:
    names = [author.get("family") or author.get("name") for author in work.get("author") or ()]
    return str([names, *(work.get(name) for name in ("title", "container-title", "issued", "volume", "page"))])


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.lower()))


def _ok(kind: str, message: Record) -> Reply:
    body = {"status": "ok", "message-type": kind, "message-version": "1.0.0", "message": message}
    return Reply(200, json.dumps(body).encode(), {"Content-Type": "application/json"})
