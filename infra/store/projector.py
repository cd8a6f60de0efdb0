"""Runs projections over events. The same code serves a command and a replay."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import msgspec

from attestary.domain.log.event import Event
from attestary.infra.store.database import Sql, Values
from attestary.infra.store.tables import Table

TablesByTopic = Mapping[str, Sequence[Table[Any]]]


def by_topic(tables: Iterable[Table[Any]]) -> TablesByTopic:
    found = defaultdict(list)
    for table in tables:
        for topic in table.model.topics:
            found[topic].append(table)
    return dict(found)


class Projector:
    """Holds changed rows until they are drained, so a row that changes often is written once.

    It is also the `Rows` that a projection is given, turned to that projection's table and its event's stream.
    """

    __slots__ = ("_change", "_changed", "_drained_change", "_sql", "_stream", "_table", "_tables")

    _table: Table[Any]
    _stream: str

    def __init__(self, sql: Sql, tables: TablesByTopic) -> None:
        self._sql = sql
        self._tables = tables
        self._changed: defaultdict[Table[Any], dict[tuple[str, str], Any]] = defaultdict(dict)  # None: deleted.
        self._change = self._drained_change = ""

    def project(self, event: Event) -> None:
        self._stream, self._change = event.header.stream, event.header.change
        for table in self._tables.get(event.TOPIC, ()):
            self._table = table
            table.model.project(self, event)

    def row(self, table: Table[Any], stream: str, key: str) -> Any:
        if (stream, key) in (changed := self._changed[table]):
            return changed[stream, key]
        if key == self._change != self._drained_change:
            return None  # Only the change under way can have stored a row under its own id.
        return self.stored_row(table, stream, key)

    def stored_row(self, table: Table[Any], stream: str, key: str) -> Any:
        return table.get(self._sql, stream, key)

    def drain(self) -> defaultdict[str, list[Values]]:
        writes: defaultdict[str, list[Values]] = defaultdict(list)
        for table, changed in self._changed.items():
            for place, row in changed.items():
                if row is None:
                    writes[table.delete].append(place)
                else:
                    writes[table.upsert].append(table.values(place, row))
        self._changed.clear()
        self._drained_change = self._change
        return writes

    def get(self, key: str = "") -> Any:
        return self.row(self._table, self._stream, key)

    def put(self, row: Any, key: str = "") -> None:
        self._changed[self._table][self._stream, key] = row

    def update(self, key: str = "", /, **changes: object) -> None:
        self.put(msgspec.structs.replace(self.get(key), **changes), key)

    def delete(self, key: str = "") -> None:
        self.put(None, key)
