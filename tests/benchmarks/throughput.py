"""Authenticated commands and queries beside plain Falcon; 2 workers, 16 connections, durable commits."""

import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import httpx

from tests.harness.places import ROOT, free_port
from tests.harness.postgres import Postgres
from tests.harness.server import Server
from tests.harness.waiting import eventually

CLIENTS = 16
SECONDS = 3
ROUNDS = 3


class Figures(NamedTuple):
    rate: float
    median_ms: float
    p99_ms: float


def load(url, method, targets):
    command = [
        "wrk",
        "-t1",
        f"-c{CLIENTS}",
        f"-d{SECONDS}s",
        "--timeout=30s",
        "-s",
        Path(__file__).with_name("load.lua"),
    ]
    arguments = [url, "--", method, *(part for target in targets for part in target)]
    *figures, failures = subprocess.check_output(command + arguments, text=True).splitlines()[-1].split()
    assert failures == "0", f"{failures} requests to {url} failed"
    return Figures(*map(float, figures))


@contextmanager
def baseline(database):
    address = f"127.0.0.1:{free_port()}"

    def answers():
        with suppress(httpx.TransportError):
            return httpx.get(f"http://{address}/loop", trust_env=False).is_success

    command = [sys.executable, "-m", "tests.benchmarks.baseline", database, address]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL) as process:
        try:
            eventually(answers)
            yield f"http://{address}"
        finally:
            process.terminate()


def compare(name, folder, database_url):
    with (
        Server(folder, database_url, ATTESTARY_RATE_LIMITS="off") as server,
        baseline(database_url or str(folder / "baseline.db")) as plain,
    ):
        users = [server.user() for _ in range(CLIENTS)]
        renames = [(f"/workspaces/{user.ok('GET', '/workspaces/default')['id']}", user.token) for user in users]
        balances = [("/api/credits/balance", user.token) for user in users]
        for kind, method, targets in ("commands", "PATCH", renames), ("queries", "GET", balances):
            contenders = [(server.url, targets), (plain, [("/loop", "-")]), (plain, [("/thread", "-")])]
            rounds = [[load(url, method, paths) for url, paths in contenders] for _ in range(ROUNDS)]
            ours, *others = (sorted(runs)[ROUNDS // 2] for runs in zip(*rounds, strict=True))
            best = max(others)  # Whichever way suits the baseline better.
            print(
                f"{name:11}{kind:9}{ours.rate:8,.0f}/s  plain {best.rate:7,.0f}/s  ratio {ours.rate / best.rate:.2f}"
                f"  median {ours.median_ms:.1f} ms  p99 {ours.p99_ms:.1f} ms ({ours.p99_ms / ours.median_ms:.1f}x)",
                flush=True,
            )


def main():
    with tempfile.TemporaryDirectory() as folder:
        compare("SQLite", Path(folder), None)
    with tempfile.TemporaryDirectory() as folder, Postgres(durable=True) as cluster:
        compare("PostgreSQL", Path(folder), cluster.new_database())
