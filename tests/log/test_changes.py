"""What a command may rely on. No route can refuse at these exact points, so the store is driven directly."""

import pytest

from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.billing.wallet import Wallet
from attestary.domain.errors import OutOfCredits
from attestary.domain.ids import new_id
from attestary.infra.store.aggregates import SNAPSHOT_EVERY
from attestary.projections.billing.credits import ledger_page
from tests.harness.crowd import at_once


@pytest.fixture
def store(server):
    with server.services() as services:
        yield services.store


def grant(store, trail, amount):
    store.change(SYSTEM, lambda work: work.load(Wallet, trail).grant(amount, "test"))


def balance(store, trail):
    return store.change(SYSTEM, lambda work: work.load(Wallet, trail).balance)


def test_a_refused_change_leaves_nothing_on_any_trail_or_in_memory(store):
    first, second = new_id(), new_id()
    grant(store, first, 5)

    def overreach(work):
        work.load(Wallet, first).grant(100, "test")
        assert len(ledger_page(work, first, "9999", 10)) == 2
        work.load(Wallet, second).spend(1, "test")

    with pytest.raises(OutOfCredits):
        store.change(SYSTEM, overreach)
    assert balance(store, first) == 5
    assert store.read(lambda reader: (reader.trail_size(first), reader.trail_size(second))) == (1, 0)


def test_changes_that_take_two_trails_in_opposite_orders_all_commit(store):
    trails = [new_id(), new_id()]

    def both(number):
        order = trails[:: 1 if number % 2 else -1]
        for _ in range(10):
            store.change(SYSTEM, lambda work: [work.load(Wallet, trail).grant(1, "test") for trail in order])

    at_once(8, both)
    assert [balance(store, trail) for trail in trails] == [80, 80]


def test_a_long_stream_loads_from_its_snapshot_and_without_it(server, store):
    trail = new_id()
    store.change(SYSTEM, lambda work: [work.load(Wallet, trail).grant(1, "test") for _ in range(SNAPSHOT_EVERY)])
    grant(store, trail, 7)
    where = f"WHERE stream = '{Wallet.stream(trail)}'"
    assert server.sql(f"SELECT version FROM snapshots {where}") == [(SNAPSHOT_EVERY,)]
    for tampering in "SELECT 1", f"UPDATE snapshots SET shape = 'old', state = '?' {where}":
        server.sql(tampering)
        with server.services() as cold:
            assert balance(cold.store, trail) == SNAPSHOT_EVERY + 7
