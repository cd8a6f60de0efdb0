"""The timestamps of each trail, and the trails that need another."""

from collections.abc import Iterator

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.trails.timestamps import CheckpointStamped, Timestamp, Timestamps
from attestary.projections.trails.trails import require_readable

PAGE = 200


class TimestampRow(Struct, frozen=True):
    number: int  # From 1, within its trail.
    position: int  # Of its event, on the system trail.
    timestamp: Timestamp


class LatestRow(Struct, frozen=True):
    trail: str
    size: int
    recorded_at: str


@read_model(TimestampRow, ("stream", "number"), ("position",))
def timestamps(rows: Rows[TimestampRow], event: CheckpointStamped) -> None:
    header = event.header
    rows.put(TimestampRow(number=header.version, position=header.index, timestamp=event.stamp), str(header.version))


@read_model(LatestRow)
def latest_timestamps(rows: Rows[LatestRow], event: CheckpointStamped) -> None:
    rows.put(LatestRow(trail=event.header.key, size=event.stamp.size, recorded_at=event.header.time))


def timestamps_page(reader: Reader, caller: Caller, trail: str, *, after: int, limit: int) -> list[TimestampRow]:
    require_readable(reader, caller, trail)
    return _page(reader, trail, after, limit)


def timestamps_up_to(reader: Reader, trail: str, size: int) -> Iterator[Timestamp]:
    after = 0
    while page := _page(reader, trail, after, PAGE):
        yield from (row.timestamp for row in page if row.timestamp.size <= size)
        after = page[-1].number


def grown_trails(reader: Reader, *, unstamped_since: str) -> Iterator[str]:
    """Those with events that no timestamp covers, unless they got one after that time."""
    after = ""
    while sizes := reader.next_trail_sizes(after, PAGE):
        streams = [Timestamps.stream(SYSTEM_TRAIL, trail) for trail in sizes]
        latest = {row.trail: row for row in reader.find(latest_timestamps, {"stream IN": streams})}
        for trail, size in sizes.items():
            last = latest.get(trail, LatestRow(trail=trail, size=0, recorded_at=""))
            if last.recorded_at <= unstamped_since and _growth(reader, last, size) > 0:
                yield trail
        after = max(sizes)


def _growth(reader: Reader, last: LatestRow, size: int) -> int:
    """Timestamps do not count, or the system trail would never rest."""
    since = {"position >=": last.size, "position <": size}
    return size - last.size - (reader.count(timestamps, since) if last.trail == SYSTEM_TRAIL else 0)


def _page(reader: Reader, trail: str, after: int, limit: int) -> list[TimestampRow]:
    where: dict[str, str | int] = {"stream": Timestamps.stream(SYSTEM_TRAIL, trail), "number >": after}
    return reader.find(timestamps, where, "number", limit)
