"""The background loop: followers, and the sweeping of short-lived records."""

import logging
import threading
import time

from attestary.api.services import Services

IDLE_SECONDS = 0.25
SWEEP_SECONDS = 300

log = logging.getLogger(__name__)


def work_until(stopped: threading.Event, services: Services) -> None:
    next_sweep = 0.0
    while not stopped.is_set():
        try:
            if time.monotonic() > next_sweep:
                services.scratch.sweep()
                services.replies.sweep()
                next_sweep = time.monotonic() + SWEEP_SECONDS
            if not services.deliveries.deliver_due():
                stopped.wait(IDLE_SECONDS)
        except Exception:
            log.exception("The worker failed, and will go on")
            stopped.wait(2)
