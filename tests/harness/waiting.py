import time

# Only a failing test waits this long, so it can be long enough for a very busy machine.
PATIENCE_SECONDS = 120


def eventually(probe, seconds=PATIENCE_SECONDS):
    """The probe's first true result."""
    deadline = time.monotonic() + seconds
    while not (result := probe()):
        assert time.monotonic() < deadline, f"still not true after {seconds} s"
        time.sleep(0.02)
    return result
