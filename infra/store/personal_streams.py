"""The store's own read model: which streams go with the account of the actor who began them."""

from functools import cache

from msgspec import Struct

from attestary.domain.log.event import EVENT_TYPES, Event
from attestary.domain.log.read_model import ReadModel, Rows


class PersonalStream(Struct, frozen=True):
    actor: str
    name: str


def _project(rows: Rows[PersonalStream], event: Event) -> None:
    rows.put(PersonalStream(event.header.actor, event.header.stream), event.header.actor)


@cache
def personal_streams() -> ReadModel[PersonalStream]:
    """Made at first use, once every kind of event is known."""
    topics = frozenset(topic for topic, kind in EVENT_TYPES.items() if kind.PERSONAL)
    return ReadModel("personal_streams", PersonalStream, _project, topics, indexes=[("actor",)], unique=(), revision=1)
