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


class Wallet(Aggregate):
    KIND = "wallet"

    balance: int = 0

    def grant(self, amount: int, reason: str) -> None:
        if self.balance + amount > MOST_CREDITS:
            raise Invalid("too_many_credits", f"A balance cannot pass {MOST_CREDITS}.")
        if amount:
            self.record(CreditsGranted(amount, reason, self.balance + amount))

    def spend(self, amount: int, reason: str) -> None:
        require_credits(self.balance, amount)
        if amount:
            self.record(CreditsSpent(amount, reason, self.balance - amount))


def require_credits(balance: int, price: int) -> None:
    if price > balance:
        raise OutOfCredits("insufficient_credits", f"Not enough credits: this takes {price}, and {balance} remain.")
