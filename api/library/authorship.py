"""What a post and a comment have in common on the wire."""

from typing import Annotated, Any

from msgspec import Meta, Struct

from attestary.commands.ports.limits import Limit
from attestary.projections.library.community import PostView

POSTING = Limit("community", 120, 60)

Id = Annotated[str, Meta(min_length=1, max_length=100)]


class Authored(Struct, rename="camel", kw_only=True):
    id: str
    author_id: str
    author_name: str
    author_role: str
    created_at: str
    updated_at: str | None
    reactions: dict[str, int]
    my_reactions: list[str]
    is_own: bool


def authored_fields(view: PostView) -> dict[str, Any]:
    """Those of `Authored`."""
    return {
        "id": view.row.id,
        "author_id": view.row.author_id,
        "author_name": view.author_name,
        "author_role": "admin" if view.is_by_operator else "member",
        "created_at": view.row.created_at,
        "updated_at": view.row.updated_at,
        "reactions": view.reactions,
        "my_reactions": view.own_reactions,
        "is_own": view.is_own,
    }
