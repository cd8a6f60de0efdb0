import threading

import pytest

from attestary.api.areas import AREAS
from attestary.commands.ports.followers import Follower
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.billing.wallet import CreditsGranted, Wallet
from attestary.infra.settings import Settings
from attestary.infra.store.deliveries import Deliveries
from attestary.infra.store.store import Store, open_database
from tests.harness.crowd import at_once


class Following:
    def __init__(self, database):
        self.seen, self.poison = [], None
        followers = [Follower("test", CreditsGranted, self.handle)]
        self.store = Store(database, [model for area in AREAS for model in area.read_models], followers)
        self.deliveries = Deliveries(database, followers, retries=(0, 0))

    def handle(self, event):
        if event.amount == self.poison:
            raise ValueError("poison")
        self.seen.append(event.amount)

    def grant(self, trail, amount):
        self.store.change(SYSTEM, lambda work: work.load(Wallet, trail).grant(amount, "test"))

    def drain(self):
        while self.deliveries.deliver_due():
            pass


@pytest.fixture
def following(cluster, tmp_path):
    database = open_database(Settings(cluster and cluster.new_database(), data=str(tmp_path)))
    yield Following(database)
    database.close()


def test_several_workers_deliver_each_event_once_and_replay_delivers_none(following):
    for amount in range(1, 31):
        following.grant("a", amount)
    at_once(4, lambda _: following.drain())
    following.store.replay()
    following.drain()
    assert sorted(following.seen) == list(range(1, 31))


def test_an_event_that_keeps_failing_is_parked_and_blocks_no_other(following):
    following.poison = 2
    for amount in 1, 2, 3:
        following.grant("a", amount)
    following.drain()
    assert following.seen == [1, 3]
    assert following.deliveries.parked() == [("test", "a", 1, "ValueError")]

    following.poison = None
    following.deliveries.retry_parked()
    following.drain()
    assert (following.seen, following.deliveries.parked()) == ([1, 3, 2], [])


def test_an_open_change_holds_up_no_other_trail_and_is_not_skipped_when_it_commits_late(following, cluster):
    if cluster is None:
        pytest.skip("SQLite has one writer at a time")
    written, go_on = threading.Event(), threading.Event()

    def late(work):
        work.load(Wallet, "slow").grant(1, "test")
        work.trail_size("slow")  # The event is now inserted, but not committed.
        written.set()
        go_on.wait(30)

    pending = following.store.submit(SYSTEM, late)
    assert written.wait(30)
    following.grant("quick", 2)
    following.drain()
    assert (following.seen, pending.done()) == ([2], False)
    go_on.set()
    pending.result()
    following.drain()
    assert following.seen == [2, 1]
