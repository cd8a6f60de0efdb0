"""The eventsourcing library as it comes, behind Falcon: a board of tasks, with two tables that follow it."""

import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor
from uuid import NAMESPACE_URL, UUID, uuid4, uuid5

import falcon.asgi
from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event
from eventsourcing.persistence import IntegrityError
from eventsourcing.postgres import PostgresApplicationRecorder
from eventsourcing.sqlite import SQLiteApplicationRecorder

from attestary.api.server import Server

BOARDS = 16
TABLES = [
    "CREATE TABLE IF NOT EXISTS tasks (board TEXT, id TEXT, title TEXT, PRIMARY KEY (board, id))",
    "CREATE TABLE IF NOT EXISTS activity (board TEXT, change TEXT, at TEXT, text TEXT, PRIMARY KEY (board, change))",
    "CREATE INDEX IF NOT EXISTS activity_by_time ON activity (board, at)",
]


class Board(Aggregate):
    def __init__(self, name: str) -> None:
        self.tasks = {}

    @staticmethod
    def create_id(name: str) -> UUID:
        return uuid5(NAMESPACE_URL, name)

    @event("TaskAdded")
    def add_task(self, task_id: str, title: str) -> None:
        self.tasks[task_id] = title


class Projecting:
    """Writes the rows in the transaction of the events, as the library's own examples do."""

    def _insert_events(self, cursor, stored_events, tracking=None, **rows):
        inserted = super()._insert_events(cursor, stored_events)
        mark = "?" if isinstance(self, SQLiteApplicationRecorder) else "%s"
        for table, row in rows.items():
            cursor.execute(f"INSERT INTO {table} VALUES ({', '.join([mark] * len(row))})", row)
        return inserted


class OnSqlite(Projecting, SQLiteApplicationRecorder):
    pass


class OnPostgres(Projecting, PostgresApplicationRecorder):
    pass


def open_application(database, creates_tables=False):
    # Its cache copies the whole aggregate at each load unless it is told not to, which would be unfair to it.
    environment = {"AGGREGATE_CACHE_MAXSIZE": "100", "DEEPCOPY_FROM_AGGREGATE_CACHE": "n"}
    environment["APPLICATION_RECORDER_TOPIC"] = f"{__name__}:{'OnPostgres' if '://' in database else 'OnSqlite'}"
    environment["CREATE_TABLE"] = "y" if creates_tables else "n"  # Two workers that both try can collide.
    if "://" not in database:
        return Application(environment | {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": database})
    port, name = database.rpartition(":")[2].split("/")
    names = {"DBNAME": name, "HOST": "127.0.0.1", "PORT": port, "USER": "test", "PASSWORD": "none", "POOL_SIZE": "8"}
    settings = {f"POSTGRES_{key}": value for key, value in names.items()}
    return Application(environment | settings | {"PERSISTENCE_MODULE": "eventsourcing.postgres"})


class Tasks:
    def __init__(self, database):
        self._application = open_application(database)
        self._pool = ThreadPoolExecutor(8)
        self._turns = {str(number): asyncio.Lock() for number in range(BOARDS)}  # A cached board is shared.

    def add(self, name, title):
        while True:
            board, task_id = self._application.repository.get(Board.create_id(name)), str(uuid4())
            board.add_task(task_id, title)
            activity = name, str(uuid4()), board.modified_on.isoformat(), f"Added the task {title}"
            try:
                self._application.save(board, tasks=(name, task_id, title), activity=activity)
            except IntegrityError:
                self._application.repository.cache.get(board.id, evict=True)
            else:
                return {"id": task_id, "title": title}

    async def on_post(self, request, response, name):
        title = (await request.get_media())["title"]
        async with self._turns[name]:
            response.media = await asyncio.get_running_loop().run_in_executor(self._pool, self.add, name, title)

    async def on_get(self, _request, response, name):
        response.media = name


def serve(database, address):
    application = open_application(database, creates_tables=True)
    with application.recorder.datastore.transaction(commit=True) as cursor:
        for statement in TABLES:
            cursor.execute(statement)
    for number in range(BOARDS):
        application.save(Board(str(number)))
    application.close()

    def build():
        app = falcon.asgi.App()
        app.add_route("/{name}", Tasks(database))
        return app

    Server(build, address, workers=2, log_level="error").run()


if __name__ == "__main__":
    serve(*sys.argv[1:])
