"""Time travel: the same projections, run into a database in memory up to a moment."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

from attestary.domain.log.read_model import Reader, ReadModel
from attestary.infra.store.database import Sql
from attestary.infra.store.projector import Projector, by_topic
from attestary.infra.store.replay import PAGE
from attestary.infra.store.sqlite import SqliteConnection
from attestary.infra.store.tables import table_of


@contextmanager
def rows_as_of(today: Reader, trail: str, time: str, models: Sequence[ReadModel[Any]]) -> Iterator[Sql]:
    with closing(SqliteConnection(":memory:", durable=False)) as sql:
        tables = [table_of(model) for model in models]
        for table in tables:
            table.create(sql)
        projector, after = Projector(sql, by_topic(tables)), -1
        while page := [entry for entry in today.entries(trail, after, PAGE) if entry.header.time <= time]:
            for _, event in page:
                if event:
                    projector.project(event)
            sql.write(projector.drain())
            after = page[-1].header.index
        yield sql
