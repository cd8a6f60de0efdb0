"""The activity feed: an item for each change."""

from itertools import groupby

from msgspec import Struct, structs

from attestary.domain.cases import case_file  # noqa: F401  It brings in every kind of CaseEvent.
from attestary.domain.cases.case import ModelConsulted
from attestary.domain.cases.things import CaseEvent
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.log.sentences import sentence_parts
from attestary.domain.workspaces import events as workspace

MOST_SENTENCES = 3
MOST_STREAMS = 6  # That one change can give rows to.


class Activity(Struct, frozen=True, omit_defaults=True, array_like=True, gc=False):
    trail: str
    change: str
    at: str
    actor: str
    weight: int
    sentences: tuple[tuple[str, ...], ...]
    untold: int = 0
    credits: int = 0
    undoes: str = ""


@read_model(Activity, ("trail", "at"))
def case_activity(
    rows: Rows[Activity],
    event: CaseEvent
    | workspace.WorkspaceRenamed
    | workspace.WorkspaceDeleted
    | workspace.WorkspaceRestored
    | workspace.MemberAdded
    | workspace.RoleChanged
    | workspace.MemberRemoved
    | workspace.OwnershipTransferred,
) -> None:
    header = event.header
    told = Activity(
        trail=header.trail,
        change=header.change,
        at=header.time,
        actor=header.actor,
        weight=event.WEIGHT if isinstance(event, CaseEvent) else 1,
        sentences=(sentence_parts(event),),
        credits=event.credits if isinstance(event, ModelConsulted) else 0,
        undoes=header.undoes,
    )
    earlier = rows.get(header.change)
    rows.put(_merged(earlier, told) if earlier else told, header.change)


def activity_page(reader: Reader, case_id: str, before: str, limit: int) -> list[Activity]:
    """Newest first. A change has a row for each of its streams; the item bears the time of the first."""
    rows: list[Activity] = []
    while len({row.change for row in rows}) <= limit:
        wanted = limit + MOST_STREAMS
        page = reader.find(
            case_activity, {"trail": case_id, "at <": rows[-1].at if rows else before}, "at DESC", wanted
        )
        rows += page
        if len(page) < wanted:
            break
    items = []
    for _, (item, *earlier) in groupby(rows, key=lambda row: row.change):
        for row in earlier:
            item = _merged(row, item)
        items.append(item)
    return items[:limit]


def _merged(first: Activity, then: Activity) -> Activity:
    credits = first.credits + then.credits
    if first.weight != then.weight:
        return structs.replace(max(first, then, key=lambda one: one.weight), at=first.at, credits=credits)
    sentences = tuple(dict.fromkeys(first.sentences + then.sentences))
    untold = first.untold + then.untold + len(sentences[MOST_SENTENCES:])
    return structs.replace(first, sentences=sentences[:MOST_SENTENCES], untold=untold, credits=credits)
