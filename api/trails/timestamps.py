from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.ports.limits import Limit
from attestary.commands.trails.timestamps import stamp_trail
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.domain.trails.timestamps import Timestamp
from attestary.projections.trails.timestamps import timestamps_page

route = Routes(DOCUMENTS, "Trails")


class TrailTimestamp(Timestamp, frozen=True):
    number: int


class TrailTimestamps(Struct):
    timestamps: list[TrailTimestamp]


class TimestampsQuery(Struct):
    after: Count = 0
    limit: Annotated[int, Meta(ge=1, le=200)] = 100


@route("POST /trails/{id}/timestamps", allow=account_holder, status=201, limit=Limit("timestamps", 60, 3600))
def create_timestamp(call: Call, trail: str) -> TrailTimestamp:
    """Has the trail's checkpoint stamped by the server's RFC 3161 authority. The trail does not grow by it."""
    services = call.services
    return call.run(
        lambda context: stamp_trail(context, trail, signing=services.signing, authority=services.time_authority),
        reply=lambda stamped: _timestamp_response(*stamped),
    )


@route("GET /trails/{id}/timestamps", allow=account_holder)
def list_timestamps(reader: Reader, caller: Caller, trail: str, query: TimestampsQuery) -> TrailTimestamps:
    """Oldest first. To go on, send the last `number` as `after`. A `token` is the authority's reply, in base64."""
    rows = timestamps_page(reader, caller, trail, after=query.after, limit=query.limit)
    return TrailTimestamps([_timestamp_response(row.number, row.timestamp) for row in rows])


def _timestamp_response(number: int, timestamp: Timestamp) -> TrailTimestamp:
    return TrailTimestamp(
        number=number,
        size=timestamp.size,
        time=timestamp.time,
        authority=timestamp.authority,
        checkpoint=timestamp.checkpoint,
        token=timestamp.token,
    )
