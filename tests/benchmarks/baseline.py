"""Plain Falcon with no sign-in: one durable INSERT or one SELECT, on the event loop or on a thread."""

import asyncio
import sqlite3
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import falcon.asgi
import psycopg

from attestary.api.server import Server


class Notes:
    def __init__(self, database):
        self._database = database
        self._threads = threading.local()
        self._pool = ThreadPoolExecutor(8)
        self._mark = "%s" if database.startswith("postgresql:") else "?"

    def connection(self):
        if not hasattr(self._threads, "connection"):
            self._threads.connection = connect(self._database)
        return self._threads.connection

    async def run(self, where, job):
        return job() if where == "loop" else await asyncio.get_running_loop().run_in_executor(self._pool, job)

    async def on_post(self, request, response, where):
        note, statement = await request.get_media(), f"INSERT INTO notes (name) VALUES ({self._mark})"
        await self.run(where, lambda: self.connection().execute(statement, [note["title"]]).close())
        response.media = note

    async def on_get(self, _request, response, where):
        query = f"SELECT name FROM notes WHERE id = {self._mark}"
        response.media = {"name": await self.run(where, lambda: self.connection().execute(query, [1]).fetchall()[0][0])}


def connect(database):
    if database.startswith("postgresql:"):
        return psycopg.connect(database, autocommit=True)
    connection = sqlite3.connect(database, timeout=30, isolation_level=None)
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")
    return connection


def serve(database, address):
    connection = connect(database)
    key = "BIGSERIAL" if database.startswith("postgresql:") else "INTEGER"
    connection.execute(f"CREATE TABLE notes (id {key} PRIMARY KEY, name TEXT)")
    connection.execute("INSERT INTO notes (name) VALUES ('first')")
    connection.close()

    def build():
        app = falcon.asgi.App()
        app.add_route("/{where}", Notes(database))
        return app

    Server(build, address, workers=2, log_level="error").run()


if __name__ == "__main__":
    serve(*sys.argv[1:])
