"""The symmetric scheme of Standard Webhooks 1.0."""

import hmac
import time
from base64 import b64encode

KEY_SIZE = 32


def secret_text(key: bytes) -> str:
    return f"whsec_{b64encode(key).decode()}"


def signed_headers(key: bytes, message_id: str, body: bytes) -> dict[str, str]:
    timestamp = int(time.time())
    signature = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": f"v1,{b64encode(signature).decode()}",
    }
