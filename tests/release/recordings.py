"""The files that hold what the last release offered. `record.py` writes them."""

import json
from pathlib import Path

RECORDED = Path(__file__).with_name("recorded")


def recorded(name):
    return json.loads((RECORDED / f"{name}.json").read_text())


def write_recording(name, entries):
    """One entry a line, so that a diff shows what a release changed."""
    lines = [f"{json.dumps(key)}: {json.dumps(entries[key], separators=(',', ':'))}" for key in sorted(entries)]
    (RECORDED / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
