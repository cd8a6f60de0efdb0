"""Sends each webhook its feed, in order and at least once. Each has a lane of its own, so none waits for another."""

import random
import time
from functools import cache, partial

import msgspec

from attestary.commands.feeds.placing import catch_up
from attestary.commands.ports.store import Store
from attestary.commands.ports.webhooks import Lanes, Send, WebhookSender
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM, person
from attestary.domain.feeds.feed import feed_trail
from attestary.domain.feeds.outbox import Attempt, Outbox
from attestary.domain.log.read_model import Reader
from attestary.domain.times import milliseconds_since, now_text
from attestary.projections.feeds.feed import feed_events
from attestary.projections.feeds.positions import feed_length
from attestary.projections.feeds.webhooks import WebhookRow, all_webhooks, may_receive, progress_of

# A turn's attempts are recorded together, so they are also what a killed worker's successor sends again.
EVENTS_IN_A_TURN = 200
TURN_SECONDS = 3


def start_due_turns(store: Store, *, sender: WebhookSender, lanes: Lanes) -> None:
    length_of = cache(partial(catch_up, store))
    for webhook in all_webhooks(store.reader):
        progress = progress_of(store.reader, webhook)
        if progress.is_waiting(now_text()) and not progress.resends:
            continue
        has_news = progress.resends or length_of(webhook.workspace_id) > progress.position
        if has_news and may_receive(store.reader, webhook):
            lanes.start(webhook.id, partial(take_turn, store, webhook, sender=sender))


def take_turn(store: Store, webhook: WebhookRow, *, sender: WebhookSender) -> None:
    with store.leases.hold(f"webhook:{webhook.id}") as is_ours:
        if not is_ours:
            return
        progress = progress_of(store.reader, webhook)
        length = feed_length(store.reader, webhook.workspace_id)
        positions = progress.due(now_text(), feed_length=length, most=EVENTS_IN_A_TURN)
        with sender.sending_to(webhook.url, webhook.sealed_secret) as send:
            attempts, retry_after = _send_until_one_fails(store.reader, webhook, positions, send)
        if attempts:
            store.change(SYSTEM, partial(_note, webhook, attempts, retry_after, random.uniform(1, 1.5)))


def _send_until_one_fails(
    reader: Reader, webhook: WebhookRow, positions: list[int], send: Send
) -> tuple[list[Attempt], float]:
    """Also gives the seconds that the receiver asked us to wait."""
    attempts: list[Attempt] = []
    deadline = time.monotonic() + TURN_SECONDS
    for position in positions:
        if time.monotonic() > deadline or not may_receive(reader, webhook):
            break
        # Read only now, so that nothing goes out that was erased or deleted while earlier ones were sent.
        [event] = feed_events(reader, person(webhook.added_by), webhook.workspace_id, after=position - 1, limit=1)
        sent_at, started = now_text(), time.perf_counter()
        answer = send(f"{event.change}_{position}", msgspec.json.encode(event))
        attempts.append(
            Attempt(
                position=position,
                time=sent_at,
                status=answer.status,
                error=answer.error,
                milliseconds=milliseconds_since(started),
            )
        )
        if not attempts[-1].is_delivered:
            return attempts, answer.retry_after
    return attempts, 0


def _note(webhook: WebhookRow, attempts: list[Attempt], retry_after: float, jitter: float, work: Work) -> None:
    outbox = work.load(Outbox, feed_trail(webhook.workspace_id), webhook.id)
    outbox.note(attempts, retry_after=retry_after, jitter=jitter)
