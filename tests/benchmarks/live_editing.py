"""Live editing: REST among 200 sockets, an edit's way to another process, and opening after 100,000 updates."""

import asyncio
import random
import statistics
import tempfile
import time
from contextlib import AsyncExitStack, contextmanager
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from pycrdt import Doc as YDoc
from pycrdt import XmlElement, XmlFragment, XmlText
from websockets.asyncio.client import connect

from attestary.commands.documents.documents import take_typing
from attestary.domain.accounts.caller import person
from attestary.domain.documents.yjs.protocol import Presence, Say, write_presences
from tests.benchmarks.timing import seconds
from tests.documents.sockets import Typist, open_socket, twin_of
from tests.documents.team import Doc
from tests.harness.postgres import Postgres
from tests.harness.server import Server
from tests.harness.waiting import eventually

SOCKETS, DOCUMENTS, TYPISTS = 200, 20, 10
KEYS_A_SECOND = 5
UPDATES = 100_000
ROUNDS = 3


def p95(times):
    return statistics.quantiles(times, n=20)[-1] * 1000


def hold_sockets(url, token, doc_ids, typists, ready):
    """In a process of its own. Each socket renews its cursor as y-websocket does, and some type."""

    async def hold(socket, number):
        doc = YDoc()
        text = doc.get("default", type=XmlFragment).children.append(XmlElement("paragraph")).children.append(XmlText())
        known, pause = b"\x00", 1 / KEYS_A_SECOND if number < typists else 15
        await asyncio.sleep(pause * random.random())
        for clock in range(1, 10**6):
            if number < typists:
                text.insert(len(text), "a")
                await socket.send(Say.UPDATE.message(doc.get_update(known)))
                known = doc.get_state()
            await socket.send(Say.AWARENESS.message(write_presences([Presence(doc.client_id, clock, b"{}")])))
            await asyncio.sleep(pause)

    async def drain(socket):
        async for _ in socket:
            pass

    async def run():
        async with AsyncExitStack() as stack:
            addresses = (f"ws{url[4:]}/yjs/{doc_ids[number % DOCUMENTS]}?token={token}" for number in range(SOCKETS))
            sockets = [await stack.enter_async_context(connect(address, proxy=None)) for address in addresses]
            for socket in sockets:
                await socket.send(Say.STATE_VECTOR.message(b"\x00"))
            ready.set()
            await asyncio.gather(*map(drain, sockets), *map(hold, sockets, range(SOCKETS)))

    asyncio.run(run())


@contextmanager
def crowd(server, user, doc_ids, typists):
    spawning = get_context("spawn")
    ready = spawning.Event()
    process = spawning.Process(target=hold_sockets, args=(server.url, user.token, doc_ids, typists, ready))
    process.start()
    try:
        assert ready.wait(60)
        time.sleep(1)
        yield
        assert process.is_alive(), "a socket was closed"
    finally:
        process.kill()
        process.join()


def rest_among_sockets(server, user):
    docs = [Doc(user, "<p>Text</p>") for _ in range(DOCUMENTS)]
    read = partial(server.client(user.token, checked=False).ok, "GET", docs[0].path)

    def sample():
        times, end = [], time.monotonic() + 2
        while time.monotonic() < end:
            times.append(seconds(read))
        return times

    idle, crowded = [], {0: [], TYPISTS: []}
    for _ in range(ROUNDS):
        idle += sample()
        for typists, times in crowded.items():
            with crowd(server, user, [doc.id for doc in docs], typists):
                times += sample()
        time.sleep(3)
    print(f"  REST p95: idle {p95(idle):.2f} ms")
    for typists, times in crowded.items():
        print(f"    {SOCKETS} sockets, {typists} typing: {p95(times):.2f} ms, ratio {p95(times) / p95(idle):.2f}")


