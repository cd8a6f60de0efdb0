import os
import socket
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
ATTESTARY = str(Path(sys.executable).with_name("attestary"))

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")

_OUR_SETTINGS = ("ATTESTARY_", "OPENAI_", "ANTHROPIC_", "OLLAMA_", "STRIPE_", "SMTP_URL", "DATABASE_URL", "PORT")


def clean_environment():
    """A developer's own settings must not point a test at a real store or a paid service."""
    return {name: value for name, value in os.environ.items() if not name.startswith(_OUR_SETTINGS)}


# Below the range that the system gives to outgoing connections, which could take a port before its server binds it.
# Each test process starts at a place of its own.
_PORTS = count(10_000 + int(os.environ.get("PYTEST_XDIST_WORKER", "gw")[2:] or 8 + os.getpid() % 8) % 16 * 1300)


def free_port():
    for port in _PORTS:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise AssertionError("There is no free port")
