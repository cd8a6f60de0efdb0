from typing import Any

from attestary.commands.cases.access import editing
from attestary.commands.ports.work import Work
from attestary.domain.cases.board import Board, Column, Task
from attestary.domain.cases.draft import Draft
from attestary.domain.cases.evidence import Evidence
from attestary.domain.cases.trackers import Tracker, Trackers
from attestary.domain.errors import Malformed


def add_column(work: Work, case_id: str, column_id: str, name: str) -> None:
    editing(work, Board, case_id).add_column(column_id, name)


def edit_column(work: Work, case_id: str, column_id: str, **values: object) -> Column:
    board = editing(work, Board, case_id)
    board.edit(board.get(Column, column_id), **values)
    return board.columns[column_id]


def move_column(work: Work, case_id: str, column_id: str, step: int) -> None:
    editing(work, Board, case_id).move_column(column_id, step)


def remove_column(work: Work, case_id: str, column_id: str) -> None:
    editing(work, Board, case_id).remove_column(column_id)


def add_task(work: Work, case_id: str, task_id: str, **values: Any) -> Task:
    board = editing(work, Board, case_id)
    _require_links(work, case_id, values)
    return board.add(Task(id=task_id, **values))


def edit_task(work: Work, case_id: str, task_id: str, **values: Any) -> Task:
    board = editing(work, Board, case_id)
    task = board.get(Task, task_id)
    _require_links(work, case_id, values)
    board.edit(task, **values)
    return board.tasks[task_id]


def remove_task(work: Work, case_id: str, task_id: str) -> None:
    board = editing(work, Board, case_id)
    task = board.get(Task, task_id)
    work.load(Evidence, case_id).forget_sources("task", {task_id})
    work.load(Draft, case_id).forget_task(task_id)
    board.remove(task)


def follow_up_record(work: Work, case_id: str, tracker_id: str, record_id: str, task_id: str) -> None:
    board, trackers = editing(work, Board, case_id), work.load(Trackers, case_id)
    record = trackers.record_in(tracker_id, record_id)
    values = (record.values.get(field.id) for field in trackers.fields_of(tracker_id))
    subject = next(filter(None, values), trackers.get(Tracker, tracker_id).name)
    title = f"{record.next_action or 'Follow up'}: {subject}"[:500]
    column_id = board.first_column_id
    board.add(Task(id=task_id, title=title, column_id=column_id, criterion=record.criterion, record_id=record_id))


def _require_links(work: Work, case_id: str, values: dict[str, Any]) -> None:
    holders = {"column": Board, "document": Evidence, "record": Trackers}
    for field, value in values.items():
        for noun, thing_id in Task.references(field, value):
            if thing_id not in getattr(work.load(holders[noun], case_id), f"{noun}s"):
                raise Malformed(f"unknown_{noun}", f"This case has no {noun} {thing_id}.")
