"""The series of /metrics, with their types and the names of their labels."""

import re

from tests.documents.team import Doc
from tests.proofs.deeds import compose, export


def metrics_of(server):
    """A series shows only once it has counted something, so each is given something first."""
    user = server.user()
    doc = Doc(user)
    compose(doc)
    export(doc)
    user.ok("POST", "/ai/watch/reverify")
    text = user.get("/metrics").text
    types = dict(re.findall(r"^# TYPE (\w+) (\w+)", text, re.MULTILINE))
    return {
        name: {
            "type": types.get(name) or types[name.rpartition("_")[0]],  # A histogram's series add a suffix.
            "labels": sorted(re.findall(r'(\w+)="[^"]*"', labels)),
        }
        for name, labels in re.findall(r"^(\w+)(\{.*\})? ", text, re.MULTILINE)
    }


def metric_breaches(released, today):
    for name, old in released.items():
        if name not in today:
            yield f"{name} is gone"
        elif today[name] != old:
            yield f"{name} has another type or other labels"
