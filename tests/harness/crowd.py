from concurrent.futures import ThreadPoolExecutor
from threading import Barrier


def at_once(count, act):
    """Runs `act(number)` on `count` threads that start together."""
    barrier = Barrier(count)

    def run(number):
        barrier.wait()
        return act(number)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(run, range(count)))
