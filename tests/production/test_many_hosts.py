"""Hosts that share one PostgreSQL and one S3 store, and nothing else."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import count
from uuid import uuid4

import httpx
import pytest

from tests.cases.cases import Case
from tests.harness.launching import kill_group, launch
from tests.harness.manuscripts import PAPER
from tests.harness.postgres import Postgres
from tests.harness.s3 import S3, WEED
from tests.harness.server import Server
from tests.harness.waiting import eventually

CREDITS = 100_000


class Site:
    def __init__(self, stack, new_folder, mailbox):
        self.database, self.s3 = stack.enter_context(Postgres()), stack.enter_context(S3(new_folder("s3")))
        url = self.database.new_database()
        shared = {
            "ATTESTARY_SECRET": "one secret for all",
            "ATTESTARY_STORAGE_URL": self.s3.url,
            "ATTESTARY_SIGNUP_CREDITS": str(CREDITS),
            "ATTESTARY_RATE_LIMITS": "off",
            "SMTP_URL": mailbox.url,
        }
        self.hosts = [stack.enter_context(Server(new_folder("host"), url, 1, ["--no-worker"], **shared)) for _ in "ab"]
        self.start_worker()
        stack.callback(self.kill_worker)

    def start_worker(self):
        self._worker = launch(["worker"], self.hosts[0].environment)

    def kill_worker(self):
        kill_group(self._worker)


@pytest.fixture(scope="module")
def site(postgres, tmp_path_factory, mailbox):
    if not (postgres and WEED):
        pytest.skip("PostgreSQL or SeaweedFS is not installed")
    with ExitStack() as stack:
        yield Site(stack, tmp_path_factory.mktemp, mailbox)


class Load:
    """Clients that send each write again, under its idempotency key and to either host, until it is acknowledged."""

    def __init__(self, site, user, case):
        self._site, self._user, self._case = site, user, case
        self.done, self.acknowledged, self.statuses = threading.Event(), [], Counter()

    def run(self, number):
        clients = [host.client(self._user.token, checked=False) for host in self._site.hosts]
        for turn in range(number, 5000):
            if self.done.is_set():
                return
            name = uuid4().hex
            kind, path, content = [
                ("task", f"{self._case.path}/tasks", {"json": {"title": name}}),
                ("doc", "/docs", {"json": {"title": name}}),
                ("file", f"{self._case.path}/docs/{self._case.document_id}/file", {"content": name}),
                ("link", "/hyperlink", {"files": {"file": ("paper.docx", PAPER)}}),
            ][turn % 4]
            tries = count(turn // 4)

            def send(path=path, content=content, name=name, tries=tries):
                with suppress(httpx.TransportError):
                    response = clients[next(tries) % 2].post(path, headers={"Idempotency-Key": name}, **content)
                    self.statuses[response.status_code] += 1
                    return response.is_success and response
                return None

            self.acknowledged.append((kind, name, eventually(send).headers["attestary-change"]))

    def wait_for_progress(self):
        goal = len(self.acknowledged) + 40
        eventually(lambda: len(self.acknowledged) > goal)

    def names(self, wanted):
        return sorted(name for kind, name, _ in self.acknowledged if kind == wanted)


def test_no_write_is_lost_or_doubled_while_a_server_a_worker_and_the_database_are_killed(site):
    first, second = site.hosts
    user = first.user()
    case = Case(user)
    case.document_id = case.document()
    load = Load(site, user, case)
    with ThreadPoolExecutor(6) as pool:
        clients = [pool.submit(load.run, number) for number in range(6)]
        try:
            for kill, start in (second.kill, second.start), (site.kill_worker, site.start_worker):
                load.wait_for_progress()
                kill()
                start()
            load.wait_for_progress()
            site.database.stop()
            eventually(lambda: load.statuses[503])
            site.database.start()
            load.wait_for_progress()
        finally:
            load.done.set()
        for client in clients:
            client.result()

    assert set(load.statuses) <= {200, 201, 409, 503}
    assert sorted(task["title"] for task in case.ok("GET")["tasks"]) == load.names("task")
    assert sorted(doc["title"] for doc in user.ok("GET", "/docs")) == load.names("doc")
    assert user.balance() == CREDITS - len(load.names("link"))
    assert first.sql("SELECT count(*) FROM events WHERE stream LIKE 'file:%'") == [(len(load.names("file")),)]
    assert {change for _, _, change in load.acknowledged} <= {one for (one,) in first.sql("SELECT change FROM events")}
    first.assert_replays()
    assert second.cli("verify").returncode == 0


def test_a_file_is_shared_encrypted_and_an_unreachable_store_leaves_no_half_written_change(site):
    first, second = site.hosts
    case = Case(first.user())
    path = f"/docs/{case.document(file=b'Plain words')}/file"
    assert case.seen_by(second.client(case.client.token)).send("GET", path).content == b"Plain words"
    objects = site.s3.objects()
    assert (bool(objects), any(b"Plain words" in one for one in objects)) == (True, False)
    assert not (first.data / "blobs").exists()

    before = case.ok("GET")
    site.s3.stop()
    for refusal in case.send("POST", path, content=b"Lost words"), case.send("GET", path):
        assert (refusal.status_code, refusal.json()["code"]) == (503, "storage_unavailable")
    assert case.ok("GET") == before
    assert case.client.ok("GET", "/health", headers={"accept": "application/json"})["status"] == "degraded"
