import json
from typing import NamedTuple

from tests.fakes.loopback import Loopback, Reply


class Received(NamedTuple):
    target: str
    headers: dict[str, str]
    body: bytes

    @property
    def event(self):
        return json.loads(self.body)


class Receiver(Loopback):
    """A webhook's other end. It gives `replies` in turn, and then 200."""

    def __init__(self, *replies):
        super().__init__()
        self.replies = list(replies)
        self.received = []

    @property
    def positions(self):
        return [one.event["position"] for one in self.received]

    def serve(self, target, headers, body):
        self.received.append(Received(target, headers, body))
        self.answering.wait()
        return self.replies.pop(0) if self.replies else Reply(200)
