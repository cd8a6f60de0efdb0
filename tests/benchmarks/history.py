"""One day's page of changes and a whole report, on 1,000,000 events beside 1,000; and what commands pay for history.

With BEFORE set to another installation's `attestary` program, it also compares the two rates of commands.
"""

import os
import tempfile
import time
from datetime import timedelta
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

from attestary.commands.cases.board import edit_task
from attestary.domain.accounts.caller import person
from attestary.domain.times import now_text, shifted
from tests.benchmarks.load import by_turns, workloads
from tests.benchmarks.processes import descendants, megabytes
from tests.benchmarks.timing import seconds
from tests.cases.cases import Case
from tests.documents.drafting import change_by_change
from tests.harness.places import ATTESTARY
from tests.harness.postgres import Postgres
from tests.harness.server import Server

SIZES = 1000, 1_000_000
IN_A_DAY = 100
ROUNDS = 100


def grow(store, user, case, size, start):
    """Each event is a change of its own."""
    task_id = case.task()["id"]

    def edit(number, work):
        work.now = shifted(start, timedelta(days=number / IN_A_DAY))
        edit_task(work, case.id, task_id, notes=f"Note {number}")

    change_by_change(store, person(user.id), [partial(edit, number) for number in range(size)])


def compare_pages(client, cases, start):
    random = Random(1)
    for view in "/trails/{}/changes?limit=200&", "/workspaces/{}/audit?limit=200&":
        times = {size: [] for size in SIZES}
        for size, case in list(cases.items()) * ROUNDS:
            day = shifted(start, timedelta(days=random.randrange(1, size // IN_A_DAY)))[:10]
            path = f"{view.format(case.id)}since={day}&until={day}"
            times[size].append(1000 * seconds(client.get, path))
            assert len(next(iter(client.ok("GET", path).values()))) == IN_A_DAY
        small, large = map(median, times.values())
        print(f"{view.partition('?')[0]:24}{small:.1f} ms and {large:.1f} ms, ratio {large / small:.2f}", flush=True)


def stream_reports(server, client, cases):
    for size, case in cases.items():
        started, lines, peak = time.perf_counter(), 0, 0
        with client.stream("GET", f"/trails/{case.id}/report") as response:
            for chunk in response.iter_bytes(2**20):
                lines += chunk.count(b"\n")
                peak = max(peak, *map(megabytes, descendants(server.process.pid)))
        assert lines > size
        print(f"report of {size:>9,} events: {time.perf_counter() - started:.1f} s, the worker's peak {peak:.0f} MB")


def compare_commands(name, new_database):
    with (
        tempfile.TemporaryDirectory() as one,
        tempfile.TemporaryDirectory() as other,
        Server(Path(one), new_database(), program=ATTESTARY, ATTESTARY_RATE_LIMITS="off") as ours,
        Server(Path(other), new_database(), program=os.environ["BEFORE"], ATTESTARY_RATE_LIMITS="off") as before,
    ):
        now, then = by_turns("POST", [(server.url, workloads(server)["POST"]) for server in (ours, before)])
    print(f"{name} commands: {now.rate:,.0f}/s, and before {then.rate:,.0f}/s, ratio {now.rate / then.rate:.2f}")


def main():
    if "BEFORE" in os.environ:
        compare_commands("SQLite", lambda: None)
        with Postgres(durable=True) as cluster:
            compare_commands("PostgreSQL", cluster.new_database)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), workers=1, ATTESTARY_RATE_LIMITS="off") as server,
    ):
        user, start = server.user(), shifted(now_text(), timedelta(minutes=5))
        client = server.client(user.token, checked=False)
        cases = {size: Case(client) for size in SIZES}
        with server.services() as services:
            for size, case in cases.items():
                grow(services.store, user, case, size, start)
        client = server.client(user.token, checked=False)
        compare_pages(client, cases, start)
        stream_reports(server, client, cases)
