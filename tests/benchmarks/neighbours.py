"""How long another tenant waits during each heavy operation, at the usual size and at ten times it.

NEIGHBOURS picks operations and databases, as in NEIGHBOURS="rollback accept_all sqlite".
"""

import gc
import os
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from statistics import median
from threading import Event
from typing import NamedTuple

from attestary.commands.documents.documents import create_document, rename_document, take_typing
from attestary.domain.accounts.caller import person
from attestary.domain.documents.comments import Comment, CommentAdded, Selection
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.suggestions import Proposal, Suggestion, SuggestionMade
from tests.documents.drafting import as_html, change_by_change, paragraphs, type_into
from tests.documents.team import Doc
from tests.harness.postgres import Postgres
from tests.harness.server import Server
from tests.harness.waiting import eventually

SCALES = 1, 10
MOST_WAIT, MOST_GROWTH = 50, 15
QUIET_SECONDS = 0.3
DATABASES = "sqlite", "postgresql"


class Tenant:
    """A new account, with a way to write its events without a request for each."""

    def __init__(self, server, store):
        user = server.user()
        self.id, self.caller, self.store = user.id, person(user.id), store
        self.client = server.client(user.token, checked=False)
        self.client.timeout = 600

    def write(self, steps):
        return change_by_change(self.store, self.caller, steps)

    def documents(self, count, characters, workspace_id=""):
        """It returns once they are indexed, so that the server has nothing left to do."""
        update = Body().update_to(flow_of(as_html(paragraphs(characters))))

        def add(work):
            take_typing(work, create_document(work, workspace_id, "Lease"), update)

        self.write([add] * count)
        self.wait_for_the_index()

    def wait_for_the_index(self):
        eventually(lambda: self.client.get("/docs/search?q=lease").is_success, 600)

    def request(self, method, path, body=None):
        """The reply is not kept, since joining a large one would hold up the neighbour's thread."""

        def send():
            with self.client.stream(method, path, json=body) as response:
                assert response.is_success, response.read()
                for _ in response.iter_raw():
                    pass

        return send


def rollback(new_tenant, scale):
    owner, typist = new_tenant(), new_tenant()
    doc = Doc(owner.client, as_html(paragraphs(3000 * scale)))
    doc.share(typist, "editor")
    type_into(typist.store, typist.caller, doc.id, 50 * scale)
    path, order = f"/trails/{doc.id}/rollback", {"actor": f"user:{typist.id}"}
    yield "rollback of keystrokes, dry", owner.request("POST", path, order | {"dryRun": True})
    yield "rollback of keystrokes", owner.request("POST", path, order)


def accept_all(new_tenant, scale):
    owner = new_tenant()
    doc = Doc(owner.client, as_html(paragraphs(50_000 * scale)))

    def suggest(anchor, start, work):
        proposal = Proposal("replace", start, start + 8, anchor.quote, "changed")
        made = SuggestionMade(author_id=owner.id, proposal=proposal, anchor=anchor, comment=None)
        work.load(Suggestion, doc.id, str(work.next_number())).record(made)

    owner.write([partial(suggest, *place) for place in _anchors(owner, doc, 100 * scale)])
    yield "accept-all", owner.request("POST", f"{doc.path}/suggestions/accept-all")


def detached_comments(new_tenant, scale):
    owner = new_tenant()
    doc = Doc(owner.client, as_html(paragraphs(50_000 * scale)))

    def comment(anchor, start, work):
        number, selection = work.next_number(), Selection(start=start, end=start + 8, text=anchor.quote, anchor=anchor)
        added = CommentAdded(
            author_id=owner.id, text="Why?", root=number, parent=None, selection=selection, mentions=[]
        )
        work.load(Comment, doc.id, str(number)).record(added)

    owner.write([partial(comment, *place) for place in _anchors(owner, doc, 200 * scale)])
    doc.put("")
    doc.put(as_html(paragraphs(50_000 * scale, seed=2)))
    yield "listing detached comments", owner.request("GET", f"{doc.path}/comments")


def _anchors(tenant, doc, count):
    body = body_of(tenant.store.reader, doc.id)
    step = len(body.text) // count
    return [(body.places.anchor(start, start + 8), start) for start in range(0, step * count, step)]


def workspace_erasure(new_tenant, scale):
    owner = new_tenant()
    workspace_id = owner.client.ok("POST", "/workspaces", {"name": "Firm"})["id"]
    owner.documents(200 * scale, 300, workspace_id)
    path = f"/trails/{workspace_id}/erase"
    yield "erasure of a workspace, dry", owner.request("POST", path, {"dryRun": True})
    yield "erasure of a workspace", owner.request("POST", path, {})


