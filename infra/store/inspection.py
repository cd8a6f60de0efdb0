"""Checks one stored event against its trail's tree, at a cost that grows only with the log of the trail's size."""

from collections.abc import Callable
from functools import partial

from attestary.domain.errors import Unavailable
from attestary.domain.log.event import Event
from attestary.domain.log.header import payload_digest
from attestary.domain.log.merkle import HASH_SIZE, frontier_root, inclusion_proof, is_included, leaf_hash
from attestary.domain.log.read_model import Altered
from attestary.infra.store.codec import decode_entry, decode_header
from attestary.infra.store.database import ReadOnlySql
from attestary.infra.store.raw import COLUMNS, StoredEvent


def attested_event(sql: ReadOnlySql, subtree: Callable[[str, int, int], bytes], stream: str) -> Event | None:
    with sql.snapshot():
        found = sql.rows(f"SELECT {COLUMNS} FROM events WHERE stream = ? AND version = 1", [stream])
        if not found or (row := StoredEvent._make(found[0])).payload is None:
            return None
        try:
            if _is_in_tree(sql, subtree, row) and _matches_header(row):
                return decode_entry(row.header, row.payload, row.secret).event
        except Unavailable as error:
            raise Altered if error.code == "damaged_event" else error from error
        except (ValueError, TypeError, AttributeError) as error:  # A column may hold anything.
            raise Altered from error
    raise Altered


def _is_in_tree(sql: ReadOnlySql, subtree: Callable[[str, int, int], bytes], row: StoredEvent) -> bool:
    [(size, frontier)] = sql.rows("SELECT size, frontier FROM trails WHERE id = ?", [row.trail])
    leaf = leaf_hash(row.header.encode())
    if leaf != row.subtrees[:HASH_SIZE] or not 0 <= row.idx < size:
        return False
    path = inclusion_proof(partial(subtree, row.trail), row.idx, size)
    return is_included(leaf, row.idx, size, path, frontier_root(frontier))


def _matches_header(row: StoredEvent) -> bool:
    header = decode_header(row.header)
    claimed = header.trail, header.index, header.stream, header.actor, header.change, header.digest
    stored = row.trail, row.idx, row.stream, row.actor, row.change
    return claimed == (*stored, payload_digest(row.salt or b"", (row.payload or "").encode()))
