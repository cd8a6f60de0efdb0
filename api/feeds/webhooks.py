from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Page
from attestary.api.http.policies import signed_in
from attestary.api.http.replies import Ok
from attestary.commands.feeds import webhooks as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.feeds.outbox import MOST_RESENDS
from attestary.domain.log.read_model import Reader
from attestary.projections.feeds.webhooks import (
    LOGGED_ATTEMPTS,
    AttemptRow,
    Standing,
    State,
    attempts_of,
    webhooks_of,
)

WEBHOOKS = "/workspaces/{id}/webhooks"
WEBHOOK = f"{WEBHOOKS}/{{webhookId}}"

route = Routes(DOCUMENTS, "Feed")


class NewWebhook(Struct):
    url: Annotated[str, Meta(max_length=2000)]


class WebhookWithSecret(Struct):
    id: str
    secret: str


class Webhook(Struct, rename="camel"):
    id: str
    url: str
    added_by: str
    added_at: str
    state: State
    position: int
    retry_at: str | None


class WebhookList(Struct):
    webhooks: list[Webhook]


class WebhookDeliveryPage(Page):
    before: Count = 2**53


class WebhookDelivery(Struct):
    number: int
    position: int
    time: str
    delivered: bool
    status: int | None
    error: str | None
    milliseconds: int


class WebhookDeliveries(Struct):
    deliveries: list[WebhookDelivery]


class WebhookResend(Struct):
    positions: Annotated[list[Annotated[int, Meta(ge=1, le=2**53)]], Meta(max_length=MOST_RESENDS)] = []


@route(f"POST {WEBHOOKS}", allow=signed_in, status=201)
def add_webhook(call: Call, workspace_id: str, body: NewWebhook) -> WebhookWithSecret:
    """Each new event of the feed is posted to the URL, signed as Standard Webhooks says. The secret is shown once."""
    return call.run(
        lambda context: commands.add_webhook(context, workspace_id, body.url, sender=call.services.webhooks),
        lambda added: WebhookWithSecret(id=added.id, secret=added.secret),
    )


@route(f"GET {WEBHOOKS}", allow=signed_in)
def list_webhooks(reader: Reader, caller: Caller, workspace_id: str) -> WebhookList:
    """A workspace's webhooks."""
    return WebhookList([_webhook_response(standing) for standing in webhooks_of(reader, caller, workspace_id)])


@route(f"DELETE {WEBHOOK}", allow=signed_in, status=204)
def delete_webhook(work: Work, workspace_id: str, webhook_id: str) -> None:
    """Deletes a webhook."""
    commands.remove_webhook(work, workspace_id, webhook_id)


@route(f"GET {WEBHOOK}/deliveries", allow=signed_in)
def list_webhook_deliveries(
    reader: Reader, caller: Caller, workspace_id: str, webhook_id: str, query: WebhookDeliveryPage
) -> WebhookDeliveries:
    """The last 1000 attempts, newest first. To go on, send the last `number` as `before`."""
    limit = query.size(usual=100, most=LOGGED_ATTEMPTS)
    rows = attempts_of(reader, caller, workspace_id, webhook_id, before=query.before, limit=limit)
    return WebhookDeliveries([_delivery_response(row) for row in rows])


@route(f"POST {WEBHOOK}/resend", allow=signed_in, status=202)
def resend_to_webhook(work: Work, workspace_id: str, webhook_id: str, body: WebhookResend) -> Ok:
    """Sends these events once more. A webhook that is failing or gone is also tried again at once."""
    commands.resend(work, workspace_id, webhook_id, body.positions)
    return Ok()


def _webhook_response(standing: Standing) -> Webhook:
    webhook, progress, state = standing
    return Webhook(
        id=webhook.id,
        url=webhook.url,
        added_by=webhook.added_by,
        added_at=webhook.added_at,
        state=state,
        position=progress.position,
        retry_at=progress.retry_at if state == "failing" else None,
    )


def _delivery_response(row: AttemptRow) -> WebhookDelivery:
    attempt = row.attempt
    return WebhookDelivery(
        number=row.number,
        position=attempt.position,
        time=attempt.time,
        delivered=attempt.is_delivered,
        status=attempt.status,
        error=attempt.error,
        milliseconds=attempt.milliseconds,
    )
