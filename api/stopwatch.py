import time


def milliseconds_since(started: float) -> int:
    """`started` is a reading of `time.perf_counter`."""
    return round((time.perf_counter() - started) * 1000)
