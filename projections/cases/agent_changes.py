"""What agents did in a case that no person has reviewed or undone."""

from collections.abc import Collection
from typing import NamedTuple

from msgspec import Struct

from attestary.domain.cases import case_file  # noqa: F401  It brings in every kind of CaseEvent.
from attestary.domain.cases.case import ONLY
from attestary.domain.cases.numbering import NumberingEvent
from attestary.domain.cases.things import CaseEvent, ThingEvent
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.workspaces.events import WorkspaceRenamed
from attestary.projections.cases import things


class AgentChange(Struct, frozen=True):
    trail: str
    change: str
    position: int
    thing_id: str


class Unreviewed(NamedTuple):
    changes: Collection[str]  # Oldest first.
    thing_ids: frozenset[str]
    last_index: int


@read_model(AgentChange, ("trail", "position"), ("trail", "thing_id", "position"))
def agent_changes(rows: Rows[AgentChange], event: CaseEvent | WorkspaceRenamed) -> None:
    """A row for each thing that a change touched. Its undo touches the same things."""
    header = event.header
    is_agents = header.actor.startswith("agent:")
    if not (is_agents or header.undoes) or (isinstance(event, NumberingEvent) and event.KEPT == ""):
        return
    thing_id = event.thing_id if isinstance(event, ThingEvent) else ""
    if header.undoes:
        rows.delete(f"{header.undoes} {thing_id}")
    if is_agents:
        rows.put(
            AgentChange(trail=header.trail, change=header.change, position=header.index, thing_id=thing_id),
            f"{header.change} {thing_id}",
        )


def unreviewed(reader: Reader, case_id: str) -> Unreviewed:
    through = things.details.get(reader, case_id, ONLY).reviewed_through
    rows = reader.find(agent_changes, {"trail": case_id, "position >": through}, "position")
    changes, thing_ids = dict.fromkeys(row.change for row in rows), frozenset(row.thing_id for row in rows)
    return Unreviewed(changes, thing_ids, rows[-1].position if rows else through)


def is_unreviewed(reader: Reader, case_id: str, thing_id: str) -> bool:
    latest = reader.find(agent_changes, {"trail": case_id, "thing_id": thing_id}, "position DESC", 1)
    return bool(latest) and latest[0].position > things.details.get(reader, case_id, ONLY).reviewed_through
