from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.feeds.placing import catch_up
from attestary.commands.ports.webhooks import WebhookSender
from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.errors import Invalid
from attestary.domain.feeds.feed import feed_trail
from attestary.domain.feeds.outbox import Outbox
from attestary.domain.feeds.webhooks import Webhooks
from attestary.domain.ids import new_id
from attestary.projections.feeds.positions import feed_length
from attestary.projections.workspaces.members import membership


class AddedWebhook(NamedTuple):
    id: str
    secret: str


def add_webhook(context: Context, workspace_id: str, url: str, *, sender: WebhookSender) -> AddedWebhook:
    """It is sent what happens from now on, which begins with its own adding."""
    account_id = context.caller.account_id
    membership(context.reader, workspace_id, account_id, "admin")
    host, secret, webhook_id = sender.checked_host(url), sender.new_secret(), new_id()
    position = catch_up(context.store, workspace_id)

    def step(work: Work) -> AddedWebhook:
        _webhooks(work, workspace_id).add(
            webhook_id, url=url, host=host, added_by=account_id, sealed_secret=secret.sealed
        )
        work.load(Outbox, feed_trail(workspace_id), webhook_id).open(after=position)
        return AddedWebhook(webhook_id, secret.plain)

    return context.commit(step)


def remove_webhook(work: Work, workspace_id: str, webhook_id: str) -> None:
    _webhooks(work, workspace_id).remove(webhook_id)


def resend(work: Work, workspace_id: str, webhook_id: str, positions: list[int]) -> None:
    webhooks = _webhooks(work, workspace_id)
    if max(positions, default=0) > (length := feed_length(work, workspace_id)):
        raise Invalid("unknown_position", f"The feed ends at position {length}.")
    webhooks.ask_resend(webhook_id, positions)
    work.load(Outbox, feed_trail(workspace_id), webhook_id).resend(positions)


def _webhooks(work: Work, workspace_id: str) -> Webhooks:
    workspace_as(work, workspace_id, "admin")
    return work.load(Webhooks, workspace_id)
