from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.harness.places import free_port
from tests.harness.waiting import eventually


class Mailbox:
    """An SMTP server on a loopback port. It can be stopped, and started again on the same port."""

    def __init__(self):
        self._port = free_port()
        self.url = f"smtp://127.0.0.1:{self._port}"
        self.messages = []
        self.contents = []  # As they came over the wire.

    def __enter__(self):
        self._controller = Controller(self, hostname="127.0.0.1", port=self._port)
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        self.contents.append(envelope.content)
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def to(self, address):
        return [message for message in self.messages if message["To"] == address]

    def wait_for(self, address, count=1):
        return eventually(lambda: self.to(address)[count - 1 :])[0]
