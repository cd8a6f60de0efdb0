from typing import Annotated, Any, Literal

from msgspec import UNSET, Meta, UnsetType, field

from attestary.api.cases.wire import CASE, Long, NewId, NewThing, Short, Wire, given
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import board as commands
from attestary.commands.ports.work import Work
from attestary.domain.cases.board import Column, Priority, Step, Task
from attestary.domain.cases.things import chosen_id, is_uuid
from attestary.domain.errors import Malformed
from attestary.projections.cases import things
from attestary.projections.cases.agent_changes import is_unreviewed, unreviewed

route = Routes(CASES, "Case board")


class NewColumn(NewThing):
    name: Short = "New column"


class Restyling(Wire):
    name: Short | UnsetType = UNSET
    color: Short | UnsetType = UNSET


class Move(Wire):
    dir: Literal[-1, 1]


class TaskFields(Wire):
    """A field that is left out keeps its value."""

    title: Short
    id: str | None = None
    column_id: str | UnsetType = field(default=UNSET, name="colId")
    priority: Priority | UnsetType | None = UNSET
    criterion: Short | UnsetType | None = field(default=UNSET, name="req")
    date: Short | UnsetType | None = UNSET
    deadline: bool | UnsetType = UNSET
    notes: Long | UnsetType = UNSET
    steps: Annotated[tuple[Step, ...], Meta(max_length=500)] | UnsetType = UNSET
    document_ids: Annotated[tuple[str, ...], Meta(max_length=500)] | UnsetType = field(default=UNSET, name="docIds")
    done: bool | UnsetType = UNSET
    record_id: str | UnsetType | None = field(default=UNSET, name="linkedRecordId")

    def values(self) -> dict[str, Any]:
        values = given(self)
        del values["id"]
        if self.column_id and not is_uuid(self.column_id):
            values["column_id"] = ""
        if self.document_ids:
            values["document_ids"] = tuple(dict.fromkeys(self.document_ids))
        if self.record_id == "":
            values["record_id"] = None
        return values


class BoardColumn(Wire):
    id: str
    name: str
    color: str


class BoardTask(Wire):
    id: str
    title: str
    col_id: str
    priority: Priority | None
    req: str | None
    date: str | None
    deadline: bool
    notes: str
    steps: tuple[Step, ...]
    doc_ids: tuple[str, ...]
    done: bool
    unreviewed: bool = False
    linked_record_id: str = ""


class WholeBoard(Wire):
    cols: list[BoardColumn]
    tasks: list[BoardTask]


@route(f"POST {CASE}/columns", allow=account_holder, status=201)
def add_column(work: Work, case_id: str, body: NewColumn) -> NewId:
    """Adds a column to the board."""
    column_id = body.chosen_id
    commands.add_column(work, case_id, column_id, body.name)
    return NewId(column_id)


@route(f"PATCH {CASE}/columns/{{colId}}", allow=account_holder)
def update_column(work: Work, case_id: str, column_id: str, body: Restyling) -> BoardColumn:
    """Changes the fields of a column that are sent."""
    return column_response(commands.edit_column(work, case_id, column_id, **given(body)))


@route(f"DELETE {CASE}/columns/{{colId}}", allow=account_holder)
def delete_column(work: Work, case_id: str, column_id: str) -> WholeBoard:
    """Its tasks go to the first of the other columns."""
    commands.remove_column(work, case_id, column_id)
    pending = unreviewed(work, case_id).thing_ids
    tasks = [task_response(task, task.id in pending) for task in things.tasks.all(work, case_id)]
    return WholeBoard(cols=list(map(column_response, things.columns.all(work, case_id))), tasks=tasks)


@route(f"POST {CASE}/columns/{{colId}}/move", allow=account_holder)
def move_column(work: Work, case_id: str, column_id: str, body: Move) -> list[BoardColumn]:
    """Moves a column by one place, and gives all the columns in their new order."""
    commands.move_column(work, case_id, column_id, body.dir)
    return list(map(column_response, things.columns.all(work, case_id)))


@route(f"POST {CASE}/tasks", allow=account_holder, status=201)
def add_task(work: Work, case_id: str, body: TaskFields) -> BoardTask:
    """Adds a task to the board."""
    return task_response(
        commands.add_task(work, case_id, chosen_id(body.id), **body.values()), work.caller.kind == "agent"
    )


@route(f"PUT {CASE}/tasks/{{taskId}}", allow=account_holder)
def update_task(work: Work, case_id: str, task_id: str, body: TaskFields) -> BoardTask:
    """Changes a task, or moves it to another column."""
    task = commands.edit_task(work, case_id, task_id, **body.values())
    if body.id and body.id != task_id:
        raise Malformed("id_mismatch", "The id in the body is not the one in the path.")
    return task_response(task, is_unreviewed(work, case_id, task_id))


@route(f"DELETE {CASE}/tasks/{{taskId}}", allow=account_holder, status=204)
def delete_task(work: Work, case_id: str, task_id: str) -> None:
    """Deletes a task."""
    commands.remove_task(work, case_id, task_id)


@route(f"POST {CASE}/trackers/{{trackerId}}/records/{{recordId}}/spawn-task", allow=account_holder, status=201)
def spawn_task(work: Work, case_id: str, tracker_id: str, record_id: str, body: NewThing) -> NewId:
    """Adds a task that follows up a tracker's record."""
    task_id = body.chosen_id
    commands.follow_up_record(work, case_id, tracker_id, record_id, task_id)
    return NewId(task_id)


def column_response(column: Column) -> BoardColumn:
    return BoardColumn(id=column.id, name=column.name, color=column.color)


def task_response(task: Task, is_pending: bool) -> BoardTask:
    return BoardTask(
        id=task.id,
        title=task.title,
        col_id=task.column_id,
        priority=task.priority,
        req=task.criterion,
        date=task.date,
        deadline=task.deadline,
        notes=task.notes,
        steps=task.steps,
        doc_ids=task.document_ids,
        done=task.done,
        unreviewed=is_pending,
        linked_record_id=task.record_id or "",
    )
