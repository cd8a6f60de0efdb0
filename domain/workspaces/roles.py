from typing import Literal

from attestary.domain.errors import Forbidden, Invalid, NotAMember

Role = Literal["viewer", "editor", "admin", "owner"]

RANK: dict[Role, int] = {"viewer": 25, "editor": 50, "admin": 75, "owner": 100}


def require_role(held: Role | None, needed: Role) -> Role:
    if held is None:
        raise NotAMember("not_found", "There is no such workspace or case, or you are not a member of it.")
    if RANK[held] < RANK[needed]:
        raise Forbidden("role_too_low", f"This needs the role {needed}, and yours is {held}.", needed=needed)
    return held


def grantable(role: Role) -> Role:
    if role == "owner":
        raise Invalid("invalid_role", "A workspace has one owner. To hand it over, use POST /workspaces/{id}/transfer.")
    return role
