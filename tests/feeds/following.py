"""Reads feeds as a client would."""

import json
from contextlib import contextmanager


def feed_of(client, workspace, after=0, limit=1000):
    """All of it, a page at a time."""
    events = []
    while page := client.ok("GET", f"/workspaces/{workspace}/feed", params={"after": after, "limit": limit})["events"]:
        events += page
        after = page[-1]["position"]
    return events


def places(events):
    return [(event["trail"], event["index"]) for event in events]


def new_workspace(client):
    return client.ok("POST", "/workspaces", {"name": "Firm"})["id"]


@contextmanager
def stream_of(client, workspace, last_id=None):
    """The events of an open stream. A heartbeat is None."""
    headers = {"accept": "text/event-stream", **({"last-event-id": str(last_id)} if last_id else {})}
    unchecked = client.server.client(client.token, checked=False)
    with unchecked.stream("GET", f"/workspaces/{workspace}/feed", headers=headers) as response:
        assert (response.status_code, response.headers["content-type"]) == (200, "text/event-stream")
        yield _events_in(response.iter_lines())


def _events_in(lines):
    fields = {}
    for line in lines:
        if line:
            name, _, value = line.partition(": ")
            fields[name] = value
            continue
        event = json.loads(fields["data"]) if "data" in fields else None
        assert event is None or fields["id"] == str(event["position"])
        yield event
        fields = {}
