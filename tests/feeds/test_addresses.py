"""The guard, on a stub resolver and a stub transport. Nothing here opens a connection."""

import socket
from ipaddress import ip_address

import httpx
import pytest

from attestary.commands.ports.webhooks import Answer
from attestary.domain.errors import Invalid
from attestary.infra.webhooks.addresses import AddressGuard
from attestary.infra.webhooks.sender import HttpWebhookSender

URL = "https://hooks.example:8443/in"
PUBLIC, PUBLIC_6 = "93.184.215.14", "2606:2800:21f::1"


class Network:
    def __init__(self, *addresses, allowed="", answer=lambda _: httpx.Response(200, stream=httpx.ByteStream(b""))):
        self.addresses, self.requests, self._answer = addresses, [], answer
        guard = AddressGuard(allowed, self._resolve)
        self.sender = HttpWebhookSender(guard, bytes(32), httpx.MockTransport(self._handle))

    def send(self):
        with self.sender.sending_to(URL, self.sender.new_secret().sealed) as send:
            return send("message", b"{}")

    def _resolve(self, _host):
        if not self.addresses:
            raise socket.gaierror
        return self.addresses

    def _handle(self, request):
        self.requests.append(request)
        return self._answer(request)


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1", "100.64.0.1", "169.254.7.7", "192.0.0.100"),
        *("224.0.0.1", "255.255.255.255", "::1", "::", "fd00::1", "fe80::1", "fe80::1%lo", "fec0::1", "ff02::1"),
        *("::ffff:127.0.0.1", "::ffff:169.254.7.7", "::10.0.0.1", "64:ff9b::10.0.0.1", "64:ff9b:1::1", "2002:a00:1::"),
        "2001:0:4136:e378:8000:63bf:f5ff:fffe",  # Teredo
    ],
)
def test_a_name_with_any_address_that_is_not_public_is_refused(address):
    network = Network(PUBLIC, address)
    with pytest.raises(Invalid, match="not public"):
        network.sender.checked_host(URL)
    assert (network.send(), network.requests) == (Answer(error="address_refused"), [])


@pytest.mark.parametrize("address", [PUBLIC, PUBLIC_6, "10.1.2.3", "::ffff:a01:203"])
def test_a_message_goes_to_the_address_that_was_checked_under_the_name_that_was_given(address):
    network = Network(address, allowed="10.1.0.0/16, fd00::/8")
    assert network.send().status == 200
    [request] = network.requests
    assert (ip_address(request.url.host), request.url.port) == (ip_address(address), 8443)
    assert (request.headers["host"], request.extensions["sni_hostname"]) == ("hooks.example:8443", "hooks.example")


def test_a_changed_answer_is_checked_again():
    network = Network(PUBLIC, allowed="10.1.0.0/16")
    assert network.sender.checked_host(URL) == "hooks.example"
    with network.sender.sending_to(URL, network.sender.new_secret().sealed) as send:
        network.addresses = ["10.2.0.1"]
        send("message", b"{}")
    assert network.send() == Answer(error="address_refused")
    network.addresses = []
    assert network.send() == Answer(error="unknown_host")
    assert [request.url.host for request in network.requests] == [PUBLIC]


def test_a_redirect_is_not_followed():
    moved = httpx.Response(307, headers={"location": "http://10.0.0.1/"}, stream=httpx.ByteStream(b""))
    network = Network(PUBLIC, answer=lambda _: moved)
    assert (network.send().status, len(network.requests)) == (307, 1)


def test_a_retry_after_that_is_no_date_is_ignored():
    headers = {"retry-after": f"Mon, 1 Jan {'9' * 20} 00:00:00 GMT"}
    network = Network(PUBLIC, answer=lambda _: httpx.Response(503, headers=headers, stream=httpx.ByteStream(b"")))
    assert network.send() == Answer(status=503)


def test_each_address_is_tried_until_one_connects():
    def refuse(request):
        raise httpx.ConnectError("Refused", request=request)

    network = Network(PUBLIC_6, PUBLIC, answer=refuse)
    assert network.send() == Answer(error="connection_failed")
    assert [request.url.host for request in network.requests] == [PUBLIC_6, PUBLIC]


@pytest.mark.parametrize(
    "url", ["", "hooks.example", "ftp://a.example", "https://me:pw@a.example", "https://a.example:99999", "http://a\n"]
)
def test_only_a_plain_web_address_is_taken(url):
    with pytest.raises(Invalid, match="http or https"):
        Network(PUBLIC).sender.checked_host(url)


def test_a_wrong_setting_is_named():
    with pytest.raises(Invalid, match="ATTESTARY_WEBHOOK_NETWORKS"):
        AddressGuard("on")
