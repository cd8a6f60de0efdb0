"""The contract's ways to tell a time."""

from datetime import UTC, datetime, timedelta

_EPOCH = datetime.fromtimestamp(0, UTC)


def unix_microseconds(time: str) -> int:
    return (datetime.fromisoformat(time) - _EPOCH) // timedelta(microseconds=1)


def unix_milliseconds(time: str) -> int:
    return unix_microseconds(time) // 1000
