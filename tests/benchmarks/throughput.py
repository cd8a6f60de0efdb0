"""Authenticated commands and queries beside plain Falcon and stock eventsourcing; 2 workers, 16 connections."""

import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

from tests.benchmarks.load import CLIENTS, by_turns, in_batches, workloads
from tests.harness.places import ATTESTARY, ROOT, free_port
from tests.harness.postgres import Postgres
from tests.harness.server import Server
from tests.harness.waiting import eventually

BATCH_SIZE = 50


@contextmanager
def peer(module, database):
    address = f"127.0.0.1:{free_port()}"

    def answers():
        with suppress(httpx.TransportError):
            return httpx.get(f"http://{address}/loop", trust_env=False).is_success

    command = [sys.executable, "-m", f"tests.benchmarks.{module}", database, address]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL) as process:
        try:
            eventually(answers)
            yield f"http://{address}"
        finally:
            process.terminate()


def compare(name, folder, new_database):
    with (
        Server(folder, new_database(), program=ATTESTARY, ATTESTARY_RATE_LIMITS="off") as server,
        peer("baseline", new_database() or str(folder / "baseline.db")) as plain,
        peer("stock", new_database() or str(folder / "stock.db")) as stock,
    ):
        # The baseline counts in whichever of its two ways suits it better.
        plain_ways = [(plain, [("/loop", "-")]), (plain, [("/thread", "-")])]
        boards, targets = [(f"/{number}", "-") for number in range(CLIENTS)], workloads(server)
        batches = in_batches(workloads(server)["POST"], BATCH_SIZE)

        ours, stocks, *plains = by_turns("POST", [(server.url, targets["POST"]), (stock, boards), *plain_ways])
        report(f"{name}, commands", ours, {"plain": max(plains), "stock": stocks})
        ours, *plains = by_turns("GET", [(server.url, targets["GET"]), *plain_ways])
        report(f"{name}, queries", ours, {"plain": max(plains)})
        ours, *plains = by_turns("POST", [(server.url, batches), *plain_ways])
        report(f"{name}, batches", ours, {"plain": max(plains)}, writes_in_a_request=BATCH_SIZE)


def main():
    with tempfile.TemporaryDirectory() as folder:
        compare("SQLite", Path(folder), lambda: None)
    with tempfile.TemporaryDirectory() as folder, Postgres(durable=True) as cluster:
        compare("PostgreSQL", Path(folder), cluster.new_database)


def report(name, ours, peers, writes_in_a_request=1):
    rate = ours.rate * writes_in_a_request
    print(
        f"{name:22}{rate:7,.0f}/s  median {ours.median_ms:.1f} ms  p99 {ours.p99_ms:.1f} ms",
        *(f" | {key} {one.rate:,.0f}/s, ratio {rate / one.rate:.2f}" for key, one in peers.items()),
        flush=True,
    )
