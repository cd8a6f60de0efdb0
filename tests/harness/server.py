"""A real `attestary serve`, and clients that check each reply against the contracts."""

import sqlite3
from contextlib import closing, contextmanager, suppress
from uuid import uuid4

import httpx
import psycopg

from attestary.api.areas import open_services
from attestary.infra.settings import Settings
from tests.harness.contracts import DEPARTURES, Contract, published
from tests.harness.launching import kill_group, launch, run
from tests.harness.places import ATTESTARY, clean_environment, free_port
from tests.harness.waiting import eventually

PASSWORD = "correct horse battery"

_tls = httpx.create_ssl_context()  # Making one for each client would take most of the tests' time.


_own_contracts = {}  # By program and profile. Making the document takes longer than most tests do.


class Client(httpx.Client):
    def __init__(self, server, token=None, checked=True):
        hooks = {"response": [self._check]} if checked else {}
        headers = {"authorization": f"Bearer {token}"} if token else {}
        super().__init__(
            base_url=server.url, headers=headers, event_hooks=hooks, timeout=60, verify=_tls, trust_env=False
        )
        self.server = server
        self.token = token

    def _check(self, response):
        response.read()
        assert response.status_code != 500, self.server.log()[-4000:]
        self.server.own_contract.check(response)
        for contract in published():
            contract.check(response, DEPARTURES)

    def ok(self, method, path, body=None, **options):
        """The JSON of a request that must succeed."""
        response = self.request(method, path, json=body, **options)
        assert response.is_success, f"{method} {path}: {response.status_code} {response.text}"
        return response.json() if response.content else None

    def status(self, method, path, body=None, **options):
        return self.request(method, path, json=body, **options).status_code

    def balance(self):
        return self.ok("GET", "/api/credits/balance")["balance"]

    def events(self, trail=None, **query):
        return self.ok("GET", f"/trails/{trail or self.id}/events", params={"limit": 1000, **query})["events"]


class Server:
    def __init__(self, folder, database_url=None, workers=2, options=(), program=None, **environment):
        self.folder = folder
        self.data = folder / "data"
        self.database_url = database_url
        self.url = f"http://127.0.0.1:{free_port()}"
        self.environment = clean_environment() | {
            "ATTESTARY_DATA": str(self.data),
            "ATTESTARY_CROSSREF_URL": f"{self.url}/no-crossref-in-this-test",
            "ATTESTARY_WEBHOOK_NETWORKS": "127.0.0.1",
            "DATABASE_URL": database_url or "",
            **environment,
        }
        self._program = program
        self._arguments = ["serve", "--port", self.url.rpartition(":")[2], "--workers", str(workers), *options]
        self._clients = []

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        for client in self._clients:
            client.close()
        self.kill()

    def start(self):
        output, log = self.folder / "output", self.folder / "log"
        self.process = launch(self._arguments, self.environment, stdout=output, stderr=log, program=self._program)
        try:
            eventually(self._answers)
            kind = self._program, self.environment.get("ATTESTARY_CLIENT_PROFILE")
            if kind not in _own_contracts:
                _own_contracts[kind] = Contract(self._get("/openapi.json").json())
            self.own_contract = _own_contracts[kind]
        except BaseException:
            self.kill()  # No `with` block has begun, so nothing else would.
            raise

    def kill(self):
        kill_group(self.process)

    def stop(self):
        """As a supervisor would. Gives the exit code."""
        self.process.terminate()
        return self.process.wait(40)

    def log(self):
        return (self.folder / "log").read_text()

    def cli(self, *arguments, input=None):
        return run(arguments, self.environment, input=input, program=self._program)

    @contextmanager
    def worker(self):
        """A separate `attestary worker`, which is killed at the end."""
        process = launch(["worker"], self.environment, stderr=self.folder / "log", program=self._program)
        try:
            yield process
        finally:
            kill_group(process)

    def admin(self, *arguments, input=None):
        done = self.cli("admin", *arguments, input=input)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def services(self):
        """The same store, opened in the test's own process."""
        secret, storage = (self.environment.get(f"ATTESTARY_{name}") for name in ("SECRET", "STORAGE_URL"))
        return open_services(Settings(self.database_url, data=str(self.data), secret=secret, storage_url=storage))

    def sql(self, statement):
        """Goes behind the product's back."""
        if self.database_url:
            with psycopg.connect(self.database_url, autocommit=True) as connection:
                cursor = connection.execute(statement)
                return cursor.fetchall() if cursor.description else []
        with closing(sqlite3.connect(self.data / "attestary.db", isolation_level=None, timeout=30)) as connection:
            return connection.execute(statement).fetchall()

    def client(self, token=None, checked=True):
        self._clients.append(Client(self, token, checked))
        return self._clients[-1]

    def user(self, name="Ada"):
        email = f"{uuid4().hex[:12]}@example.org"
        made = self.client().ok("POST", "/api/auth/register", {"name": name, "email": email, "password": PASSWORD})
        client = self.client(made["token"])
        client.id, client.email = made["user"]["id"], email
        return client

    def assert_replays(self, afresh=False):
        """A fork is quicker, but shares the server's hash seed, which hides a projection that goes by a set's order."""
        done = run(["replay", "--check"], self.environment, program=ATTESTARY if afresh else None)
        assert done.returncode == 0, done.stdout + done.stderr

    def _get(self, path):
        return httpx.get(self.url + path, verify=_tls, trust_env=False, timeout=60)

    def _answers(self):
        assert self.process.poll() is None, self.log()
        with suppress(httpx.TransportError):
            return self._get("/").is_success
        return None
