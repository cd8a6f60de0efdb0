"""The one place that builds the shared parts and wires them together."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import version
from typing import Any, Self, TypeVar, cast

from attestary.api.area import Area
from attestary.domain.files.stored_file import SealedFile
from attestary.infra.ai.models import ConfiguredModels
from attestary.infra.conversion.converter import ProcessConverter
from attestary.infra.crossref.client import DEFAULT_URL, Crossref
from attestary.infra.csl.pandoc import PandocFormatter
from attestary.infra.files.opening import open_blobs
from attestary.infra.files.vault import Vault
from attestary.infra.mail import SmtpMailer
from attestary.infra.settings import Settings
from attestary.infra.store.deliveries import Deliveries
from attestary.infra.store.keyring import Keyring
from attestary.infra.store.replies import KeptReplies
from attestary.infra.store.scratch import StoredScratch
from attestary.infra.store.signals import Signals
from attestary.infra.store.signing import SigningKeys
from attestary.infra.store.store import Store, open_database
from attestary.infra.tokens import Tokens
from attestary.projections.files.files import sealed_file

VERSION = version("attestary")

T = TypeVar("T")


class Services:
    def __init__(self, settings: Settings, areas: Sequence[Area]) -> None:
        self.settings = settings
        self.areas = areas
        self.undo_rights = {kind: right for area in areas for kind, right in area.undo_rights.items()}
        self._parts: dict[Callable[[Services], Any], Any] = {}
        self._building = threading.RLock()
        database = open_database(settings)
        try:
            self.keyring = Keyring(database, settings.store_secret())
            self.tokens = Tokens(self.keyring["tokens"])
            self.signing = SigningKeys(database, self.keyring)
            self.scratch = StoredScratch(database)
            self.replies = KeptReplies(database, self.keyring)
            self.files = Vault(open_blobs(settings), self.keyring["files"], self._find_file)
            self.catalog = Crossref(settings.crossref_url or DEFAULT_URL, settings.contact_email, self.scratch)
            self.formatter = PandocFormatter()
            self.converter = ProcessConverter()
            self.models = ConfiguredModels(settings)
            sender = settings.mail_from or settings.contact_email or "attestary@localhost"
            self.mailer = SmtpMailer(settings.smtp_url, sender) if settings.smtp_url else None
            followers = [build(self) for area in areas for build in area.followers]
            read_models = [model for area in areas for model in area.read_models]
            self.store = Store(database, read_models, followers, [cache for area in areas for cache in area.caches])
            self.deliveries = Deliveries(database, followers)
            self.signals = Signals(settings.database_url, settings.data_folder(), self.keyring)
            for area in areas:
                if area.after_commit:
                    self.store.watch(partial(area.after_commit, self))
        except BaseException:
            database.close()
            raise

    def part(self, build: Callable[["Services"], T]) -> T:
        """A part that only one area needs. Each process builds it once, at its first use."""
        if build not in self._parts:
            with self._building:
                if build not in self._parts:
                    self._parts[build] = build(self)
        return cast(T, self._parts[build])

    def refill_caches(self) -> None:
        for area in self.areas:
            if area.refill_caches:
                area.refill_caches(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.store.database.close()
        self.signals.close()

    def _find_file(self, trail: str, file_id: str) -> SealedFile:
        return self.store.read(lambda reader: sealed_file(reader, trail, file_id))
