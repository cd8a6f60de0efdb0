"""Requests that are too large or too slow, sent over bare sockets."""

import asyncio
import json
import mmap
import select
import socket
from contextlib import ExitStack
from http.client import HTTPResponse
from pathlib import Path

import pytest

from attestary.domain.errors import Throttled, Unavailable
from attestary.infra.body_budget import BodyBudget
from tests.cases.cases import Case
from tests.harness.server import Server
from tests.harness.waiting import PATIENCE_SECONDS, eventually

MEGABYTE = 2**20
HANDSHAKE = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: " + "A" * 22


@pytest.fixture
def server(shared_servers):
    return shared_servers(None)


@pytest.fixture(scope="module")
def impatient(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), workers=1, ATTESTARY_REQUEST_TIMEOUT="0.5") as running:
        yield running


@pytest.fixture
def send():
    with ExitStack() as stack:

        def connect(server, text):
            address = "127.0.0.1", int(server.url.rpartition(":")[2])
            connection = stack.enter_context(socket.create_connection(address, PATIENCE_SECONDS))
            connection.sendall(text.encode())
            return connection

        yield connect


def answer(connection):
    with HTTPResponse(connection) as response:
        response.begin()
        return response.status, response.read()


def upload_head(case, framing):
    path = f"{case.path}/docs/{case.document()}/file"
    return f"POST {path} HTTP/1.1\r\nHost: here\r\nAuthorization: Bearer {case.client.token}\r\n{framing}\r\n\r\n"


@pytest.mark.parametrize(
    "head",
    [
        lambda: f"GET /health HTTP/1.1\r\nCookie: {'x' * 66_000}\r\n\r\n",
        lambda: f"GET /health HTTP/1.1\r\nCookie: {'x' * 30 * MEGABYTE}\r\n\r\n",
        lambda: "GET /health HTTP/1.1\r\n" + "A: b\r\n" * 20_000 + "\r\n",
        lambda: f"GET /health?{'x' * 100_000} HTTP/1.1\r\n\r\n",
        lambda: f"GET /ws/any HTTP/1.1\r\nHost: here\r\n{HANDSHAKE}==\r\nCookie: {'x' * 66_000}\r\n\r\n",
    ],
    ids=["just over", "huge", "many", "url", "handshake"],
)
def test_oversized_headers_get_431(server, send, head):
    status, body = answer(send(server, head()))
    assert status == 431
    assert "64 KB" in json.loads(body)["message"]


def test_each_request_of_a_connection_has_the_whole_limit(server, send):
    request = f"GET /health HTTP/1.1\r\nHost: here\r\nCookie: {'x' * 60_000}\r\n\r\n"
    connection = send(server, request)
    for _ in range(3):
        assert answer(connection) == (200, b"ok")
        connection.sendall(request.encode())


def test_oversized_trailers_get_431(server, send):
    head = upload_head(Case(server.user()), "Transfer-Encoding: chunked")
    connection = send(server, f"{head}1\r\na\r\n0\r\nTrailer: ")
    with pytest.raises(ConnectionError):
        connection.sendall(b"x" * 30 * MEGABYTE)
    assert answer(connection)[0] == 431


def test_headers_that_trickle_get_408(impatient, send):
    connection = send(impatient, "GET /health HTTP/1.1\r\nCookie: ")
    eventually(lambda: select.select([connection], [], [], 0)[0] or not connection.send(b"x"))
    assert answer(connection)[0] == 408


def test_a_body_that_stalls_gets_408_in_its_contracts_words_and_is_not_kept(impatient, send):
    case = Case(impatient.user())
    sized, chunked = "Content-Length: 1000", "Transfer-Encoding: chunked"
    starts = upload_head(case, sized), upload_head(case, sized) + "Some", upload_head(case, chunked) + "4\r\nSome\r\n"
    for connection in [send(impatient, start) for start in starts]:
        status, body = answer(connection)
        assert (status, json.loads(body)["code"], connection.recv(1)) == (408, "request_timeout", b"")
    assert not any("file" in doc for doc in case.ok("GET")["docs"])


def test_a_chunked_upload_that_is_broken_off_is_not_kept(server, send):
    case = Case(server.user())
    send(server, upload_head(case, "Transfer-Encoding: chunked") + "4\r\nSome\r\n").close()

    def is_answered(line):
        return case.client.id in line and '/file"' in line

    assert json.loads(eventually(lambda: next(filter(is_answered, server.log().splitlines()), None)))["status"] == 400
    assert "file" not in case.ok("GET")["docs"][0]


def test_one_tenants_slow_uploads_are_refused_and_starve_nobody(start_server, send):
    server = start_server()
    slow, other = Case(server.user()), Case(server.user())
    head = upload_head(slow, f"Content-Length: {25 * MEGABYTE}")
    uploads = [send(server, f"{head}Some") for _ in range(10)]
    other.ok("POST", f"/docs/{other.document()}/file", content=b"x" * 25 * MEGABYTE)
    assert slow.task()["title"] == "A task"

    refused = eventually(lambda: len(ready := select.select(uploads, [], [], 0)[0]) >= 8 and ready)
    assert [answer(connection)[0] for connection in refused] == [429] * 8
    for connection in uploads:
        connection.close()
    slow.ok("POST", f"/docs/{slow.document()}/file", content=b"x" * 25 * MEGABYTE)


def test_refused_uploads_do_not_pile_up_in_memory(impatient):
    user, form = impatient.user(), {"file": ("paper.docx", b"x" * 20 * MEGABYTE)}
    children = Path(f"/proc/{impatient.process.pid}/task/{impatient.process.pid}/children")
    if not children.exists():
        pytest.skip("it reads a process's memory as Linux shows it")

    def resident():
        return int(Path(f"/proc/{children.read_text().strip()}/statm").read_text().split()[1]) * mmap.PAGESIZE

    before = resident()
    assert [user.post("/hyperlink", files=form).status_code for _ in range(10)] == [400] * 10
    assert resident() - before < 200 * MEGABYTE


def test_large_bodies_leave_room_for_ordinary_ones_and_wait_for_each_other():
    async def fill():
        budget = BodyBudget(100 * MEGABYTE, patience=0.05)
        free, *_ = [await budget.take(tenant, 10 * MEGABYTE) for tenant in "abc"]
        with pytest.raises(Throttled):
            await budget.take("a", 10 * MEGABYTE)
        with pytest.raises(Unavailable):
            await budget.take("d", 2 * MEGABYTE)
        await budget.take("d", MEGABYTE)
        asyncio.get_running_loop().call_soon(free)
        await budget.take("d", 2 * MEGABYTE)

    asyncio.run(fill())
