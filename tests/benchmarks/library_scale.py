"""Import, search and paging at 100,000 articles, beside FTS5's own ranking. ARTICLES and DATABASES change the run."""

import json
import os
import random
import re
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median, quantiles

from attestary.domain.library.passages import sentences_of
from tests.benchmarks.library_accuracy import ARTICLES, questions
from tests.benchmarks.processes import measured
from tests.harness.postgres import Postgres
from tests.harness.server import Server

SIZE = int(os.environ.get("ARTICLES", 100_000))


def write_library(path, numbers):
    """Made-up abstracts of real sentences, so that words are as common as they really are."""
    real, chance = [json.loads(line) for line in ARTICLES.read_text().splitlines()], random.Random(numbers.start)
    sentences = [sentence for article in real for sentence in sentences_of(article["abstract"])]
    with path.open("w") as file:
        for number in numbers:
            made = {"pmid": 10**8 + number, "year": 1990 + number % 35, "mesh": chance.choice(real)["mesh"]}
            abstract = f"{' '.join(chance.sample(sentences, 10))} Trial NCT{number}."
            print(json.dumps(real[number] if number < len(real) else made | {"abstract": abstract}), file=file)


def timings(act, inputs):
    """In milliseconds, and the results."""
    times, results = [], []
    for one in inputs:
        started = time.perf_counter()
        results.append(act(one))
        times.append((time.perf_counter() - started) * 1000)
    return times, results


def show_search(name, search, asked):
    times, firsts = timings(search, [text for text, _ in asked])
    right = sum(first == pmid for first, (_, pmid) in zip(firsts, asked, strict=True)) / len(asked)
    print(
        f"{name}: search p50 {median(times):.1f} ms, p95 {quantiles(times, n=20)[-1]:.1f} ms; right first {right:.0%}"
    )


def measure(name, server, files):
    for path in files:
        seconds, peak = measured(server, "library", "import", path)
        print(f"{name}: import of {path.stem}: {seconds:.0f} s, peak {peak:.0f} MB", flush=True)
    client = server.client(checked=False)
    show_search(
        name,
        lambda text: client.ok("GET", "/api/articles/search", params={"query": text})["results"][0]["pmid"],
        questions(),
    )
    [(number,)] = server.sql("SELECT number FROM view_articles ORDER BY number LIMIT 1 OFFSET 25")
    paths = ["/api/articles", f"/api/articles?cursor={SIZE // 25}-{number}"] * 50
    times, pages = timings(lambda path: client.ok("GET", path), paths)
    assert (pages[1]["total"], len(pages[1]["results"]), pages[1]["next_cursor"]) == (SIZE, 25, None)
    print(f"{name}: first page {median(times[::2]):.1f} ms, last page {median(times[1::2]):.1f} ms", flush=True)


def baseline(folder, files):
    with closing(sqlite3.connect(folder / "baseline.db")) as database:
        database.execute("CREATE VIRTUAL TABLE texts USING fts5(pmid UNINDEXED, text, tokenize = porter)")
        for path in files:
            with path.open() as lines:
                rows = ((str(one["pmid"]), " ".join([one["abstract"], *one["mesh"]])) for one in map(json.loads, lines))
                database.executemany("INSERT INTO texts VALUES (?, ?)", rows)

        def best(text):
            words = " OR ".join(f'"{word}"' for word in re.findall(r"\w+", text))
            return database.execute("SELECT pmid FROM texts(?) ORDER BY rank LIMIT 10", [words]).fetchone()[0]

        show_search("FTS5's bm25(), in process, on 25 of the questions", best, questions()[::20])


def main():
    with tempfile.TemporaryDirectory() as scratch, Postgres() as cluster:
        folder, parts = Path(scratch), (range(SIZE // 10), range(SIZE // 10, SIZE))
        files = [folder / f"{len(numbers)}.jsonl" for numbers in parts]
        for path, numbers in zip(files, parts, strict=True):
            write_library(path, numbers)
        for name in os.environ.get("DATABASES", "SQLite PostgreSQL").split():
            (folder / name).mkdir()
            url = cluster.new_database() if name == "PostgreSQL" else None
            with Server(folder / name, url, 1, ATTESTARY_RATE_LIMITS="off") as server:
                measure(name, server, files)
        baseline(folder, files)
