from msgspec import Struct

from attestary.domain.accounts.account import (
    Account,
    AddressVerified,
    Approved,
    Banned,
    MadeOperator,
    PasswordChanged,
    Registered,
    Status,
    Theme,
    ThemeChosen,
)
from attestary.domain.accounts.caller import Caller
from attestary.domain.accounts.credentials import folded_email, is_email
from attestary.domain.errors import Conflict, Invalid, NotFound
from attestary.domain.log.read_model import Reader, Rows, read_model


class AccountRow(Struct, frozen=True):
    id: str
    email: str
    name: str
    status: Status
    password_hash: str | None
    is_operator: bool = False
    theme: Theme | None = None
    is_verified: bool = False


# The database's unique index, in the transaction of the event, is what keeps an address to one account.
# A stream named after the address would do so too, but its name would outlive erasure.
@read_model(AccountRow, unique=[("email",)])
def accounts(
    rows: Rows[AccountRow],
    event: Registered | Approved | Banned | MadeOperator | PasswordChanged | ThemeChosen | AddressVerified,
) -> None:
    match event:
        case Registered():
            rows.put(
                AccountRow(
                    id=event.header.trail,
                    email=event.email,
                    name=event.name,
                    status=event.status,
                    password_hash=event.secret,
                )
            )
        case Approved():
            rows.update(status="active")
        case Banned():
            rows.update(status="banned")
        case AddressVerified():
            rows.update(is_verified=True)
        case MadeOperator():
            rows.update(is_operator=True)
        case ThemeChosen():
            rows.update(theme=event.theme)
        case PasswordChanged():
            rows.update(password_hash=event.secret)


def account_by_id(reader: Reader, account_id: str) -> AccountRow | None:
    return reader.get(accounts, Account.stream(account_id))


def account_by_email(reader: Reader, email: str) -> AccountRow | None:
    folded = folded_email(email)
    return next(iter(reader.find(accounts, {"email": folded})), None) if is_email(folded) else None


def known(account: AccountRow | None) -> AccountRow:
    if account is None:
        raise NotFound("account_not_found", "There is no such account.")
    return account


def named_account(reader: Reader, account_id: str | None, email: str | None, *, verified_only: bool) -> AccountRow:
    """Whom a caller wants to let in. With `verified_only`, an address names only an account that has proved it."""
    if not (account_id or email):
        raise Invalid("invalid_request", "Name the person by `userId` or by `email`.")
    account = known(account_by_id(reader, account_id) if account_id else account_by_email(reader, email or ""))
    if verified_only and not (account_id or account.is_verified):
        raise Conflict("address_unverified", "Whoever registered this address has not proved it. Send an invite.")
    return account


def name_of(reader: Reader, account_id: str) -> str:
    account = account_by_id(reader, account_id)
    return account.name if account else "an erased account"


def is_operator(reader: Reader, account_id: str) -> bool:
    account = account_by_id(reader, account_id)
    return account is not None and account.is_operator


def is_signed_in_operator(reader: Reader, caller: Caller) -> bool:
    """An operator's key or agent has no operator's rights."""
    return caller.kind == "user" and is_operator(reader, caller.account_id)


def is_active(reader: Reader, account_id: str) -> bool:
    account = account_by_id(reader, account_id)
    return account is not None and account.status == "active"


def all_accounts(reader: Reader) -> list[AccountRow]:
    return reader.find(accounts, {}, "email")
