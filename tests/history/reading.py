"""The readable views of history, as tests fetch them."""

import csv
import io
import json
import re

# A UUID, a hash, base64, a job's name, or the number of a comment.
BARE_ID = re.compile(
    r"[0-9a-f]{8}-[0-9a-f]{4}|[0-9a-f]{16}|[A-Za-z0-9+/]{28}|job_\w|\b(comment|message|suggestion|proof|artifact) \d"
)


def changes(client, trail, **query):
    return client.ok("GET", f"/trails/{trail}/changes", params={"limit": 500, **query})["changes"]


def latest(client, trail):
    return changes(client, trail, limit=1)[0]


def diffs_of(change):
    return [(diff["thing"], diff["field"], diff["before"], diff["after"]) for diff in change["diffs"]]


def report(client, trail, form="jsonl", **query):
    response = client.get(f"/trails/{trail}/report", params={"format": form, **query})
    assert response.status_code == 200, response.text
    if form == "csv":
        return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"), newline="")))
    return response.content if form == "pdf" else [json.loads(line) for line in response.content.splitlines()]
