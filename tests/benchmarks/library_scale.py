"""Import, search and paging at 100,000 articles, beside the release.

RELEASE names the release's `attestary` program. ARTICLES and DATABASES change the run.
"""

import json
import os
import random
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median, quantiles

from attestary.domain.library.passages import sentences_of
from tests.benchmarks.library_collections import pubmedqa
from tests.benchmarks.processes import measured
from tests.harness.postgres import Postgres
from tests.harness.server import Server

SIZE = int(os.environ.get("ARTICLES", 100_000))
ROUNDS = 2
PROGRAMS = {"today": None} | ({"release": os.environ["RELEASE"]} if "RELEASE" in os.environ else {})
WITH_SYNTAX = [
    '"heart failure" AND (mortality OR survival)',
    "cancer NOT breast",
    "diabet* AND insulin",
    "mesh:pregnancy",
]


def write_library(path, numbers):
    """Made-up abstracts of real sentences, so that words are as common as they really are."""
    real, chance = pubmedqa().articles, random.Random(numbers.start)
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


def spread(times):
    return f"p50 {median(times):.1f} ms, p95 {quantiles(times, n=20)[-1]:.1f} ms"


def search(client, text):
    return client.ok("GET", "/api/articles/search", params={"query": text})["results"]


def compare_searches(database, clients):
    """The programs take turns at each question, so that both meet the same load."""
    questions, times, right = pubmedqa().questions, {name: [] for name in clients}, dict.fromkeys(clients, 0)
    for text, relevant in questions * ROUNDS:
        for name, client in clients.items():
            [spent], [found] = timings(partial(search, client), [text])
            times[name].append(spent)
            right[name] += found[0]["pmid"] in relevant
    for name in clients:
        print(f"{database}, {name}: search {spread(times[name])}; right first {right[name] / len(times[name]):.1%}")
    for text in WITH_SYNTAX:
        print(f"{database}: {text}: {median(timings(partial(search, clients['today']), [text] * 5)[0]):.0f} ms")


def measure_paging(database, server, client):
    [(number,)] = server.sql("SELECT number FROM view_articles ORDER BY number LIMIT 1 OFFSET 25")
    paths = ["/api/articles", f"/api/articles?cursor={SIZE // 25}-{number}"] * 50
    times, pages = timings(lambda path: client.ok("GET", path), paths)
    assert (pages[1]["total"], len(pages[1]["results"]), pages[1]["next_cursor"]) == (SIZE, 25, None)
    print(f"{database}: first page {median(times[::2]):.1f} ms, last page {median(times[1::2]):.1f} ms", flush=True)


def measure(database, cluster, files):
    with ExitStack() as stack:
        servers = {}
        for name, program in PROGRAMS.items():
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            url = cluster.new_database() if database == "PostgreSQL" else None
            servers[name] = stack.enter_context(Server(folder, url, 1, program=program, ATTESTARY_RATE_LIMITS="off"))
            for path in files:
                seconds, peak = measured(servers[name], "library", "import", path, program=program)
                print(f"{database}, {name}: import of {path.stem}: {seconds:.0f} s, peak {peak:.0f} MB", flush=True)
        clients = {name: server.client(checked=False) for name, server in servers.items()}
        compare_searches(database, clients)
        measure_paging(database, servers["today"], clients["today"])


def main():
    with tempfile.TemporaryDirectory() as scratch, Postgres() as cluster:
        parts = (range(SIZE // 10), range(SIZE // 10, SIZE))
        files = [Path(scratch, f"{len(numbers)}.jsonl") for numbers in parts]
        for path, numbers in zip(files, parts, strict=True):
            write_library(path, numbers)
        for database in os.environ.get("DATABASES", "SQLite PostgreSQL").split():
            measure(database, cluster, files)
