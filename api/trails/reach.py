"""How far a trail reaches, as the areas declare it."""

from attestary.api.services import Services
from attestary.commands.trails.erasure import Doomed
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import NotFound
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import account_by_id
from attestary.projections.trails.actors import actors_of
from attestary.projections.trails.trails import require_readable
from attestary.projections.workspaces.members import members
from attestary.projections.workspaces.workspaces import workspace_by_id


def trails_within(services: Services, reader: Reader, trail: str, readable_by: Caller | None = None) -> list[str]:
    inner = [one for area in services.areas if area.trails_within for one in area.trails_within(reader, trail)]
    return [one for one in inner if readable_by is None or _is_readable(reader, readable_by, one)]


def owner_of(services: Services, reader: Reader, trail: str) -> str | None:
    if account_by_id(reader, trail):
        return trail
    if workspace := workspace_by_id(reader, trail):
        return workspace.owner_id
    return next(filter(None, (area.owner_of(reader, trail) for area in services.areas if area.owner_of)), None)


def doomed_with(services: Services, reader: Reader, trail: str) -> Doomed:
    """An account takes the workspaces that it owns and what it wrote elsewhere. A workspace takes its documents."""
    trails, streams, memberships = [trail], [], []
    if account := account_by_id(reader, trail):
        rows = reader.find(members, {"account_id": trail})
        trails += [row.workspace_id for row in rows if row.role == "owner"]
        memberships = [(row.workspace_id, trail) for row in rows if row.role != "owner"]
        streams = reader.personal_streams(actors_of(reader, trail)) + streams_of_address(
            services, reader, account.email
        )
    trails = list(
        dict.fromkeys([*trails, *(inner for one in trails for inner in trails_within(services, reader, one))])
    )
    for area in services.areas:
        if area.streams_about:
            streams += [stream for one in trails for stream in area.streams_about(reader, one)]
    return Doomed(trails, streams, memberships)


def streams_of_address(services: Services, reader: Reader, email: str) -> list[str]:
    hooks = filter(None, (area.streams_of_address for area in services.areas))
    return [stream for hook in hooks for stream in hook(reader, email)]


def _is_readable(reader: Reader, caller: Caller, trail: str) -> bool:
    try:
        require_readable(reader, caller, trail)
    except NotFound:
        return False
    return True
