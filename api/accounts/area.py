from attestary.api.accounts import case_auth, document_auth, keys, passwords, theme
from attestary.api.accounts.reset_mail import reset_mail
from attestary.api.area import Area
from attestary.projections.accounts.accounts import accounts
from attestary.projections.accounts.api_keys import api_keys
from attestary.projections.accounts.sessions import sessions

AREA = Area(
    routes=[case_auth.route, document_auth.route, passwords.route, keys.route, theme.route],
    read_models=[accounts, sessions, api_keys],
    followers=[reset_mail],
)
