"""What a command and a query cost PostgreSQL, beside what they cost the web processes; and the rate of one trail."""

import tempfile
from pathlib import Path

from tests.benchmarks.load import SECONDS, load, workloads
from tests.benchmarks.processes import processor_seconds
from tests.harness.postgres import Postgres
from tests.harness.server import Server

ROUNDS = 5
BYTES = "SELECT pg_current_wal_lsn() - '0/0', pg_database_size(current_database())"


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Postgres(durable=True) as cluster,
        Server(Path(folder), cluster.new_database(), ATTESTARY_RATE_LIMITS="off") as server,
    ):

        def used():
            microseconds = (processor_seconds(pid) * 1e6 for pid in (cluster.pid, server.process.pid))
            return *microseconds, *map(int, server.sql(BYTES)[0])

        targets = workloads(server)
        for name, method, own in (
            ("Commands, 16 trails", "POST", targets["POST"]),
            ("Commands, one trail", "POST", targets["POST"][:1]),
            ("Queries", "GET", targets["GET"]),
        ):
            before = used()
            count = sum(load(server.url, method, own).rate * SECONDS for _ in range(ROUNDS))
            database, web, wal, stored = ((now - then) / count for now, then in zip(used(), before, strict=True))
            print(
                f"{name:20}{count / SECONDS / ROUNDS:6,.0f}/s; each takes {database:.0f} µs of PostgreSQL's processor",
                f"time and {web:.0f} µs of ours, {wal:,.0f} bytes of WAL and {stored:,.0f} of tables",
                flush=True,
            )
