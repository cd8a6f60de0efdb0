from typing import Literal

from attestary.domain.errors import Forbidden, NotAMember

Role = Literal["viewer", "editor", "admin", "owner"]

RANK: dict[Role, int] = {"viewer": 25, "editor": 50, "admin": 75, "owner": 100}


def require_role(held: Role | None, needed: Role) -> Role:
    if held is None:
        raise NotAMember("not_found", "There is no such workspace or case, or you are not a member of it.")
    if RANK[held] < RANK[needed]:
        raise Forbidden("role_too_low", f"This needs the role {needed}, and yours is {held}.", needed=needed)
    return held
