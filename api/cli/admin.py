"""The operator's commands. They go through the log like any other, with the actor `system`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from getpass import getpass
from typing import TypeVar

from attestary.api.cli.store_options import add_data_option, open_existing
from attestary.api.services import Services
from attestary.commands.accounts import administration
from attestary.commands.accounts.registration import register
from attestary.commands.ports.work import Work
from attestary.commands.trails.erasure import erase_address
from attestary.commands.trails.signing import rotate_key
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Invalid, NotFound
from attestary.domain.ids import new_id
from attestary.infra.passwords import hash_password
from attestary.projections.accounts.accounts import account_by_email, all_accounts

T = TypeVar("T")
Action = Callable[[Services, Namespace], str]


def configure(parser: ArgumentParser) -> None:
    choices = parser.add_subparsers(required=True, metavar="ACTION")

    def add(name: str, action: Action, takes_email: bool = True) -> ArgumentParser:
        subparser = choices.add_parser(name, help=action.__doc__, description=action.__doc__)
        subparser.set_defaults(action=action)
        add_data_option(subparser)
        if takes_email:
            subparser.add_argument("email")
        return subparser

    add("operator", _operator)
    add("approve", _approve)
    add("ban", _ban)
    add("password", _password)
    add("verify", _verify)
    add("remove-totp", _remove_totp)
    add("credits", _credits).add_argument("amount", type=int, metavar="N")
    add("create", _create).add_argument("--name")
    add("accounts", _accounts, takes_email=False)
    add("erase", _erase)
    add("rotate-key", _rotate_key, takes_email=False)
    add("parked", _parked, takes_email=False).add_argument("--retry", action="store_true", help="try them again")


def run(arguments: Namespace) -> int:
    with open_existing(arguments) as services:
        print(arguments.action(services, arguments))
    return 0


def _operator(services: Services, arguments: Namespace) -> str:
    """make an account an operator"""
    _on_account(services, arguments, administration.make_operator)
    return f"{arguments.email} is an operator."


def _approve(services: Services, arguments: Namespace) -> str:
    """let a pending or banned account sign in"""
    _on_account(services, arguments, administration.approve)
    return f"{arguments.email} is active."


def _ban(services: Services, arguments: Namespace) -> str:
    """end an account's sessions, and refuse its sign-ins and keys"""
    _on_account(services, arguments, administration.ban)
    return f"{arguments.email} is banned."


def _password(services: Services, arguments: Namespace) -> str:
    """set a password, from a prompt or standard input"""
    password_hash = _read_password_hash()
    _on_account(services, arguments, lambda work, account: administration.set_password(work, account, password_hash))
    return f"{arguments.email} has a new password, and is signed out everywhere."


def _verify(services: Services, arguments: Namespace) -> str:
    """vouch that an account's address is its holder's own"""
    _on_account(services, arguments, administration.verify_address)
    return f"{arguments.email} is verified."


def _remove_totp(services: Services, arguments: Namespace) -> str:
    """turn off the second factor of someone who has lost it"""
    _on_account(services, arguments, administration.remove_second_factor)
    return f"{arguments.email} signs in with a password alone."


def _credits(services: Services, arguments: Namespace) -> str:
    """add N credits, or take them away if N is negative"""
    amount = arguments.amount
    balance = _on_account(
        services, arguments, lambda work, account: administration.adjust_credits(work, account, amount)
    )
    return f"{arguments.email} has {balance} credits."


def _create(services: Services, arguments: Namespace) -> str:
    """make an active account, also when registration is closed"""
    email = arguments.email
    create = partial(
        register,
        account_id=new_id(),
        email=email,
        name=arguments.name or email.partition("@")[0],
        password_hash=_read_password_hash(),
        status="active",
        credits=services.settings.signup_credits,
    )
    services.store.change(SYSTEM, create)
    return f"{email} is active."


def _accounts(services: Services, _: Namespace) -> str:
    """list the accounts"""
    rows = all_accounts(services.store.reader)
    lines = [f"{row.id}\t{row.email}\t{row.status}" + ("\toperator" if row.is_operator else "") for row in rows]
    return "\n".join(lines) or "There are no accounts."


def _erase(services: Services, arguments: Namespace) -> str:
    """destroy for ever the account, the subscription and the messages of an address"""
    return f"Erased {erase_address(services.store, arguments.email, scrubber=services.scrubber).streams} streams."


def _rotate_key(services: Services, _: Namespace) -> str:
    """replace the signing key; what the old one signed stays verifiable"""
    return f"The new key is {services.store.change(SYSTEM, partial(rotate_key, signing=services.signing))}"


def _parked(services: Services, arguments: Namespace) -> str:
    """list the events that a follower gave up on"""
    if arguments.retry:
        return f"{services.deliveries.retry_parked()} will be tried again."
    return "\n".join("\t".join(map(str, parked)) for parked in services.deliveries.parked()) or "Nothing is parked."


def _on_account(services: Services, arguments: Namespace, command: Callable[[Work, str], T]) -> T:
    account = account_by_email(services.store.reader, arguments.email)
    if account is None:
        raise NotFound("account_not_found", f"No account has the address {arguments.email}.")
    return services.store.change(SYSTEM, lambda work: command(work, account.id))


def _read_password_hash() -> str:
    if not sys.stdin.isatty():
        return hash_password(sys.stdin.readline().rstrip("\r\n"))
    password = getpass("New password: ")
    if password != getpass("Again: "):
        raise Invalid("invalid_password", "The two passwords differ.")
    return hash_password(password)
