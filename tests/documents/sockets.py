"""Clients of the two kinds of socket, and a second process to connect them to."""

import json
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from pycrdt import Doc, XmlFragment
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from attestary.domain.documents.yjs.protocol import Say, read_message
from tests.harness.server import Server
from tests.harness.waiting import eventually

CLIENTS = Path(__file__).with_name("clients")
SECONDS = 20


def twin_of(server, folder):
    """Another server on the same store, so that a client is certainly on another process."""
    return Server(folder, server.database_url, workers=1, ATTESTARY_DATA=str(server.data))


def open_socket(server, path, token, **options):
    query = f"?token={token}" if token else ""
    return connect(f"ws{server.url[4:]}{path}{query}", proxy=None, max_size=None, **options)


def close_code(socket):
    try:
        while True:
            socket.recv(SECONDS)
    except ConnectionClosed as closed:
        return closed.rcvd.code


def heard(socket, until):
    """The workspace events up to and with the first that has these fields."""
    events = []
    while not (events and until.items() <= events[-1].items()):
        events.append(json.loads(socket.recv(SECONDS)))
    return events


class Typist:
    """Speaks y-websocket by hand, so a test decides what is sent when."""

    def __init__(self, socket):
        self.socket = socket
        self.doc = Doc()
        self.blocks = self.doc.get("default", type=XmlFragment).children
        self.denials = 0

    def sync(self):
        """Returns once the server has dealt with all that was sent before."""
        self.socket.send(Say.STATE_VECTOR.message(self.doc.get_state()))
        while self.receive() is not Say.MISSING:
            pass
        return self

    def receive(self):
        say, data = read_message(self.socket.recv(SECONDS))
        self.denials += say is Say.DENIED
        if say in (Say.MISSING, Say.UPDATE):
            self.doc.apply_update(data)
        return say

    def draft(self, text, offset=0):
        """The update that types into the first block."""
        known = self.doc.get_state()
        self.blocks[0].children[0].insert(offset, text)
        return self.doc.get_update(known)

    def send(self, update):
        self.socket.send(Say.UPDATE.message(update))
        return self


class Editor:
    """A client made of the npm packages yjs and y-websocket, with Tiptap's schema."""

    def __init__(self, node, order, server, *arguments):
        self._node = node
        self._number = self._ask(order, f"ws{server.url[4:]}", *arguments)

    def __call__(self, order, *arguments):
        return self._ask(order, self._number, *arguments)

    def connected(self):
        self("connect")
        return self.shows(synced=True)

    def settled(self):
        """The server has dealt with all that it sent, its answers to the server's questions too."""
        eventually(lambda: self("isSynced"), SECONDS)
        self("roundTrip"), self("roundTrip")
        return self

    def shows(self, **expected):
        eventually(lambda: expected.items() <= self("look").items(), SECONDS)
        return self

    def _ask(self, *order):
        print(json.dumps(order), file=self._node.stdin, flush=True)
        return json.loads(self._node.stdout.readline())


@contextmanager
def node_process():
    if not (CLIENTS / "node_modules").is_dir():
        pytest.skip("The Yjs clients are not installed. `make test` installs them.")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(["node", CLIENTS / "editor.js"], text=True, **pipes) as process:
        yield process
