from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from attestary.commands.ports.followers import Follower
from attestary.commands.trails.undo import UndoRights
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader, ReadModel
from attestary.infra.store.caches import Cache

if TYPE_CHECKING:
    from attestary.api.http.operation import Routes
    from attestary.api.services import Services


class Chore(NamedTuple):
    """What each worker does at its start and then every so many seconds. Several may do it at once."""

    seconds: float
    run: Callable[["Services"], object]


@dataclass(frozen=True, kw_only=True)
class Area:
    """What one area of the product adds to the server. Replay and erasure cover exactly what is declared here."""

    routes: Sequence["Routes"] = ()
    read_models: Sequence[ReadModel[Any]] = ()
    followers: Sequence[Callable[["Services"], Follower]] = ()
    undo_rights: UndoRights = field(default_factory=dict)
    chores: Sequence[Chore] = ()
    caches: Sequence[Cache] = ()
    after_commit: Callable[["Services", list[Header]], None] | None = None  # See `Store.watch`.
    # It runs on the event loop, with each request's method, route template, status and seconds.
    after_request: Callable[["Services", str, str, int, float], None] | None = None
    refill_caches: Callable[["Services"], None] | None = None  # Runs after `attestary replay` and `restore`.
    # For erasure and rollback. Each is given a trail's id, but for the last, which is given an email address.
    owner_of: Callable[[Reader, str], str | None] | None = None
    trails_within: Callable[[Reader, str], Sequence[str]] | None = None
    streams_about: Callable[[Reader, str], Sequence[str]] | None = None  # In other trails; they are erased with it.
    streams_of_address: Callable[[Reader, str], Sequence[str]] | None = None
