"""Authenticated commands and queries beside plain Falcon and stock eventsourcing; 2 workers, 16 connections."""

import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

from tests.benchmarks.load import CLIENTS, by_turns, workloads
from tests.harness.places import ROOT, free_port
from tests.harness.postgres import Postgres
from tests.harness.server import Server
from tests.harness.waiting import eventually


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
        Server(folder, new_database(), ATTESTARY_RATE_LIMITS="off") as server,
        peer("baseline", new_database() or str(folder / "baseline.db")) as plain,
        peer("stock", new_database() or str(folder / "stock.db")) as stock,
    ):
        boards = [(f"/{number}", "-") for number in range(CLIENTS)]
        for method, targets in workloads(server).items():
            contenders = [(server.url, targets), (plain, [("/loop", "-")]), (plain, [("/thread", "-")])]
            ours, on_loop, on_thread, *stocks = by_turns(method, contenders + [(stock, boards)] * (method == "POST"))
            best = max(on_loop, on_thread)  # Whichever way suits the baseline better.
            peers = dict(zip(("plain", "stock"), (best, *stocks), strict=False))
            print(
                f"{name:11}{method:5}{ours.rate:7,.0f}/s  median {ours.median_ms:.1f} ms  p99 {ours.p99_ms:.1f} ms",
                *(f" | {key} {one.rate:,.0f}/s, ratio {ours.rate / one.rate:.2f}" for key, one in peers.items()),
                flush=True,
            )


def main():
    with tempfile.TemporaryDirectory() as folder:
        compare("SQLite", Path(folder), lambda: None)
    with tempfile.TemporaryDirectory() as folder, Postgres(durable=True) as cluster:
        compare("PostgreSQL", Path(folder), cluster.new_database)
