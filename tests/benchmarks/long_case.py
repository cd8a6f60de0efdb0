"""A task edit over HTTP on a case with 10,000 events, beside the same on a new case."""

import tempfile
import time
from pathlib import Path
from statistics import mean, median

from attestary.commands.cases.board import add_task, edit_task
from attestary.domain.accounts.caller import person
from attestary.domain.ids import new_id
from tests.cases.cases import Case
from tests.harness.postgres import Postgres
from tests.harness.server import Server

TASKS = 2000
EDITS = 600


def lengthen(services, user, case):
    def add_and_edit(work):
        task = add_task(work, case.id, new_id(), title="A task")
        for number in range(4):
            edit_task(work, case.id, task.id, notes=f"Note {number}")

    for _ in range(TASKS):
        services.store.change(person(user.id), add_and_edit)


def compare(name, folder, database_url):
    with Server(folder, database_url, ATTESTARY_RATE_LIMITS="off") as server, server.services() as services:
        user = server.user()
        client = server.client(user.token, checked=False)
        new, long = Case(client), Case(client)
        lengthen(services, user, long)
        paths = {case: f"/tasks/{case.task()['id']}" for case in (new, long)}
        times = {new: [], long: []}
        for number in range(EDITS):
            for case, path in paths.items():
                started = time.perf_counter()
                case.ok("PUT", path, {"title": f"Title {number}"})
                times[case].append((time.perf_counter() - started) * 1000)
        for average in median, mean:
            short_ms, long_ms = average(times[new]), average(times[long])
            print(
                f"{name:11}{average.__name__:7} new {short_ms:.2f} ms  long {long_ms:.2f} ms"
                f"  ratio {long_ms / short_ms:.2f}"
            )


def main():
    with tempfile.TemporaryDirectory() as folder:
        compare("SQLite", Path(folder), None)
    with tempfile.TemporaryDirectory() as folder, Postgres(durable=True) as cluster:
        compare("PostgreSQL", Path(folder), cluster.new_database())
