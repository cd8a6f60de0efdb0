"""Stripe's Checkout API on a loopback port, and its signed webhook events."""

import hmac
import json
import re
import time
from urllib.parse import parse_qsl
from uuid import uuid4

from tests.fakes.loopback import Loopback, Reply

SECRET_KEY = "sk_test_fake"
WEBHOOK_SECRET = "whsec_fake"
SMALLEST_CHARGE = 50


class FakeStripe(Loopback):
    def __init__(self):
        super().__init__()
        self.sessions = []
        self.quantities = {}  # By the id of a session or a Payment Link, and then by price.

    def env(self):
        return {
            "STRIPE_SECRET_KEY": SECRET_KEY,
            "STRIPE_WEBHOOK_SECRET": WEBHOOK_SECRET,
            "ATTESTARY_STRIPE_URL": self.url,
        }

    def serve(self, target, headers, body):
        listing = re.match(r"/v1/(?:checkout/sessions|payment_links)/(\w+)/line_items", target)
        if listing and headers["authorization"] == f"Bearer {SECRET_KEY}":
            return self._line_items(listing[1])
        form = dict(parse_qsl(body.decode()))
        if (target, headers["authorization"]) != ("/v1/checkout/sessions", f"Bearer {SECRET_KEY}"):
            return _error(401, "Invalid API Key provided")
        if int(form["line_items[0][price_data][unit_amount]"]) < SMALLEST_CHARGE:
            return _error(400, "The total amount due is too small.")
        self.sessions.append(form)
        session_id = f"cs_test_{len(self.sessions)}"
        session = {"id": session_id, "object": "checkout.session", "url": f"{self.url}/pay/{session_id}"}
        return Reply(200, json.dumps(session).encode())

    def _line_items(self, owner_id):
        if owner_id not in self.quantities:
            return _error(404, f"No such object: {owner_id}")
        items = [
            {"id": f"li_{price}", "object": "item", "price": {"id": price, "object": "price"}, "quantity": quantity}
            for price, quantity in self.quantities[owner_id].items()
        ]
        return Reply(200, json.dumps({"object": "list", "data": items, "has_more": False}).encode())


def _error(status, message):
    return Reply(status, json.dumps({"error": {"type": "invalid_request_error", "message": message}}).encode())


def event(kind, created=1_700_000_000, /, **subject):
    return json.dumps({"id": f"evt_{uuid4().hex}", "type": kind, "created": created, "data": {"object": subject}})


def signature(body, secret=WEBHOOK_SECRET, age=0):
    signed_at = int(time.time()) - age
    return f"t={signed_at},v1={hmac.new(secret.encode(), f'{signed_at}.{body}'.encode(), 'sha256').hexdigest()}"
