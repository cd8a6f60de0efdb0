from datetime import datetime

from attestary.domain.feeds.feed import EventsPlaced, Feed, Run
from attestary.domain.feeds.outbox import MOST_RESENDS, MOST_TRIES, Attempt, DeliveriesQueued, Outbox, Progress
from attestary.domain.feeds.webhooks import MOST_WEBHOOKS, WebhookAdded, Webhooks
from tests.rules.scenario import NOW, given


def attempt(position, status):
    return Attempt(position=position, time=NOW, status=status, error=None, milliseconds=0)


def wait_of(outbox):
    return (datetime.fromisoformat(outbox.progress.retry_at) - datetime.fromisoformat(NOW)).total_seconds()


def test_runs_that_were_worked_out_for_a_shorter_feed_are_not_placed():
    runs = [Run("trail", start=0, count=3)]
    feed = given(Feed, EventsPlaced(0, runs))
    feed.when(Feed.place, runs, after=0).then_nothing()
    feed.when(Feed.place, runs, after=3).then(EventsPlaced(3, runs))


def test_the_wait_doubles_up_to_an_hour_and_an_event_is_given_up_after_a_day():
    outbox, waits = given(Outbox, DeliveriesQueued(Progress(position=4))).aggregate, []
    for _ in range(MOST_TRIES - 1):
        outbox.note([attempt(5, 500)])
        waits.append(wait_of(outbox))
    assert (waits[:4], waits[-1], sum(waits) > 24 * 3600) == ([1, 2, 4, 8], 3600, True)
    assert outbox.progress.due(NOW, feed_length=9, most=2) == []
    outbox.note([attempt(5, 500)])
    assert outbox.progress.due(NOW, feed_length=9, most=2) == [6, 7]


def test_a_receiver_can_ask_for_a_longer_wait():
    outbox = given(Outbox).aggregate
    outbox.note([attempt(1, 429)], retry_after=120)
    assert wait_of(outbox) == 120


def test_a_resend_is_tried_once_and_leaves_the_order_of_the_rest():
    outbox = given(Outbox, DeliveriesQueued(Progress(position=4))).aggregate
    outbox.resend([2, 6, 2])
    assert outbox.progress.due(NOW, feed_length=6, most=9) == [2, 5, 6]
    outbox.note([attempt(2, 500)])
    assert outbox.progress == Progress(position=4)


def test_resends_and_webhooks_are_limited_in_number():
    waiting = Progress(position=999, resends=tuple(range(1, MOST_RESENDS + 1)))
    given(Outbox, DeliveriesQueued(waiting)).when(Outbox.resend, [500]).then_refused("too_many_resends")
    fields = {"url": "https://a.example", "host": "a.example", "added_by": "ada"}
    full = given(Webhooks, *(WebhookAdded(str(number), **fields) for number in range(MOST_WEBHOOKS)))
    full.when(Webhooks.add, "another", sealed_secret="", **fields).then_refused("too_many_webhooks")
