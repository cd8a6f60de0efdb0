"""First citations and fallbacks of /api/ask on the PubMedQA sample, beside plain BM25."""

import csv
import json
import re
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from tests.harness.places import ROOT, SHARED
from tests.harness.postgres import Postgres
from tests.harness.server import Server

ARTICLES = SHARED / "library" / "articles.jsonl"
OFF_TOPIC = (ROOT / "tests" / "library" / "off_topic.txt").read_text().splitlines()  # Written by a model.


def questions():
    with (SHARED / "library" / "questions.dev.tsv").open() as table:
        return list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]


def measure(server):
    """Whether each question's first citation is right, and whether each off-topic one gets the fallback."""
    client = server.client(server.user().token, checked=False)

    def first_cited(message):
        return next((one["pmid"] for one in client.ok("POST", "/api/ask", {"message": message})["citations"]), None)

    return [first_cited(text) == pmid for text, pmid in questions()], [first_cited(text) is None for text in OFF_TOPIC]


def plain_bm25():
    """SQLite's own, with Porter stems, over the same abstracts and topics. It always answers."""
    with closing(sqlite3.connect(":memory:")) as database, ARTICLES.open() as lines:
        database.execute("CREATE VIRTUAL TABLE texts USING fts5(pmid UNINDEXED, text, tokenize = porter)")
        rows = ((one["pmid"], " ".join([one["abstract"], *one["mesh"]])) for one in map(json.loads, lines))
        database.executemany("INSERT INTO texts VALUES (?, ?)", rows)

        def best(text):
            words = " OR ".join(f'"{word}"' for word in re.findall(r"\w+", text))
            return database.execute("SELECT pmid FROM texts(?) ORDER BY rank LIMIT 1", [words]).fetchone()[0]

        return [best(text) == pmid for text, pmid in questions()], [False] * len(OFF_TOPIC)


def show(name, right, refused):
    shares = (f"{sum(marks) / len(marks):10.1%}" for marks in (right, right[1::2], refused, refused[1::2]))
    print(f"{name:26}", *shares)


def main():
    print("Thresholds were chosen on every other question. The rest are held out.")
    print(f"{'':26}", *(f"{title:>10}" for title in ("first cite", "held out", "fallback", "held out")))
    show("plain BM25", *plain_bm25())
    with Postgres() as cluster:
        for name, url in ("SQLite", None), ("PostgreSQL", cluster.new_database()):
            with (
                tempfile.TemporaryDirectory() as folder,
                Server(Path(folder), url, 1, ATTESTARY_RATE_LIMITS="off") as server,
            ):
                server.cli("library", "import", str(ARTICLES)).check_returncode()
                show(name, *measure(server))
                server.cli("library", "model").check_returncode()
                show(f"{name}, with a model", *measure(server))
