from collections.abc import Callable
from typing import NamedTuple

from attestary.domain.log.merkle import HASH_SIZE
from attestary.domain.trails.audit import TrailAudit
from attestary.domain.trails.notes import Broken, Checkpoint
from attestary.infra.store.database import Sql
from attestary.infra.store.raw import StoredEvent, stored_events, trail_ids

FileCheck = Callable[[StoredEvent], None]  # Refuses unless the file that this event stored is whole.


class StoreTally(NamedTuple):
    trails: int = 0
    events: int = 0
    erased: int = 0
    files: int = 0


def verify_store(sql: Sql, check_file: FileCheck, since: Checkpoint | None = None) -> StoreTally:
    """Checks one moment of every trail, while writers go on."""
    tally, is_since_met = StoreTally(), since is None or since.size == 0
    with sql.snapshot():
        sql.take_time()
        for trail in trail_ids(sql):
            own = since if since and since.trail == trail else None
            audit = verify_trail(sql, trail, check_file, own)
            is_since_met |= own is not None
            tally = StoreTally(
                tally.trails + 1, tally.events + audit.size, tally.erased + audit.erased, tally.files + len(audit.files)
            )
    if not is_since_met:
        raise Broken("The kept checkpoint is of a trail that this store does not have.")
    return tally


def verify_trail(sql: Sql, trail: str, check_file: FileCheck, since: Checkpoint | None = None) -> TrailAudit:
    audit = TrailAudit(trail, since)
    for row in stored_events(sql, trail):
        header = audit.add(row.header, row.salt, row.payload)
        if row.subtrees[:HASH_SIZE] != audit.completed[:HASH_SIZE]:
            raise audit.broken("has a header that does not match its leaf", header.index)
        columns = header.index, header.stream, header.version, header.actor, header.change, audit.completed
        if columns != (row.idx, row.stream, row.version, row.actor, row.change, row.subtrees):
            raise audit.broken("has columns that do not match its header or the tree", header.index)
        if row.stream in audit.files:
            check_file(row)
    head = sql.rows("SELECT size, frontier FROM trails WHERE id = ?", [trail])
    if head and head[0][0] > audit.size:
        raise audit.broken("is missing")
    if head != [(audit.size, audit.frontier)]:
        raise Broken(f"The head of trail {trail} does not match its events.")
    audit.conclude()
    return audit
