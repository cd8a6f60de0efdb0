"""The table behind a read model: a row's stream and key, its indexed fields, and the whole row as JSON."""

from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any, Generic, get_type_hints

import msgspec

from attestary.domain.log.read_model import ReadModel, Row, Where
from attestary.infra.store.database import DistantSql, ReadOnlySql, Sql, Values
from attestary.infra.store.shapes import shape_of

_encode = msgspec.json.Encoder().encode


class Table(Generic[Row]):
    def __init__(self, model: ReadModel[Row], name: str) -> None:
        self.model = model
        self.name = name
        indexed = (field for index in (*model.indexes, *model.unique) for field in index)
        self._fields = [field for field in dict.fromkeys(indexed) if field not in ("stream", "key")]
        self._indexed = _getter(self._fields)
        self._decode = msgspec.json.Decoder(model.row).decode
        changing = [f'"{field}"' for field in (*self._fields, "body")]
        self.upsert = (
            f"INSERT INTO {name} VALUES (?, ?{', ?' * len(changing)}) ON CONFLICT (stream, key) DO UPDATE SET "
            + ", ".join(f"{column} = excluded.{column}" for column in changing)
        )
        self.delete = f"DELETE FROM {name} WHERE stream = ? AND key = ?"
        self._get = f"SELECT body FROM {name} WHERE stream = ? AND key = ?"

    @property
    def shape(self) -> str:
        model = self.model
        return shape_of(model.row, model.indexes, model.unique, sorted(model.topics), model.revision)

    def create(self, sql: Sql, temporary: bool = False) -> None:
        types = get_type_hints(self.model.row)
        fields = "".join(f'"{name}" {"BIGINT" if types[name] is int else "{text}"}, ' for name in self._fields)
        statement = (
            f"CREATE {'TEMPORARY' if temporary else ''} TABLE IF NOT EXISTS {self.name} "
            f"(stream {{text}}, key {{text}}, {fields}body TEXT NOT NULL, PRIMARY KEY (stream, key)) {{keyed}}"
        )
        sql.run(statement.format_map(sql.dialect))
        for index in () if temporary else (*self.model.indexes, *self.model.unique):
            kind = "UNIQUE INDEX" if index in self.model.unique else "INDEX"
            columns = ", ".join(f'"{field}"' for field in index)
            sql.run(f"CREATE {kind} IF NOT EXISTS {self.name}_by_{'_'.join(index)} ON {self.name} ({columns})")

    def values(self, place: tuple[str, str], row: Row) -> Values:
        return (*place, *self._indexed(row), _encode(row).decode())

    def get(self, sql: ReadOnlySql, stream: str, key: str) -> Row | None:
        found = sql.rows(self._get, (stream, key))
        return self._decode(found[0][0]) if found else None

    def expect(self, sql: DistantSql, stream: str, key: str) -> None:
        sql.expect_row(self._get, (stream, key))

    def find(self, sql: ReadOnlySql, where: Where, order: str, limit: int | None, offset: int) -> list[Row]:
        conditions, values = conditions_of(sql, where)
        query = f"SELECT body FROM {self.name} {conditions} {order and 'ORDER BY'} {order}"
        if limit is not None:
            query += " LIMIT ? OFFSET ?"
            values += limit, offset
        return [self._decode(body) for (body,) in sql.rows(query, values)]

    def count(self, sql: ReadOnlySql, where: Where) -> int:
        conditions, values = conditions_of(sql, where)
        return int(sql.rows(f"SELECT count(*) FROM {self.name} {conditions}", values)[0][0])


def _getter(fields: list[str]) -> Callable[[Any], tuple[Any, ...]]:
    if len(fields) > 1:
        return attrgetter(*fields)
    return (lambda row: (getattr(row, fields[0]),)) if fields else lambda _: ()


def conditions_of(sql: ReadOnlySql, where: Where) -> tuple[str, list[Any]]:
    tests, values = [], []
    for column, value in where.items():
        if isinstance(value, str | int):
            tests.append(f"{column} ?" if " " in column else f"{column} = ?")
            values.append(value)
        else:
            test, bound = sql.one_of(column.removesuffix(" IN"), value)
            tests.append(test)
            values.append(bound)
    return f"WHERE {' AND '.join(tests)}" if tests else "", values


@cache
def table_of(model: ReadModel[Any]) -> Table[Any]:
    return Table(model, f"view_{model.name}")
