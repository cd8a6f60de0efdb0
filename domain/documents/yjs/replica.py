"""A Yjs document that takes updates in any order, and forgets none."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from pycrdt import Doc, get_update, merge_updates

from attestary.domain.documents.yjs.surrogates import Pairs, may_hold_a_pair, mended
from attestary.domain.documents.yjs.updates import (
    CLOCKS,
    NO_CHANGE,
    Item,
    Update,
    decode_clocks,
    decode_update,
    encode_deletions,
    without,
)
from attestary.domain.errors import Malformed

# Past either of these, the updates that a replica keeps are replaced by its state.
MOST_KEPT_UPDATES = 4000
MOST_KEPT_BYTES = 16_000_000


def merged(updates: list[bytes]) -> bytes:
    return _merged(mended(updates) if len(updates) > 1 else updates)


def _merged(updates: list[bytes]) -> bytes:
    if len(updates) > 32:  # One merge of many takes quadratic time.
        return _merged([_merged(updates[start : start + 32]) for start in range(0, len(updates), 32)])
    return updates[0] if len(updates) == 1 else merge_updates(*updates) if updates else NO_CHANGE


class Replica:
    def __init__(self, updates: Iterable[bytes] = (), client_id: int | None = None) -> None:
        self.doc: Doc[Any] = Doc(client_id=client_id)
        self._updates: list[bytes] = []  # Kept, to start again from if an edit parts a surrogate pair.
        self._kept_bytes = 0
        self._unchecked: dict[bytes, None] = {}  # Those that are not known to have taken their place.
        self._pairs: Pairs | None = None
        self.absorb(updates)

    def apply(self, update: bytes) -> None:
        """After a refusal the replica may hold part of the update, so it must be dropped."""
        [update] = self._ready([update])
        self._apply(update)

    def absorb(self, updates: Iterable[bytes]) -> None:
        """For stored updates: one that turns out not to fit must not lock everybody out of the document."""
        for update in self._ready(list(updates)):
            with suppress(Malformed):
                self._apply(update)

    @contextmanager
    def watched(self) -> Iterator[list[bytes]]:
        """Gathers what each transaction adds and deletes."""
        doc, effects = self.doc, list[bytes]()
        subscription = doc.observe(lambda event: effects.append(event.update))
        try:
            yield effects
        finally:
            doc.unobserve(subscription)

    def waiting(self) -> list[bytes]:
        """Of all the updates that it was given."""
        return self.still_waiting([*self._unchecked])

    def state(self, known: bytes | None = None) -> bytes:
        """All that someone with this state vector lacks, apart from updates that still wait for others."""
        return self.doc.get_update(known)

    def has_reached(self, update: Update) -> bool:
        """Whether all that the update adds or deletes has taken its place."""
        clocks = decode_clocks(self.doc.get_state())
        ends = [item.id + item.length for item in update.items] + [run.stop for run in update.deleted]
        return all(end % CLOCKS <= clocks.get(end // CLOCKS, 0) for end in ends)

    def has_any(self, items: list[Item]) -> bool:
        clocks = decode_clocks(self.doc.get_state())
        return any(item.id % CLOCKS < clocks.get(item.id // CLOCKS, 0) for item in items)

    def new_part_of(self, update: bytes) -> bytes:
        """With all its deletions."""
        return get_update(update, self.doc.get_state())

    def is_behind(self, state_vector: bytes) -> bool:
        clocks = decode_clocks(self.doc.get_state())
        return any(clock > clocks.get(client, 0) for client, clock in decode_clocks(state_vector).items())

    def still_waiting(self, updates: Iterable[bytes]) -> list[bytes]:
        """Those that build on an update that has not arrived. `state` leaves them out."""
        known, waiting = self.doc.get_state(), []
        for update in updates:
            if self.has_reached(decode_update(get_update(update, known))):
                self._unchecked.pop(update, None)
            else:
                waiting.append(update)
        return waiting

    def knows(self, update: Update) -> bool:
        """A client repeats all the deletions that it knows each time that it connects."""
        return self.has_reached(update) and not (update.deleted and without(update.deleted, self.deleted()))

    def deleted(self) -> list[range]:
        return decode_update(self.state(self.doc.get_state())).deleted

    def news_since(self, known: bytes, deleted: list[range]) -> bytes:
        """Yjs ends a difference with every deletion ever made. We keep the new ones, or the log would swell."""
        update = self.state(known)
        all_deletions = self.state(self.doc.get_state())[1:]
        return update[: -len(all_deletions)] + encode_deletions(without(self.deleted(), deleted))

    def _ready(self, updates: list[bytes]) -> list[bytes]:
        """The updates as pycrdt can take them. If they part a pair that it holds, the document is made anew."""
        if len(updates) == 1 and updates[0] in self._unchecked and not (self._pairs and self._pairs.any_is_parted):
            return updates  # A live edit comes twice: from its author, and from the log.
        if len(self._updates) > MOST_KEPT_UPDATES or self._kept_bytes > MOST_KEPT_BYTES:
            self._updates, self._kept_bytes = [self.state(), *self.waiting()], 0
        self._kept_bytes += sum(map(len, updates))
        if self._pairs is None and any(map(may_hold_a_pair, updates)):
            self._pairs = Pairs()
            self._pairs.take(self._updates)
        if self._pairs and self._pairs.take(updates):
            self.doc = Doc(client_id=self.doc.client_id)
            self._updates = [*map(self._pairs.mended, self._updates)]
            self._unchecked = dict.fromkeys(self._updates)
            for update in self._updates:
                with suppress(Malformed):
                    self._apply(update)
        ready = [*map(self._pairs.mended, updates)] if self._pairs else updates
        self._updates += ready
        self._unchecked |= dict.fromkeys(ready)
        return ready

    def _apply(self, update: bytes) -> None:
        try:
            self.doc.apply_update(update)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in Rust is no Exception.
            raise Malformed("invalid_update", "This update does not fit the document.") from error
