"""The one place that builds the adapters behind the ports."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version
from typing import Any, Self

from attestary.commands.accounts.authentication import require_unrevoked
from attestary.commands.agents.last_use import AgentUse
from attestary.commands.files.page_reading import ReadingPorts
from attestary.commands.library.indexing import LibraryPorts
from attestary.commands.ports.credentials import Passwords
from attestary.commands.ports.followers import Follower
from attestary.commands.ports.oauth import OAuth
from attestary.commands.ports.trails import UndoRights
from attestary.domain.files.stored_file import SealedFile
from attestary.domain.log.read_model import ReadModel
from attestary.infra import oauth, passwords
from attestary.infra.ai.models import ConfiguredModels
from attestary.infra.announcements import SignalledAnnouncements
from attestary.infra.authenticators import TotpAuthenticators
from attestary.infra.background import PeriodicTask, work_until
from attestary.infra.backup import finish_restore
from attestary.infra.body_budget import BodyBudget
from attestary.infra.bundles.writing import StoreBundles
from attestary.infra.conversion.converter import ProcessConverter
from attestary.infra.crossref.client import DEFAULT_URL, Crossref
from attestary.infra.csl.pandoc import PandocFormatter
from attestary.infra.docx.manuscript import open_manuscript
from attestary.infra.docx.negotiation.word_file import DocxWordFile
from attestary.infra.files.opening import open_blobs
from attestary.infra.files.uploads import PendingUploads
from attestary.infra.files.vault import Vault
from attestary.infra.health import HealthChecks
from attestary.infra.library.stored_index import StoredLibraryIndex
from attestary.infra.mail import SmtpMailer
from attestary.infra.metrics import PrometheusMetrics
from attestary.infra.payments.provider import StripePayments
from attestary.infra.scrubbing import StoreScrubber
from attestary.infra.settings import Settings
from attestary.infra.shared_polls import SharedPolls
from attestary.infra.store.caches import Cache
from attestary.infra.store.database import Database
from attestary.infra.store.deliveries import Deliveries
from attestary.infra.store.document_caches import StoredDocumentCaches
from attestary.infra.store.keyring import Keyring
from attestary.infra.store.page_texts import StoredPageTexts
from attestary.infra.store.replies import KeptReplies
from attestary.infra.store.scratch import StoredScratch
from attestary.infra.store.signals import Signals
from attestary.infra.store.signing import StoredSigningKeys
from attestary.infra.store.store import Store, open_database
from attestary.infra.timestamps.authority import HttpTimeAuthority
from attestary.infra.tokens import JwtTokens
from attestary.infra.webhooks.addresses import AddressGuard
from attestary.infra.webhooks.sender import HttpWebhookSender
from attestary.projections.files.files import sealed_file, sealed_files

VERSION = version("attestary")


@dataclass(frozen=True, kw_only=True)
class Wiring:
    """What one area adds to the store and the worker. Replay and erasure cover exactly the read models named here."""

    read_models: Sequence[ReadModel[Any]] = ()
    undo_rights: UndoRights = field(default_factory=dict)
    followers: Callable[["Services"], Sequence[Follower]] = lambda _: ()
    tasks: Callable[["Services"], Sequence[PeriodicTask]] = lambda _: ()
    caches: Sequence[Cache] = ()
    refill_caches: Callable[["Services"], object] = lambda _: None  # Runs after `attestary replay` and `restore`.


class Services:
    """Only `api` sees it. A use case is handed just the ports that it names."""

    def __init__(self, settings: Settings, areas: Sequence[Wiring]) -> None:
        self.settings = settings
        self.areas = areas
        self.read_models = [model for area in areas for model in area.read_models]
        self.undo_rights = {kind: right for area in areas for kind, right in area.undo_rights.items()}
        self.body_budget = BodyBudget(settings.body_memory * 2**20)
        self.polls = SharedPolls()
        self._metrics: PrometheusMetrics | None = None
        self._starting_metrics = threading.Lock()
        database = open_database(settings)
        try:
            self._connect_outside_services()
            self._open_store(database)
            finish_restore(database, self.refill_caches)
        except BaseException:
            database.close()
            raise

    @property
    def metrics(self) -> PrometheusMetrics:
        """Only a process that counts something takes a place among the host's counters."""
        with self._starting_metrics:
            self._metrics = self._metrics or PrometheusMetrics(self.settings.data_folder() / "metrics")
            return self._metrics

    def refill_caches(self) -> None:
        for area in self.areas:
            area.refill_caches(self)

    def work_until(self, stopped: threading.Event) -> None:
        if self.settings.maintenance:
            stopped.wait()
            return
        work_until(stopped, [task for area in self.areas for task in area.tasks(self)], self.deliveries)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.store.database.close()
        self.signals.close()

    def _connect_outside_services(self) -> None:
        settings = self.settings
        sender = settings.mail_from or settings.contact_email or "attestary@localhost"
        self.mailer = SmtpMailer(settings.smtp_url, sender) if settings.smtp_url else None
        self.models = ConfiguredModels(settings)
        self.payments = StripePayments(settings)
        self.time_authority = HttpTimeAuthority(settings.tsa_url) if settings.tsa_url else None
        self.passwords: Passwords = passwords
        self.oauth: OAuth = oauth
        self.open_manuscript = open_manuscript
        self.open_word_file = DocxWordFile
        self.formatter = PandocFormatter()
        self.converter = ProcessConverter(ocr_languages=settings.ocr_languages)

    def _open_store(self, database: Database) -> None:
        settings = self.settings
        self.keyring = Keyring(database, settings.store_secret())
        self.tokens = JwtTokens(self.keyring["tokens"])
        self.authenticators = TotpAuthenticators(self.keyring.derived("authenticators"))
        self.signing = StoredSigningKeys(database, self.keyring)
        self.scratch = StoredScratch(database)
        self.agent_use = AgentUse(self.scratch)
        self.catalog = Crossref(settings.crossref_url or DEFAULT_URL, settings.contact_email, self.scratch)
        self.replies = KeptReplies(database, self.keyring)
        self.webhooks = HttpWebhookSender(AddressGuard(settings.webhook_networks), self.keyring.derived("webhooks"))
        blobs = open_blobs(settings)
        self.files = Vault(blobs, self.keyring["files"], self._find_file, PendingUploads(database, self.scratch, blobs))
        self.bundles = StoreBundles(database, self.files)

        followers = [follower for area in self.areas for follower in area.followers(self)]
        caches = [cache for area in self.areas for cache in area.caches]
        self.store = Store(database, self.read_models, followers, caches, check_caller=require_unrevoked)
        self.leases = self.store.leases
        self.deliveries = Deliveries(database, followers)
        self.document_caches = StoredDocumentCaches(self.store)
        self.page_texts = StoredPageTexts(self.store, partial(sealed_files, self.store.reader), self.files.key_of)
        # A converter of its own, so that a long reading takes no turn from a user's conversion.
        self.reading = ReadingPorts(
            store=self.store,
            files=self.files,
            reader=ProcessConverter(at_once=3, ocr_languages=settings.ocr_languages),
            texts=self.page_texts,
        )
        self.library_index = StoredLibraryIndex(database, settings)
        self.library = LibraryPorts(self.reading, self.library_index)
        self.scrubber = StoreScrubber(
            store=self.store, blobs=self.files.blobs, scratch=self.scratch, deliveries=self.deliveries
        )
        self.health = HealthChecks(
            store=self.store, blobs=self.files.blobs, deliveries=self.deliveries, folder=settings.data_folder()
        )

        self.signals = Signals(settings.database_url, settings.data_folder(), self.keyring)
        self.announcements = SignalledAnnouncements(self.signals)
        self.store.watch(self.announcements.announce)

    def _find_file(self, trail: str, file_id: str) -> SealedFile:
        return sealed_file(self.store.reader, trail, file_id)
