"""Times are RFC 3339 text in UTC, always with microseconds, so that they sort as text."""

from datetime import UTC, datetime, timedelta
from time import perf_counter

_EPOCH = datetime.fromtimestamp(0, UTC)
_LAST_MOMENT = (datetime.max.replace(tzinfo=UTC) - _EPOCH) // timedelta(microseconds=1)


def time_text(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")[:-6] + "Z"


def shifted(time: str, span: timedelta) -> str:
    return time_text(datetime.fromisoformat(time) + span)


def unix_seconds(time: str) -> int:
    return int(datetime.fromisoformat(time).timestamp())


def now_text() -> str:
    return time_text(datetime.now(UTC))


def unix_microseconds(time: str) -> int:
    return (datetime.fromisoformat(time) - _EPOCH) // timedelta(microseconds=1)


def unix_milliseconds(time: str) -> int:
    return unix_microseconds(time) // 1000


def milliseconds_since(started: float) -> int:
    """`started` is a reading of `time.perf_counter`."""
    return round((perf_counter() - started) * 1000)


def time_at(microseconds: int) -> str:
    return time_text(_EPOCH + timedelta(microseconds=min(microseconds, _LAST_MOMENT)))


def day_in_words(time: str) -> str:
    moment = datetime.fromisoformat(time)
    return f"{moment.day} {moment:%B %Y}"


def in_words(time: str) -> str:
    return f"{day_in_words(time)} at {time[11:19]} UTC"
