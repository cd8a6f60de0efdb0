from msgspec import Struct

from attestary.domain.accounts.account import Account, SessionsEnded, SignedIn
from attestary.domain.log.read_model import Reader, Rows, read_model


class SessionRow(Struct, frozen=True):
    started_at: str


@read_model(SessionRow)
def sessions(rows: Rows[SessionRow], event: SignedIn | SessionsEnded) -> None:
    match event:
        case SignedIn():
            rows.put(SessionRow(event.header.time), event.session_id)
        case SessionsEnded():
            for session_id in event.session_ids:
                rows.delete(session_id)


def is_signed_in(reader: Reader, account_id: str, session_id: str) -> bool:
    return reader.still_has(sessions, Account.stream(account_id), session_id)
