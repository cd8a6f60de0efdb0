"""What only the command line does to an account."""

from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account
from attestary.domain.accounts.second_factor import SecondFactor
from attestary.domain.billing.wallet import Wallet


def approve(work: Work, account_id: str) -> None:
    work.load(Account, account_id).approve()


def ban(work: Work, account_id: str) -> None:
    work.load(Account, account_id).ban()


def make_operator(work: Work, account_id: str) -> None:
    account = work.load(Account, account_id)
    account.approve()
    account.make_operator()


def set_password(work: Work, account_id: str, password_hash: str) -> None:
    work.load(Account, account_id).set_password(password_hash)


def verify_address(work: Work, account_id: str) -> None:
    work.load(Account, account_id).verify_address()


def remove_second_factor(work: Work, account_id: str) -> None:
    work.load(SecondFactor, account_id).disable()


def adjust_credits(work: Work, account_id: str, amount: int) -> int:
    wallet = work.load(Wallet, account_id)
    if amount < 0:
        wallet.spend(-amount, "operator")
    else:
        wallet.grant(amount, "operator")
    return wallet.balance
