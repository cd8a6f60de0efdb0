"""A heavy change is worked out on a snapshot, while others go on writing."""

import time

import pytest

from attestary.commands import context as contexts
from attestary.commands.cases.board import add_task
from attestary.commands.context import Context
from attestary.domain.accounts.caller import person
from attestary.domain.cases.board import Board
from attestary.domain.errors import Conflict
from attestary.domain.ids import new_id
from attestary.projections.cases import things
from tests.cases.cases import Case


@pytest.fixture
def context(server, user):
    with server.services() as services:
        yield Context(services.store, person(user.id))


def titles(case):
    return [task["title"] for task in case.state()["tasks"]]


@pytest.mark.parametrize("is_slow", [False, True])
def test_others_write_during_a_plan_and_a_plan_that_they_outdate_is_made_again(context, user, is_slow):
    case, seen = Case(user), []
    before = titles(case)

    def step(work):
        seen.append(len(work.load(Board, case.id).tasks))
        add_task(work, case.id, new_id(), title=f"After {seen[-1]}")
        if len(seen) == 1:
            case.task("Meanwhile")  # It would wait for ever if the step held the writer or the trail.
            time.sleep(contexts.QUICK_SECONDS * is_slow)

    context.commit_planned(step)
    assert seen == [len(before), len(before) + 1]
    assert titles(case) == [*before, "Meanwhile", f"After {len(before) + 1}"]


def test_a_rehearsal_leaves_no_trace(context, user):
    case = Case(user)
    before = user.events(case.id)
    assert context.rehearse(lambda work: add_task(work, case.id, new_id(), title="Dry")).title == "Dry"
    assert user.events(case.id) == before
    case.task("Real")
    assert "Dry" not in titles(case)


def test_a_refused_change_is_taken_out_of_a_plan_alone(context, user):
    case = Case(user)
    before = titles(case)

    def step(work):
        for title in "First", "Refused", "Last":
            try:
                with work.another_change() as inner:
                    add_task(inner, case.id, new_id(), title=title)
                    if title == "Refused":
                        raise Conflict("refused", "No.")
            except Conflict:
                assert len(work.load(Board, case.id).tasks) == len(before) + 1

    context.commit_planned(step)
    assert titles(case) == [*before, "First", "Last"]


def test_a_step_that_searches_its_own_rows_runs_in_a_transaction(context, user):
    case = Case(user)

    def step(work):
        add_task(work, case.id, new_id(), title="Found")
        return [task.title for task in things.tasks.all(work, case.id)]

    assert context.commit_planned(step) == titles(case)
    assert titles(case).count("Found") == 1
