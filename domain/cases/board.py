from collections.abc import Iterable
from dataclasses import field
from typing import Any, ClassVar, Literal

from msgspec import Struct

from attestary.domain.cases.things import Added, Edited, Holder, Removed, Thing, ThingEvents, ThingsByKind, in_order
from attestary.domain.log.footprint import Path

Priority = Literal["critical", "high", "medium", "low"]

COLORS = ("#2563eb", "#059669", "#d97706", "#7c3aed", "#dc2626", "#0891b2")
FIRST_COLUMNS = ("Evidence", "Letters", "Petition", "Filing")


def next_color(taken: int) -> str:
    return COLORS[taken % len(COLORS)]


class Column(Thing, frozen=True, kw_only=True):
    NOUN = "column"
    name: str
    color: str

    @property
    def label(self) -> str:
        return self.name


class Step(Struct, frozen=True):
    t: str
    done: bool


class Task(Thing, frozen=True, kw_only=True):
    NOUN = "task"
    title: str
    column_id: str = ""
    priority: Priority | None = None
    criterion: str | None = None
    date: str | None = None
    deadline: bool = False
    notes: str = ""
    steps: tuple[Step, ...] = ()
    document_ids: tuple[str, ...] = ()
    done: bool = False
    record_id: str | None = None

    @property
    def label(self) -> str:
        return self.title

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        if field == "document_ids":
            return [("document", document_id) for document_id in value]
        return [(field.removesuffix("_id"), value)] if value and field in ("column_id", "record_id") else []


class ColumnAdded(Added):
    TOPIC, OF = "board.column_added", Column
    TEXT = "Added the column “{item.name}”"
    item: Column


class ColumnEdited(Edited):
    TOPIC, OF = "board.column_edited", Column
    SENTENCES: ClassVar = {
        "name": "Renamed the column “{previous}” to “{value}”",
        "position": "Moved the column “{label}”",
    }


class ColumnRemoved(Removed):
    TOPIC, OF = "board.column_removed", Column
    TEXT = "Deleted the column “{item.name}”"
    item: Column


class TaskAdded(Added):
    TOPIC, OF = "board.task_added", Task
    TEXT = "Added the task “{item.title}”"
    item: Task


class TaskEdited(Edited):
    TOPIC, OF = "board.task_edited", Task
    SENTENCES: ClassVar = {
        "title": "Renamed the task “{previous}” to “{value}”",
        "column_id": "Moved the task “{label}”",
        "done=True": "Completed the task “{label}”",
        "done=False": "Reopened the task “{label}”",
        "document_ids": "Changed the documents of the task “{label}”",
        "record_id": "Changed the record of the task “{label}”",
    }


class TaskRemoved(Removed):
    TOPIC, OF = "board.task_removed", Task
    TEXT = "Deleted the task “{item.title}”"
    item: Task


class Board(Holder):
    KIND = "board"
    EVENTS: ClassVar = {
        Column: ThingEvents(added=ColumnAdded, edited=ColumnEdited, removed=ColumnRemoved),
        Task: ThingEvents(added=TaskAdded, edited=TaskEdited, removed=TaskRemoved),
    }

    columns: dict[str, Column] = field(default_factory=dict)
    tasks: dict[str, Task] = field(default_factory=dict)

    def things_by_kind(self) -> ThingsByKind:
        return {Column: self.columns, Task: self.tasks}

    @property
    def first_column_id(self) -> str:
        return next((column.id for column in in_order(self.columns.values())), "")

    def add_column(self, column_id: str, name: str) -> None:
        self.add(Column(id=column_id, name=name, color=next_color(len(self.columns))))

    def move_column(self, column_id: str, step: int) -> None:
        column, columns = self.get(Column, column_id), in_order(self.columns.values())
        if 0 <= (place := columns.index(column) + step) < len(columns):
            self.edit(column, position=columns[place].position)
            self.edit(columns[place], position=column.position)

    def remove_column(self, column_id: str) -> None:
        column = self.get(Column, column_id)
        heir = next((other.id for other in in_order(self.columns.values()) if other is not column), "")
        for task in [task for task in self.tasks.values() if task.column_id == column_id]:
            self.edit(task, column_id=heir)
        self.remove(column)

    def forget_document(self, document_id: str) -> None:
        for task in [task for task in self.tasks.values() if document_id in task.document_ids]:
            self.edit(task, document_ids=tuple(other for other in task.document_ids if other != document_id))

    def forget_records(self, record_ids: set[str]) -> None:
        for task in [task for task in self.tasks.values() if task.record_id in record_ids]:
            self.edit(task, record_id=None)
