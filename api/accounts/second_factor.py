from msgspec import Struct

from attestary.api.accounts.signing_in import PASSWORD_CHECKS
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import signed_in
from attestary.api.http.replies import Ok
from attestary.commands.accounts import second_factor as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.second_factors import second_factor_of

route = Routes(DOCUMENTS, "Accounts")


class OwnPassword(Struct):
    password: str


class FirstCode(Struct):
    code: str


class BothFactors(OwnPassword):
    """`code` is the authenticator's, or a recovery code."""

    code: str


class SecondFactorStatus(Struct, rename="camel"):
    enabled: bool
    recovery_codes_left: int


class NewAuthenticator(Struct):
    secret: str
    uri: str


class RecoveryCodes(Struct, rename="camel"):
    recovery_codes: list[str]


@route("GET /auth/totp", allow=signed_in, is_lookup=True)
def get_second_factor(reader: Reader, caller: Caller) -> SecondFactorStatus:
    """Tells whether signing in needs a code."""
    row = second_factor_of(reader, caller.account_id)
    return SecondFactorStatus(enabled=row is not None, recovery_codes_left=row.recovery_codes_left if row else 0)


@route("POST /auth/totp", allow=signed_in, status=201, limit=PASSWORD_CHECKS)
def set_up_second_factor(call: Call, body: OwnPassword) -> NewAuthenticator:
    """Gives a key for an authenticator app. Nothing changes until you confirm it."""
    can_mail = call.services.mailer is not None
    return call.run(
        lambda context: commands.offer_authenticator(context, body.password, checks=_checks(call), can_mail=can_mail),
        reply=lambda key: NewAuthenticator(secret=key.secret, uri=key.uri),
    )


@route("POST /auth/totp/confirm", allow=signed_in, limit=PASSWORD_CHECKS)
def confirm_second_factor(call: Call, work: Work, body: FirstCode) -> RecoveryCodes:
    """Turns the second factor on, and ends every other session. The recovery codes are shown only here."""
    return RecoveryCodes(commands.enable_second_factor(work, body.code, authenticators=call.services.authenticators))


@route("POST /auth/totp/recovery-codes", allow=signed_in, limit=PASSWORD_CHECKS)
def renew_recovery_codes(call: Call, body: BothFactors) -> RecoveryCodes:
    """Replaces all the recovery codes."""
    return call.run(
        lambda context: commands.renew_recovery_codes(context, body.password, body.code, checks=_checks(call)),
        reply=RecoveryCodes,
    )


@route("POST /auth/totp/disable", allow=signed_in, limit=PASSWORD_CHECKS)
def disable_second_factor(call: Call, body: BothFactors) -> Ok:
    """Turns the second factor off."""
    return call.run(
        lambda context: commands.disable_second_factor(context, body.password, body.code, checks=_checks(call)),
        reply=lambda _: Ok(),
    )


def _checks(call: Call) -> commands.Checks:
    return commands.Checks(
        remote_address=call.request.remote_addr,
        passwords=call.services.passwords,
        authenticators=call.services.authenticators,
        limits=call.limits,
    )