def edit_to_another_process(server, twin, user):
    path = f"/yjs/{Doc(user, '<p>Text</p>').id}"
    with open_socket(server, path, user.token) as here, open_socket(twin, path, user.token) as there:
        typist, peer, times = Typist(here).sync(), Typist(there).sync(), []
        for _ in range(200):
            update = typist.draft("a")
            started = time.perf_counter()
            typist.send(update)
            while peer.receive() is not Say.UPDATE:
                pass
            times.append(time.perf_counter() - started)
            typist.receive()
            time.sleep(random.random() / 50)
        assert str(peer.blocks[0].children[0]) == "a" * 200 + "Text"
    print(
        f"  edit to a peer on another process: median {statistics.median(times) * 1000:.1f} ms, p95 {p95(times):.1f} ms"
    )


def keystrokes(typo_rate):
    """One update for each key. A typo is a wrong letter and a backspace."""
    dice, doc, updates = random.Random(0), YDoc(client_id=7), []
    blocks = doc.get("default", type=XmlFragment).children
    subscription = doc.observe(lambda event: updates.append(event.update))
    while len(updates) < UPDATES:
        line = blocks.append(XmlElement("paragraph", None, [XmlText()])).children[0]
        for _ in range(min(400, UPDATES - len(updates))):
            line.insert(len(line), dice.choice("etaoinshr  "))
            if dice.random() < typo_rate:
                del line[len(line) - 1]
    doc.unobserve(subscription)
    return updates


def opening(server, user, typo_rate):
    typed, updates = Doc(user), keystrokes(typo_rate)
    with server.services() as services:  # Each is an event of its own. A socket would batch them.
        for start in range(0, len(updates), 1000):
            batch = updates[start : start + 1000]
            services.store.change(
                person(user.id), lambda work, b=batch: [take_typing(work, typed.id, one) for one in b]
            )
    once = Doc(user, typed.content["html"])
    assert (typed.content["revision"], typed.text) == (len(updates), once.text)
    eventually(
        lambda: server.sql(f"SELECT 1 FROM compactions WHERE version = {len(updates)} AND stream LIKE '%{typed.id}'")
    )
    time.sleep(3)
    client = server.client(user.token, checked=False)

    def by_socket(doc):
        with open_socket(server, f"/yjs/{doc.id}", user.token) as socket:
            assert len(Typist(socket).sync().blocks)

    def by_rest(doc):
        client.ok("GET", f"{doc.path}/content")

    print(f"  opening after {len(updates):,} updates with {typo_rate:.0%} typos, and the same text written once:")
    with server.services() as services:
        for name, act in ("socket", by_socket), ("REST", by_rest):
            times = {typed: [], once: []}
            for _ in range(9):
                for doc, taken in times.items():
                    touch(services, user, doc)
                    taken.append(seconds(partial(act, doc)))
                time.sleep(1.1 if act is by_socket else 0)  # An empty room is dropped within a second.
            many, one = (statistics.median(taken) * 1000 for taken in times.values())
            print(f"    {name}: {many:.1f} ms and {one:.1f} ms, ratio {many / one:.2f}")


def touch(services, user, doc):
    """A new revision with the same text, which no process has in memory."""
    services.store.change(person(user.id), lambda work: take_typing(work, doc.id, b"\x00\x00"))


def measure(name, database_url):
    print(name, flush=True)
    with (
        tempfile.TemporaryDirectory() as first,
        tempfile.TemporaryDirectory() as second,
        Server(Path(first), database_url, ATTESTARY_RATE_LIMITS="off", ATTESTARY_LOG_LEVEL="warning") as server,
    ):
        user = server.user()
        rest_among_sockets(server, user)
        with twin_of(server, Path(second)) as twin:
            edit_to_another_process(server, twin, user)
        opening(server, user, typo_rate=0.03)


def main():
    measure("SQLite", None)
    with Postgres(durable=True) as cluster:
        measure("PostgreSQL", cluster.new_database())
