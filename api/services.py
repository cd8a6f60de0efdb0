"""The one place that builds the parts and wires them together."""

from importlib.metadata import version
from typing import Self

from attestary.api.accounts.reset_mail import reset_mail
from attestary.api.read_models import READ_MODELS
from attestary.infra.crossref.client import DEFAULT_URL, Crossref
from attestary.infra.csl.pandoc import PandocFormatter
from attestary.infra.mail import SmtpMailer
from attestary.infra.settings import Settings
from attestary.infra.store.deliveries import Deliveries
from attestary.infra.store.keyring import Keyring
from attestary.infra.store.replies import KeptReplies
from attestary.infra.store.scratch import StoredScratch
from attestary.infra.store.store import Store, open_database
from attestary.infra.tokens import Tokens

VERSION = version("attestary")


class Services:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        database = open_database(settings.database_url, settings.data_folder())
        try:
            self.keyring = Keyring(database, settings.store_secret())
            self.tokens = Tokens(self.keyring["tokens"])
            self.scratch = StoredScratch(database)
            self.replies = KeptReplies(database, self.keyring)
            self.catalog = Crossref(settings.crossref_url or DEFAULT_URL, settings.contact_email, self.scratch)
            self.formatter = PandocFormatter()
            sender = settings.mail_from or settings.contact_email or "attestary@localhost"
            self.mailer = SmtpMailer(settings.smtp_url, sender) if settings.smtp_url else None
            followers = [reset_mail(self)]
            self.store = Store(database, READ_MODELS, followers)
            self.deliveries = Deliveries(database, followers)
        except BaseException:
            database.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.store.database.close()
