from collections.abc import Collection, Iterable
from typing import Any

from attestary.infra.store.database import Sql
from attestary.infra.store.tables import Table


def erase_streams(sql: Sql, tables: Iterable[Table[Any]], trail: str, streams: Collection[str]) -> None:
    """Headers and Merkle hashes stay, so the trail still verifies."""
    if strays := [stream for stream in streams if stream.split(":")[1:2] != [trail]]:
        raise ValueError(f"{strays} are not streams of trail {trail}")
    each = [(stream,) for stream in streams]
    sql.write(
        {
            "UPDATE events SET payload = NULL, salt = NULL, secret = NULL WHERE stream = ?": each,
            "DELETE FROM snapshots WHERE stream = ?": each,
            **{f"DELETE FROM {table.name} WHERE stream = ?": each for table in tables},
            "DELETE FROM replies WHERE trails LIKE ?": [(f"% {trail} %",)],
        }
    )
