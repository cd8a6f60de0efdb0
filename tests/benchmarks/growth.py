"""Replay, and the p95 of commands and queries, on a store of 1,000,000 events beside one of 10,000."""

import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from attestary.commands.cases.board import add_task, edit_task
from attestary.commands.cases.cases import open_case
from attestary.domain.accounts.caller import person
from attestary.domain.ids import new_id
from tests.benchmarks.load import by_turns, workloads
from tests.benchmarks.processes import measured
from tests.harness.server import Server

SIZES = 10_000, 1_000_000
EVENTS_IN_A_CASE = 1000


def work_on_a_case(work):
    """Tasks that are added, moved on and finished, each step a change of its own."""
    case_id = new_id()
    steps = [partial(open_case, case_id=case_id, visa_id="eb1b", name=None)]
    for _ in range((EVENTS_IN_A_CASE - 12) // 4):
        task = {"case_id": case_id, "task_id": new_id()}
        steps.append(partial(add_task, **task, title="Ask for a letter"))
        steps += (
            partial(edit_task, **task, **one) for one in ({"notes": "Asked"}, {"priority": "high"}, {"done": True})
        )
    for step in steps:
        with work.another_change() as change:
            step(change)


def main():
    with ExitStack() as stack:
        servers, replays = [], []
        for size in SIZES:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            servers.append(server := stack.enter_context(Server(folder, ATTESTARY_RATE_LIMITS="off")))
            with server.services() as services:
                caller = person(server.user().id)
                for _ in range(size // EVENTS_IN_A_CASE):
                    services.store.change(caller, work_on_a_case)
            replays.append(measured(server, "replay"))
            print("Replay of {:,} events: {:.1f} s with start-up, {:.0f} MB".format(size, *replays[-1]), flush=True)
        print(f"Replay: {SIZES[-1] / replays[-1][0]:,.0f} events a second")
        targets = [workloads(server) for server in servers]
        for method in "POST", "GET":
            contenders = [(server.url, own[method]) for server, own in zip(servers, targets, strict=True)]
            small, large = (figures.p95_ms for figures in by_turns(method, contenders))
            print(f"{method:5}p95 {small:.1f} ms and {large:.1f} ms, ratio {large / small:.2f}")
