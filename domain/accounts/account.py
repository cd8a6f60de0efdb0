from dataclasses import field
from datetime import timedelta
from typing import Literal

from msgspec import Struct

from attestary.domain.accounts.credentials import checked_email
from attestary.domain.errors import Conflict, Forbidden, Unauthenticated
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.texts import one_line
from attestary.domain.times import shifted

Status = Literal["pending", "active", "banned"]
Theme = Literal["light", "dark"]
Ending = Literal["on request", "expired", "new password", "banned"]

SESSION_LIFE = timedelta(days=30)
RESET_LIFE = timedelta(hours=1)
VERIFICATION_LIFE = timedelta(days=1)
MOST_SESSIONS = 100


class Session(Struct):
    expires_at: str
    generation: int = 0  # Counts refreshes. Only the refresh token of the newest generation is good.


class Registered(Event):
    """Its secret is the password hash."""

    TOPIC = "account.registered"
    TEXT = "Registered as {name} ({email})"
    email: str
    name: str
    status: Status
    is_doubted: bool = False  # Whoever signed up may have given someone else's address.

    def apply(self, account: "Account") -> None:
        account.status, account.is_doubted = self.status, self.is_doubted
        account.password_hash = self.secret


class Approved(Event):
    TOPIC = "account.approved"
    TEXT = "Approved the account"

    def apply(self, account: "Account") -> None:
        account.status = "active"


class Banned(Event):
    TOPIC = "account.banned"
    TEXT = "Banned the account"
    ENDS_CREDENTIALS = True

    def apply(self, account: "Account") -> None:
        account.status = "banned"


class MadeOperator(Event):
    TOPIC = "account.made_operator"
    TEXT = "Made the account an operator"

    def apply(self, account: "Account") -> None:
        account.is_operator = True


class ThemeChosen(Event):
    TOPIC = "account.theme_chosen"
    TEXT = "Chose the {theme} theme"
    theme: Theme

    def apply(self, account: "Account") -> None:
        account.theme = self.theme


class PasswordChanged(Event):
    """Its secret is the password hash."""

    TOPIC = "account.password_changed"
    TEXT = "Changed the password"

    def apply(self, account: "Account") -> None:
        account.password_hash = self.secret
        account.reset = None


class ResetRequested(Event):
    TOPIC = "account.reset_requested"
    TEXT = "Asked to reset the password"
    reset_id: str
    expires_at: str

    def apply(self, account: "Account") -> None:
        account.reset = self.reset_id


class VerificationRequested(Event):
    TOPIC = "account.verification_requested"
    TEXT = "Asked for a link that verifies the address"
    expires_at: str


class AddressVerified(Event):
    TOPIC = "account.address_verified"
    TEXT = "Verified the address"

    def apply(self, account: "Account") -> None:
        account.is_verified, account.is_doubted = True, False


class SignedIn(Event):
    TOPIC = "account.signed_in"
    TEXT = "Signed in"
    session_id: str
    expires_at: str

    def apply(self, account: "Account") -> None:
        account.sessions[self.session_id] = Session(self.expires_at)


class SessionRefreshed(Event):
    TOPIC = "account.session_refreshed"
    TEXT = "Renewed a session"
    session_id: str
    expires_at: str

    def apply(self, account: "Account") -> None:
        generation = account.sessions.pop(self.session_id).generation + 1
        account.sessions[self.session_id] = Session(self.expires_at, generation)


class SessionsEnded(Event):
    TOPIC = "account.sessions_ended"
    TEXT = "Signed out ({cause})"
    ENDS_CREDENTIALS = True
    session_ids: list[str]
    cause: Ending

    def apply(self, account: "Account") -> None:
        for session_id in self.session_ids:
            del account.sessions[session_id]


class Account(Aggregate):
    """A person's standing, password and sessions, which change together: a ban or a new password ends sessions."""

    KIND = "account"

    status: Status | None = None
    is_operator: bool = False
    is_verified: bool = False
    is_doubted: bool = False
    theme: Theme | None = None
    password_hash: str | None = None
    reset: str | None = None
    sessions: dict[str, Session] = field(default_factory=dict)  # The least recently renewed comes first.

    def register(
        self, email: str, name: str, password_hash: str | None, status: Status, is_doubted: bool = False
    ) -> None:
        self.record(Registered(checked_email(email), one_line(name, "The name"), status, is_doubted), password_hash)

    def request_verification(self, now: str) -> None:
        self._require_unverified()
        self.record(VerificationRequested(shifted(now, VERIFICATION_LIFE)))

    def follow_verification_link(self) -> None:
        self._require_unverified()
        self.verify_address()

    def verify_address(self) -> None:
        if not self.is_verified:
            self.record(AddressVerified())

    def approve(self) -> None:
        if self.status != "active":
            self.record(Approved())

    def ban(self) -> None:
        if self.status != "banned":
            self.record(Banned())
            self._end(list(self.sessions), "banned")

    def make_operator(self) -> None:
        if not self.is_operator:
            self.record(MadeOperator())

    def choose_theme(self, theme: Theme) -> None:
        if theme != self.theme:
            self.record(ThemeChosen(theme))

    def sign_in(self, session_id: str, proved_hash: str | None, now: str) -> Session:
        """`proved_hash` is what the password was checked against, which takes too long to do under the lock."""
        if proved_hash != self.password_hash:
            raise wrong_credentials()
        require_active(self.status)
        surplus = list(self.sessions)[: 1 - MOST_SESSIONS]
        self._end([key for key, one in self.sessions.items() if one.expires_at <= now or key in surplus], "expired")
        self.record(SignedIn(session_id, shifted(now, SESSION_LIFE)))
        return self.sessions[session_id]

    def refresh(self, session_id: str, generation: int, now: str) -> Session:
        session = self.sessions.get(session_id)
        if session is None or session.generation != generation:
            raise Unauthenticated("invalid_token", "This refresh token was already used, or its session has ended.")
        self.record(SessionRefreshed(session_id, shifted(now, SESSION_LIFE)))
        return self.sessions[session_id]

    def sign_out(self, session_ids: set[str]) -> None:
        self._end(sorted(session_ids & self.sessions.keys()), "on request")

    def set_password(self, password_hash: str, keep_session: str = "") -> None:
        self.record(PasswordChanged(), password_hash)
        self._end([key for key in self.sessions if key != keep_session], "new password")

    def request_reset(self, reset_id: str, now: str) -> None:
        if self.status == "active":
            self.record(ResetRequested(reset_id, shifted(now, RESET_LIFE)))

    def reset_password(self, reset_id: str, password_hash: str) -> None:
        if reset_id != self.reset:
            raise Unauthenticated("invalid_token", "This reset code was already used, or a newer one was sent.")
        self.set_password(password_hash)
        self.verify_address()

    def _require_unverified(self) -> None:
        if self.is_verified:
            raise Conflict("already_verified", "This address is verified already.")

    def _end(self, session_ids: list[str], cause: Ending) -> None:
        if session_ids:
            self.record(SessionsEnded(session_ids, cause))


def wrong_credentials() -> Unauthenticated:
    return Unauthenticated("invalid_credentials", "The email address or the password is wrong.")


def require_active(status: Status | None) -> None:
    if status == "pending":
        raise Forbidden("account_pending", "This account is waiting for an operator's approval.")
    if status != "active":
        raise Forbidden("account_suspended", "This account is suspended.")
