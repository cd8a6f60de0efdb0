"""The background loop: followers and chores."""

import logging
import threading
import time

from attestary.api.services import Services

IDLE_SECONDS = 0.25

log = logging.getLogger(__name__)


def work_until(stopped: threading.Event, services: Services) -> None:
    due = {chore: 0.0 for area in services.areas for chore in area.chores}
    while not stopped.is_set():
        try:
            for chore in due:
                if time.monotonic() >= due[chore]:
                    due[chore] = time.monotonic() + chore.seconds
                    chore.run(services)
            if not services.deliveries.deliver_due():
                stopped.wait(IDLE_SECONDS)
        except Exception:
            log.exception("The worker failed, and will go on")
            stopped.wait(2)
