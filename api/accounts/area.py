from attestary.api.accounts import case_auth, document_auth, keys, passwords, theme
from attestary.api.area import Area
from attestary.api.services import Services
from attestary.commands.accounts.passwords import mail_reset_code
from attestary.commands.ports.followers import Follower
from attestary.domain.accounts.account import ResetRequested
from attestary.projections.accounts.accounts import accounts
from attestary.projections.accounts.api_keys import api_keys
from attestary.projections.accounts.sessions import sessions


def _followers(services: Services) -> list[Follower]:
    def send(event: ResetRequested) -> None:
        mail_reset_code(services.store.reader, event, tokens=services.tokens, mailer=services.mailer)

    return [Follower("reset_mail", ResetRequested, send)]


AREA = Area(
    routes=[case_auth.route, document_auth.route, passwords.route, keys.route, theme.route],
    read_models=[accounts, sessions, api_keys],
    followers=_followers,
)
