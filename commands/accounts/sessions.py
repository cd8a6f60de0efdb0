from typing import NamedTuple

from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, Session
from attestary.domain.ids import new_id


class OpenSession(NamedTuple):
    account_id: str
    id: str
    state: Session


def sign_in(work: Work, account_id: str, proved_hash: str | None) -> OpenSession:
    session_id = new_id()
    return OpenSession(
        account_id, session_id, work.load(Account, account_id).sign_in(session_id, proved_hash, work.now)
    )


def refresh_session(work: Work, account_id: str, session_id: str, generation: int) -> OpenSession:
    return OpenSession(account_id, session_id, work.load(Account, account_id).refresh(session_id, generation, work.now))


def sign_out(work: Work, also: str = "", everywhere: bool = False) -> None:
    account = work.load(Account, work.caller.account_id)
    account.sign_out(set(account.sessions) if everywhere else {work.caller.session_id, also})
