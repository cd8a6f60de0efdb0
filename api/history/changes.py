from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.history.wire import ChangeFilter, microseconds_of
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.history.blame import Blame, blame
from attestary.projections.history.pages import Actor, ChangePage, actors_of_trail, change_page, changes_by_id

USUAL_CHANGES, MOST_CHANGES = 50, 500
MOST_EVENTS_SEARCHED = 50_000

route = Routes(DOCUMENTS, "History")


class ChangeQuery(ChangeFilter):
    before: str = ""
    limit: Count | None = None
    within: Count | None = None  # The most events to read for one page.
    documents: bool = False


class ActorQuery(Struct):
    documents: bool = False


class Actors(Struct):
    actors: list[Actor]


class ChangeIds(Struct):
    ids: Annotated[str, Meta(max_length=3800)]


@route("GET /trails/{id}/changes", allow=account_holder)
def list_changes(reader: Reader, caller: Caller, trail: str, query: ChangeQuery) -> ChangePage:
    """In words, newest first. To go on, send `next` as `before`. `documents` adds a workspace's documents."""
    wanted = query.wanted(microseconds_of(query.before, "before")) if query.before else query.wanted()
    limit = min(query.limit or USUAL_CHANGES, MOST_CHANGES)
    within = min(query.within or MOST_EVENTS_SEARCHED, MOST_EVENTS_SEARCHED)
    return change_page(reader, caller, trail, wanted, limit=limit, within=within, with_documents=query.documents)


@route("GET /trails/{id}/actors", allow=account_holder)
def list_actors(reader: Reader, caller: Caller, trail: str, query: ActorQuery) -> Actors:
    """The people and agents who have changed something in a trail."""
    return Actors(actors_of_trail(reader, caller, trail, with_documents=query.documents))


@route("GET /docs/{id}/blame", allow=account_holder)
def get_blame(reader: Reader, caller: Caller, doc_id: str) -> Blame:
    """Who wrote each range of the text, and in which change. Offsets count UTF-16 units."""
    return blame(reader, caller, doc_id)


@route("GET /trails/changes", allow=account_holder)
def get_changes_by_id(reader: Reader, caller: Caller, query: ChangeIds) -> ChangePage:
    """Puts the changes that an undo or a rollback names in words. `ids` has up to 100, with commas between."""
    return ChangePage(changes_by_id(reader, caller, query.ids.split(",")), next=None)
