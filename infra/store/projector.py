"""Runs projections over events. The same code serves a command and a replay."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import msgspec

from attestary.domain.log.event import Event
from attestary.infra.store.database import Sql, Values
from attestary.infra.store.tables import Table

TablesByTopic = Mapping[str, Sequence[Table[Any]]]
Place = tuple[Table[Any], str, str]


def by_topic(tables: Iterable[Table[Any]]) -> TablesByTopic:
    found = defaultdict(list)
    for table in tables:
        for topic in table.model.topics:
            found[topic].append(table)
    return dict(found)


class Projector:
    """Holds changed rows until they are drained, so a row that changes often is written once."""

    def __init__(self, sql: Sql, tables: TablesByTopic) -> None:
        self._sql = sql
        self._tables = tables
        self.changed: dict[Place, Any] = {}  # None marks a deleted row.
        self._change = ""
        self._drained_change = ""

    def project(self, event: Event) -> None:
        self._change = event.header.change
        for table in self._tables.get(event.TOPIC, ()):
            table.model.project(_StreamRows(self, table, event.header.stream), event)

    def get(self, table: Table[Any], stream: str, key: str) -> Any:
        place = (table, stream, key)
        if place in self.changed:
            return self.changed[place]
        if key == self._change != self._drained_change:
            return None  # Only the change under way can have stored a row under its own id.
        return table.get(self._sql, stream, key)

    def drain(self) -> defaultdict[str, list[Values]]:
        writes: defaultdict[str, list[Values]] = defaultdict(list)
        for (table, stream, key), row in self.changed.items():
            if row is None:
                writes[table.delete].append((stream, key))
            else:
                writes[table.upsert].append(table.values(stream, key, row))
        self.changed.clear()
        self._drained_change = self._change
        return writes


class _StreamRows:
    __slots__ = ("_projector", "_stream", "_table")

    def __init__(self, projector: Projector, table: Table[Any], stream: str) -> None:
        self._projector = projector
        self._table = table
        self._stream = stream

    def get(self, key: str = "") -> Any:
        return self._projector.get(self._table, self._stream, key)

    def put(self, row: Any, key: str = "") -> None:
        self._projector.changed[self._table, self._stream, key] = row

    def update(self, key: str = "", /, **changes: object) -> None:
        self.put(msgspec.structs.replace(self.get(key), **changes), key)

    def delete(self, key: str = "") -> None:
        self.put(None, key)
