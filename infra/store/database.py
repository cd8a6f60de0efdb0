"""What the store needs from a database. SQL is written once, with `?` for parameters."""

from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeVar

from attestary.domain.errors import Unavailable

T = TypeVar("T")

Values = Sequence[Any]
Writes = Mapping[str, Sequence[Values]]  # Statements that do not depend on each other, each with its rows.


class Contended(Exception):
    """Another writer got in the way. The transaction is run again."""


def scrub_delayed() -> Unavailable:
    message = "It is erased, but a long reader, such as a backup, still holds old copies. They go once it ends."
    return Unavailable("erasure_unfinished", message, retry_after=30)


class ReadOnlySql(Protocol):
    # Fill in {blob}, {text} and {keyed} (a table that is stored by its primary key). The rest are statements.
    dialect: Mapping[str, str]

    def rows(self, query: str, values: Values = ()) -> list[Any]: ...

    def one_of(self, column: str, values: Collection[str] | Collection[int]) -> tuple[str, Any]:
        """A test with one parameter, however many values there are, and what to bind to it."""

    def snapshot(self) -> AbstractContextManager[object]: ...


class Sql(ReadOnlySql, Protocol):
    """One connection."""

    def run(self, statement: str, values: Values = ()) -> int:
        """Gives the number of rows changed."""

    def write(self, writes: Writes) -> None: ...

    def lock_row(self, query: str, values: Values, wait: bool) -> list[Any]:
        """Read a row and hold it to the end of the transaction. Raises Contended rather than wait, if told so."""

    def atomically(self, begin: str = "BEGIN") -> AbstractContextManager[None]: ...

    def lock_name(self, name: str, *, shared: bool, wait: bool) -> None:
        """Hold a name to the end of the transaction. Raises Contended rather than wait, if told so."""

    def lock_table(self, table: str) -> None:
        """Keep all other writers out of a table until the transaction ends."""

    def take_time(self) -> None:
        """Lift the time limits until the transaction ends."""


class DistantSql(Sql, Protocol):
    """A connection to a database that is not local, where a guess saves a round trip."""

    def expect_row(self, query: str, values: Values) -> None:
        """Goes on without waiting for the answer. If the query finds no row, the transaction is run again."""

    def lock_expected_row(self, query: str, values: Values, wait: bool) -> None: ...


class Database(Protocol):
    is_local: bool  # A read is so quick that it may run on an event loop.
    dialect: Mapping[str, str]

    def one_of(self, column: str, values: Collection[str] | Collection[int]) -> tuple[str, Any]: ...

    def connect(self) -> AbstractContextManager[Sql]:
        """A connection outside any transaction, for reading."""

    def connect_scratch(self) -> AbstractContextManager[Sql]:
        """A connection to the scratch table, whose writes need not be durable."""

    def submit(self, job: Callable[[Sql], T]) -> Future[T]:
        """Run a job atomically. The future resolves once its writes are durable."""

    def maintain(self, job: Callable[[Sql], T]) -> T:
        """Run a job that may take long or change the schema, atomically, and alone among such jobs."""

    def scrub(self, tables: Collection[str]) -> None:
        """Leave nothing in the files that was deleted from these tables, or overwritten in them."""

    def hide_from_planner(self, sql: Sql, tables: Collection[str]) -> None:
        """Keep users' text in these tables out of the query planner's statistics."""

    def close(self) -> None: ...