def small_erasure(new_tenant, scale):
    new_tenant().documents(30 * scale, 100_000)
    owner = new_tenant()
    path = f"/trails/{Doc(owner.client).id}/erase"
    yield "erasure of an empty document", owner.request("POST", path, {})
    yield "the same erasure again", owner.request("POST", path, {})


def account(new_tenant, scale):
    other, owner = new_tenant(), new_tenant()

    def rename_often(work):
        doc_id = create_document(work, "", "Lease")
        for number in range(500):
            rename_document(work, doc_id, f"Lease {number}")

    for _ in range(20 * scale):
        other.write([rename_often])
    other.wait_for_the_index()
    Doc(owner.client, "<p>Lease</p>").comment()
    order = {"actor": f"user:{owner.id}"}
    yield "rollback of an account", owner.request("POST", f"/trails/{owner.id}/rollback", order)
    yield "erasure of an account", owner.request("POST", f"/trails/{owner.id}/erase", {})


def large_events(new_tenant, scale):
    owner = new_tenant()
    doc, lines = Doc(owner.client), paragraphs(48_000 * scale)
    version = {"snapshotHtml": as_html(lines), "snapshotText": "\n".join(lines)}
    for _ in range(100):
        owner.client.ok("POST", f"{doc.path}/versions", version)
    yield "a page of large events", owner.request("GET", f"/trails/{doc.id}/events")


OPERATIONS = rollback, accept_all, detached_comments, workspace_erasure, small_erasure, account, large_events


class Figures(NamedTuple):
    seconds: float
    writes: list[float]
    reads: list[float]


def beside_a_neighbour(operation, neighbour):
    """The neighbour starts a moment earlier, so that it has a median even if it is then held up throughout."""
    writes, reads, done = [], [], Event()

    def work_on():
        while not done.is_set():
            for waits, method, body in (writes, "PATCH", {"title": f"Note {len(writes)}"}), (reads, "GET", None):
                started = time.perf_counter()
                neighbour.client.ok(method, neighbour.path, body)
                waits.append(time.perf_counter() - started)

    gc.disable()  # A full collection in this process takes over 100 ms, and would count as the neighbour's wait.
    with ThreadPoolExecutor(1) as thread:
        working = thread.submit(work_on)
        time.sleep(QUIET_SECONDS)
        started = time.perf_counter()
        try:
            operation()
            seconds = time.perf_counter() - started
        finally:
            done.set()
            gc.enable()
        working.result()
    return Figures(seconds, writes, reads)


def measure(operations, cluster, scale):
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), cluster and cluster.new_database(), workers=1, ATTESTARY_RATE_LIMITS="off") as server,
        server.services() as services,
    ):
        new_tenant = partial(Tenant, server, services.store)
        neighbour = Doc(new_tenant().client)
        for operation in operations:
            for name, send in operation(new_tenant, scale):
                yield name, beside_a_neighbour(send, neighbour), megabytes(server)


def megabytes(server):
    if server.database_url:
        return server.sql("SELECT pg_database_size(current_database())")[0][0] / 1e6
    return sum(file.stat().st_size for file in server.data.glob("attestary.db*")) / 1e6


def waits_in_words(waits):
    usual, longest = median(waits), max(waits)
    return f"{usual * 1000:6.1f} {longest * 1000:7.0f} {longest / usual:5.0f}{mark(longest / usual >= MOST_WAIT)}"


def mark(is_missed):
    return "!" if is_missed else " "


def main():
    picked = set(os.environ.get("NEIGHBOURS", "").split())
    known = [*(one.__name__ for one in OPERATIONS), *DATABASES]
    if unknown := picked.difference(known):
        raise SystemExit(f"NEIGHBOURS has {', '.join(sorted(unknown))}. It takes {', '.join(known)}.")
    operations = [one for one in OPERATIONS if one.__name__ in picked] or OPERATIONS
    print(f"Waits are the median and the longest in ms, and their ratio. ! is a ratio of {MOST_WAIT} or more,")
    print(f"or a growth of more than {MOST_GROWTH}.")
    for database in [name for name in DATABASES if name in picked] or DATABASES:
        print(f"{database:30}size  store MB  own ms  growth {'writes':>20} {'reads':>21}")
        usual = {}
        with Postgres(durable=True) if database == "postgresql" else nullcontext() as cluster:
            for scale in SCALES:
                for name, (seconds, writes, reads), size in measure(operations, cluster, scale):
                    growth = seconds / usual.setdefault(name, seconds)
                    own = f"{scale:3}x {size:9.0f} {seconds * 1000:7.0f} {growth:6.1f}{mark(growth > MOST_GROWTH)}"
                    print(f"{name:30}{own} {waits_in_words(writes)} {waits_in_words(reads)}", flush=True)
