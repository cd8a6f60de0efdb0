from msgspec import Struct

from attestary.domain.billing.wallet import (
    BalanceChanged,
    CreditsGranted,
    CreditsReserved,
    ReservationEnded,
    Wallet,
)
from attestary.domain.log.read_model import Reader, Rows, read_model


class Balance(Struct, frozen=True):
    balance: int


class LedgerEntry(Struct, frozen=True):
    id: int
    delta: int
    reason: str
    at: str


class OpenReservation(Struct, frozen=True):
    id: str
    payer_id: str


@read_model(OpenReservation)
def reservations(rows: Rows[OpenReservation], event: CreditsReserved | ReservationEnded) -> None:
    if isinstance(event, CreditsReserved):
        rows.put(OpenReservation(event.reservation_id, event.header.trail), event.reservation_id)
    else:
        rows.delete(event.reservation_id)


@read_model(Balance)
def balances(rows: Rows[Balance], event: BalanceChanged) -> None:
    rows.put(Balance(event.balance))


@read_model(LedgerEntry, ("stream", "at"))
def ledger(rows: Rows[LedgerEntry], event: BalanceChanged) -> None:
    header = event.header
    delta = event.amount if isinstance(event, CreditsGranted) else -event.amount
    rows.put(LedgerEntry(id=header.version, delta=delta, reason=event.reason, at=header.time), str(header.version))


def balance_of(reader: Reader, account_id: str) -> Balance:
    return reader.get(balances, Wallet.stream(account_id)) or Balance(0)


def ledger_page(reader: Reader, account_id: str, before: str, limit: int) -> list[LedgerEntry]:
    return reader.find(ledger, {"stream": Wallet.stream(account_id), "at <": before}, "at DESC", limit)


def open_reservations(reader: Reader) -> list[OpenReservation]:
    return reader.find(reservations, {})
