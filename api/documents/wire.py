"""What the documents routes share."""

import re
from collections.abc import Callable
from functools import partial
from typing import Annotated, TypeVar

from msgspec import Meta, Struct

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.domain.documents.access import DocRole
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.content import body_of
from attestary.domain.errors import Forbidden, Malformed, NotAMember
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.projections.documents.access import Access
from attestary.projections.workspaces.members import membership

T = TypeVar("T")

Count = Annotated[int, Meta(ge=0, le=2**53)]
Id = Annotated[str, Meta(min_length=1, max_length=200)]
Mentions = Annotated[list[Id], Meta(max_length=100)] | None

WITH_HTML = BodyLimit(10 * MEGABYTE, "The request body is over the limit of 10 MB.")


class Page(Struct):
    limit: Count | None = None

    def size(self, usual: int, most: int) -> int:
        return min(self.limit or usual, most)


def number_in(text: str, what: str) -> int:
    """An integer id in a path."""
    if not re.fullmatch("[0-9]{1,18}", text):
        raise Malformed("invalid_id", f"The id of a {what} is a whole number.")
    return int(text)


def named_workspace(call: Call) -> str:
    """Empty without X-Workspace-Id: what is made then is private."""
    return (call.request.get_header("x-workspace-id") or "").strip()


def require_member(reader: Reader, workspace_id: str, account_id: str, needed: Role = "viewer") -> None:
    """For the routes whose contract answers a stranger with 403."""
    try:
        membership(reader, workspace_id, account_id, needed)
    except NotAMember as refusal:
        raise Forbidden("not_a_member", refusal.message) from None


def read_as(call: Call, doc_id: str, needed: DocRole, query: Callable[[Reader], T], hidden: bool = False) -> T:
    def checked(reader: Reader) -> T:
        Access(reader, call.caller.account_id).require(doc_id, needed, hidden)
        return query(reader)

    return call.read(checked)


def body_as(call: Call, doc_id: str, needed: DocRole, hidden: bool = False) -> Body:
    """It is read into tokens here, so that a change that follows does not do it while other writers wait."""
    body = read_as(call, doc_id, needed, partial(body_of, doc_id=doc_id), hidden)
    assert body.layout
    return body
