"""Follows a workspace's feed with the eventsourcing library, and counts what each actor does, exactly once.

    ATTESTARY_TOKEN=... python follow_feed.py http://localhost:8000 WORKSPACE_ID counts.db [--once]

The library commits each new count together with the position of the event that caused it. So this program can be
killed at any moment, and goes on from where its own database says.
"""

import argparse
import json
import os
import sys
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any
from uuid import NAMESPACE_URL, UUID, uuid5

import httpx
from eventsourcing.application import AggregateNotFoundError, NotificationLog, ProcessingEvent, Section
from eventsourcing.domain import Aggregate, event
from eventsourcing.persistence import Notification, Tracking
from eventsourcing.system import Follower


class FeedLog(NotificationLog):
    """The feed as the library's notification log. A position is a notification's id."""

    def __init__(self, client: httpx.Client, workspace_id: str) -> None:
        self._client = client
        self._path = f"/workspaces/{workspace_id}/feed"

    def select(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        """It gives every topic. A follower that names some leaves out the others itself."""
        after = max(0, (start or 0) - inclusive_of_start)
        page = self._client.get(self._path, params={"after": after, "limit": limit}).raise_for_status().json()
        return [
            Notification(
                id=entry["position"],
                originator_id=entry["trail"],
                originator_version=entry["index"],
                topic=entry["type"],
                state=json.dumps(entry).encode(),
            )
            for entry in page["events"]
            if stop is None or entry["position"] <= stop
        ]

    def __getitem__(self, section_id: str) -> Section:
        first, last = map(int, section_id.split(","))
        size = last - first + 1
        items = list(self.select(first, size))
        if not items:
            return Section(id=None, items=[], next_id=None)
        end = items[-1].id
        return Section(id=f"{items[0].id},{end}", items=items, next_id=f"{end + 1},{end + size}")


class Activity(Aggregate):
    """What one actor has done."""

    def __init__(self, actor: str) -> None:
        self.actor = actor
        self.counts: Counter[str] = Counter()

    @staticmethod
    def create_id(actor: str) -> UUID:
        return uuid5(NAMESPACE_URL, actor)

    @event("Counted")
    def count(self, kind: str, trail: str, index: int) -> None:
        self.counts[kind] += 1


class Activities(Follower[UUID]):
    pull_section_size = 100

    def convert_notifications(self, leader_name: str, notifications: Iterable[Notification]) -> list[Any]:
        """The library would look for a Python class of each topic. Plain dictionaries need none."""
        return [(json.loads(one.state), Tracking(leader_name, one.id)) for one in notifications]

    def policy(self, entry: Any, processing_event: ProcessingEvent[UUID]) -> None:
        activity = self.activity_of(entry["actor"])
        activity.count(entry["type"], entry["trail"], entry["index"])
        processing_event.collect_events(activity)

    def activity_of(self, actor: str) -> Activity:
        try:
            return self.repository.get(Activity.create_id(actor))
        except AggregateNotFoundError:
            return Activity(actor)


def open_activities(database: str) -> Activities:
    return Activities(
        {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": database, "AGGREGATE_CACHE_MAXSIZE": "1000"}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Counts what each actor does in a workspace.")
    parser.add_argument("url")
    parser.add_argument("workspace")
    parser.add_argument("database")
    parser.add_argument("--once", action="store_true", help="stop at the end of the feed")
    given = parser.parse_args()

    client = httpx.Client(base_url=given.url, headers={"Authorization": f"Bearer {os.environ['ATTESTARY_TOKEN']}"})
    activities = open_activities(given.database)
    activities.follow("attestary", FeedLog(client, given.workspace))
    while True:
        try:
            activities.pull_and_process("attestary")
        except httpx.HTTPError as error:
            if isinstance(error, httpx.HTTPStatusError) and error.response.status_code in (401, 403, 404):
                sys.exit(error.response.text)
            print(f"The server did not answer, and will be asked again: {error}", file=sys.stderr)
        else:
            if given.once:
                print(f"Counted up to position {activities.recorder.max_tracking_id('attestary')}")
                return
        time.sleep(0.5)


if __name__ == "__main__":
    main()
