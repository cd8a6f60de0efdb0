"""What a post and a comment have in common on the wire."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Annotated, Any

from msgspec import Meta, Struct

from attestary.api.http.rate_limits import Limit
from attestary.commands.ports.work import Work
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import is_operator, is_signed_in_operator, name_of
from attestary.projections.library.community import PostRow, community_reactions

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


def authored(reader: Reader, account_id: str, rows: Sequence[PostRow]) -> list[dict[str, Any]]:
    """The fields of `Authored` for each row, as this account sees them."""
    given = defaultdict(list)
    for reaction in reader.find(community_reactions, {"target_id IN": [row.id for row in rows]}, "key"):
        given[reaction.target_id].append(reaction)
    authors = {
        one: {"author_name": name_of(reader, one), "author_role": "admin" if is_operator(reader, one) else "member"}
        for one in {row.author_id for row in rows}
    }
    return [
        {
            "id": row.id,
            "author_id": row.author_id,
            **authors[row.author_id],
            "created_at": row.created_at,
            "updated_at": row.updated_at,
            "reactions": dict(Counter(one.emoji for one in given[row.id])),
            "my_reactions": [one.emoji for one in given[row.id] if one.account_id == account_id],
            "is_own": row.author_id == account_id,
        }
        for row in rows
    ]


def moderates(work: Work) -> bool:
    return is_signed_in_operator(work, work.caller)
