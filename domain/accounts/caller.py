from typing import Literal

from msgspec import Struct

from attestary.domain.errors import Forbidden


class Caller(Struct, frozen=True):
    """Who is acting, as their credential proved it."""

    kind: Literal["user", "key", "agent", "system", "anonymous"]
    id: str = ""
    account_id: str = ""  # The person on whose behalf this is done. An organisation's key has none.
    workspace_id: str = ""  # Only for an organisation's key.
    session_id: str = ""
    reads_only: bool = False

    @property
    def actor(self) -> str:
        return f"{self.kind}:{self.id}" if self.id else self.kind

    @property
    def home_trail(self) -> str:
        return self.workspace_id or self.account_id

    def require_person(self) -> None:
        if self.kind != "user":
            raise Forbidden("person_required", "Only a signed-in person may do this, not a key or an agent.")

    def require_write_scope(self) -> None:
        if self.reads_only:
            raise Forbidden("read_only", "This agent was given the right to read only.")


SYSTEM = Caller("system")
ANONYMOUS = Caller("anonymous")


def person(account_id: str, session_id: str = "") -> Caller:
    return Caller("user", account_id, account_id, session_id=session_id)
