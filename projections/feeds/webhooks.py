from typing import Literal, NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.feeds.feed import feed_trail
from attestary.domain.feeds.outbox import Attempt, DeliveriesTried, Outbox, OutboxEvent, Progress
from attestary.domain.feeds.webhooks import WebhookAdded, WebhookRemoved, Webhooks, no_webhook
from attestary.domain.log.read_model import Reader, Rows, Where, read_model
from attestary.projections.accounts.accounts import is_active
from attestary.projections.workspaces.members import member, membership
from attestary.projections.workspaces.workspaces import workspace_by_id

LOGGED_ATTEMPTS = 1000

State = Literal["active", "failing", "gone", "suspended"]


class WebhookRow(Struct, frozen=True):
    id: str
    workspace_id: str
    url: str
    sealed_secret: str
    added_by: str
    added_at: str


class AttemptRow(Struct, frozen=True):
    number: int
    attempt: Attempt


class Standing(NamedTuple):
    webhook: WebhookRow
    progress: Progress
    state: State


@read_model(WebhookRow)
def webhooks(rows: Rows[WebhookRow], event: WebhookAdded | WebhookRemoved) -> None:
    if isinstance(event, WebhookRemoved):
        rows.delete(event.webhook_id)
        return
    row = WebhookRow(
        id=event.webhook_id,
        workspace_id=event.header.trail,
        url=event.url,
        sealed_secret=event.secret or "",
        added_by=event.added_by,
        added_at=event.header.time,
    )
    rows.put(row, row.id)


@read_model(Progress)
def webhook_progress(rows: Rows[Progress], event: OutboxEvent) -> None:
    rows.put(event.progress)


@read_model(AttemptRow, ("stream", "number"))
def webhook_attempts(rows: Rows[AttemptRow], event: DeliveriesTried) -> None:
    for number, attempt in enumerate(event.attempts, event.earlier + 1):
        rows.put(AttemptRow(number, attempt), str(number))
        rows.delete(str(number - LOGGED_ATTEMPTS))


def all_webhooks(reader: Reader) -> list[WebhookRow]:
    return reader.find(webhooks, {})


def progress_of(reader: Reader, webhook: WebhookRow) -> Progress:
    return reader.get(webhook_progress, _outbox(webhook)) or Progress(is_gone=True)


def may_receive(reader: Reader, webhook: WebhookRow) -> bool:
    """A webhook has the rights of whoever added it, so it is of no use to an admin who has left."""
    adder = member(reader, webhook.workspace_id, webhook.added_by)
    workspace = workspace_by_id(reader, webhook.workspace_id)
    if not (adder and workspace and is_active(reader, adder.account_id)):
        return False
    is_there = reader.get(webhooks, Webhooks.stream(workspace.id), webhook.id) is not None
    return is_there and (adder.role == "owner" or (adder.role == "admin" and not workspace.is_deleted))


def webhooks_of(reader: Reader, caller: Caller, workspace_id: str) -> list[Standing]:
    membership(reader, workspace_id, caller.account_id, "admin")
    found = reader.find(webhooks, {"stream": Webhooks.stream(workspace_id)})
    return [_standing(reader, row) for row in sorted(found, key=lambda row: row.added_at)]


def attempts_of(
    reader: Reader, caller: Caller, workspace_id: str, webhook_id: str, *, before: int, limit: int
) -> list[AttemptRow]:
    membership(reader, workspace_id, caller.account_id, "admin")
    if (webhook := reader.get(webhooks, Webhooks.stream(workspace_id), webhook_id)) is None:
        raise no_webhook()
    where: Where = {"stream": _outbox(webhook), "number <": before}
    return reader.find(webhook_attempts, where, "number DESC", limit)


def _standing(reader: Reader, webhook: WebhookRow) -> Standing:
    progress = progress_of(reader, webhook)
    if not may_receive(reader, webhook):
        return Standing(webhook, progress, "suspended")
    if progress.is_gone:
        return Standing(webhook, progress, "gone")
    return Standing(webhook, progress, "failing" if progress.failures else "active")


def _outbox(webhook: WebhookRow) -> str:
    return Outbox.stream(feed_trail(webhook.workspace_id), webhook.id)
