from dataclasses import field

from attestary.domain.errors import Invalid, OutOfCredits
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

MOST_CREDITS = 10**12


class BalanceChanged(Event):
    """`reason` is one of our own words: the wallet holds no personal text, so that it can outlive its owner."""

    KEPT = "Charges and grants of credits are not undone."
    amount: int
    reason: str
    balance: int

    def apply(self, wallet: "Wallet") -> None:
        wallet.balance = self.balance


class CreditsGranted(BalanceChanged):
    TOPIC = "wallet.granted"
    TEXT = "Received {amount:credit} ({reason}), making {balance}"


class CreditsSpent(BalanceChanged):
    TOPIC = "wallet.spent"
    TEXT = "Spent {amount:credit} ({reason}), leaving {balance}"


class CreditsRevoked(BalanceChanged):
    TOPIC = "wallet.revoked"
    TEXT = "Gave back {amount:credit} ({reason}), leaving {balance}"


class CreditsReserved(Event):
    TOPIC = "wallet.reserved"
    TEXT = "Reserved {amount:credit} ({reason})"
    KEPT = ""
    reservation_id: str
    amount: int
    reason: str

    def apply(self, wallet: "Wallet") -> None:
        wallet.reserved[self.reservation_id] = self.amount


class ReservationEnded(Event):
    TOPIC = "wallet.reservation_ended"
    TEXT = "Ended the reservation of {amount:credit}"
    KEPT = ""
    reservation_id: str
    amount: int

    def apply(self, wallet: "Wallet") -> None:
        del wallet.reserved[self.reservation_id]


class Wallet(Aggregate):
    """Reserved credits are still in the balance, but nothing else can spend them."""

    KIND = "wallet"
    OUTLIVES_ERASURE = True

    balance: int = 0
    reserved: dict[str, int] = field(default_factory=dict)

    @property
    def available(self) -> int:
        return self.balance - sum(self.reserved.values())

    def grant(self, amount: int, reason: str) -> None:
        if self.balance + amount > MOST_CREDITS:
            raise Invalid("too_many_credits", f"A balance cannot pass {MOST_CREDITS}.")
        if amount:
            self.record(CreditsGranted(amount, reason, self.balance + amount))

    def spend(self, amount: int, reason: str) -> None:
        if amount:
            require_credits(self.available, amount)
            self.record(CreditsSpent(amount, reason, self.balance - amount))

    def revoke(self, amount: int, reason: str) -> None:
        """Credits that were already spent leave a debt, which later ones pay off."""
        if amount:
            self.record(CreditsRevoked(amount, reason, self.balance - amount))

    def reserve(self, reservation_id: str, amount: int, reason: str) -> None:
        if amount:
            require_credits(self.available, amount)
            self.record(CreditsReserved(reservation_id, amount, reason))

    def release(self, reservation_id: str) -> None:
        if reservation_id in self.reserved:
            self.record(ReservationEnded(reservation_id, self.reserved[reservation_id]))


def require_credits(balance: int, price: int) -> None:
    if price > max(balance, 0):
        raise OutOfCredits("insufficient_credits", f"Not enough credits: this takes {price}, and {balance} remain.")
