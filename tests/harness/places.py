import os
import socket
import sys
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


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
