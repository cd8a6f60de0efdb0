from dataclasses import field

from attestary.domain.errors import Conflict, NotFound
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

MOST_WEBHOOKS = 10


class WebhookAdded(Event):
    """Its secret is the signing key, sealed. A URL can itself be a credential, so the sentence has only the host."""

    TOPIC = "webhook.added"
    TEXT = "Added a webhook to {host}"
    PRIVATE = NEVER_SHARED = True
    webhook_id: str
    url: str
    host: str
    added_by: str

    def apply(self, webhooks: "Webhooks") -> None:
        webhooks.hosts[self.webhook_id] = self.host


class WebhookRemoved(Event):
    TOPIC = "webhook.removed"
    TEXT = "Removed the webhook to {host}"
    webhook_id: str
    host: str

    def apply(self, webhooks: "Webhooks") -> None:
        del webhooks.hosts[self.webhook_id]


class ResendAsked(Event):
    TOPIC = "webhook.resend_asked"
    TEXT = "Asked for events to be sent to {host} again"
    webhook_id: str
    host: str
    positions: list[int]


class Webhooks(Aggregate):
    """The live webhooks of one workspace."""

    KIND = "webhooks"

    hosts: dict[str, str] = field(default_factory=dict)

    def add(self, webhook_id: str, *, url: str, host: str, added_by: str, sealed_secret: str) -> None:
        if len(self.hosts) >= MOST_WEBHOOKS:
            raise Conflict("too_many_webhooks", f"A workspace has at most {MOST_WEBHOOKS} webhooks. Delete one first.")
        self.record(WebhookAdded(webhook_id=webhook_id, url=url, host=host, added_by=added_by), sealed_secret)

    def remove(self, webhook_id: str) -> None:
        self.record(WebhookRemoved(webhook_id, self._host_of(webhook_id)))

    def ask_resend(self, webhook_id: str, positions: list[int]) -> None:
        self.record(ResendAsked(webhook_id, self._host_of(webhook_id), positions))

    def _host_of(self, webhook_id: str) -> str:
        if webhook_id not in self.hosts:
            raise no_webhook()
        return self.hosts[webhook_id]


def no_webhook() -> NotFound:
    return NotFound("webhook_not_found", "This workspace has no such webhook.")
