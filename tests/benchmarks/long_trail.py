"""Checkpoints, proofs, export and verify on a trail of 1,000,000 events, beside one of 1,000."""

import tempfile
import time
from pathlib import Path
from random import Random
from statistics import median

from attestary.commands.cases.board import edit_task
from attestary.domain.accounts.caller import person
from tests.benchmarks.processes import measured
from tests.cases.cases import Case
from tests.harness.server import Server

SIZES = 1000, 1_000_000
ROUNDS = 300


def grow(services, user, case, size):
    """Task edits, many to a commit."""
    task_id = case.task()["id"]

    def edit(work):
        start = work.trail_size(case.id)
        for number in range(start, min(size, start + 2000)):
            edit_task(work, case.id, task_id, notes=f"Note {number}")
        return work.trail_size(case.id)

    while services.store.change(person(user.id), edit) < size:
        pass


def main():
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), ATTESTARY_RATE_LIMITS="off") as server:
        user, random = server.user(), Random(1)
        client = server.client(user.token, checked=False)
        cases = {size: Case(client) for size in SIZES}
        with server.services() as services:
            for size, case in cases.items():
                grow(services, user, case, size)
        for query in "checkpoint", "proof?index={}", "proof?from={}":
            times = {size: [] for size in SIZES}
            for size, case in list(cases.items()) * ROUNDS:
                started = time.perf_counter()
                client.get(f"/trails/{case.id}/{query.format(random.randrange(1, size))}").raise_for_status()
                times[size].append((time.perf_counter() - started) * 1000)
            small, large = map(median, times.values())
            print(f"{query.format('N'):16}{small:.2f} ms and {large:.2f} ms, ratio {large / small:.2f}", flush=True)
        for size, case in cases.items():
            for arguments in ("export", case.id, "-o", f"{folder}/bundle"), ("verify", f"{folder}/bundle"):
                print(
                    "{:7}{:>10,} events: {:.1f} s, {:.0f} MB".format(arguments[0], size, *measured(server, *arguments))
                )
