from attestary.api.accounts import case_auth, document_auth, keys, passwords, second_factor, theme, verification
from attestary.api.area import Area
from attestary.api.services import Services
from attestary.commands.accounts.passwords import mail_reset_link
from attestary.commands.accounts.verification import mail_verification_link
from attestary.commands.ports.followers import Follower
from attestary.domain.accounts.account import ResetRequested, VerificationRequested
from attestary.projections.accounts.accounts import accounts
from attestary.projections.accounts.api_keys import api_keys
from attestary.projections.accounts.second_factors import second_factors
from attestary.projections.accounts.sessions import sessions


def _followers(services: Services) -> list[Follower]:
    site, tokens, mailer = services.settings.console_site(), services.tokens, services.mailer

    def send_reset(event: ResetRequested) -> None:
        mail_reset_link(services.store.reader, event, page=f"{site}/#/reset", tokens=tokens, mailer=mailer)

    def send_verification(event: VerificationRequested) -> None:
        mail_verification_link(services.store.reader, event, page=f"{site}/#/verify", tokens=tokens, mailer=mailer)

    return [
        Follower("reset_mail", ResetRequested, send_reset),
        Follower("verification_mail", VerificationRequested, send_verification),
    ]


AREA = Area(
    routes=[module.route for module in (case_auth, document_auth, passwords, verification, second_factor, keys, theme)],
    read_models=[accounts, sessions, second_factors, api_keys],
    followers=_followers,
)
