"""Has checkpoints timestamped. The authority is asked outside the transaction."""

from datetime import timedelta

from attestary.commands.context import Context
from attestary.commands.ports.store import Store
from attestary.commands.ports.trails import SigningKeys, TimeAuthority
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Unavailable
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.times import now_text, shifted
from attestary.domain.trails.timestamps import CheckpointStamped, Timestamp, Timestamps
from attestary.projections.trails.proofs import checkpoint_of
from attestary.projections.trails.timestamps import grown_trails
from attestary.projections.trails.trails import require_readable

DAY = timedelta(days=1)


def stamp_trail(
    context: Context, trail: str, *, signing: SigningKeys, authority: TimeAuthority | None
) -> tuple[int, Timestamp]:
    """Gives the timestamp with its number."""
    require_readable(context.reader, context.caller, trail)
    if authority is None:
        raise Unavailable(
            "no_time_authority", "This server has no time authority. Its operator sets ATTESTARY_TSA_URL."
        )
    return _stamp(context, trail, signing, authority)


def stamp_grown_trails(store: Store, *, signing: SigningKeys, authority: TimeAuthority, now: str | None = None) -> None:
    """Each at most once a day. If the authority fails, the next round goes on from there."""
    with store.leases.hold("timestamps") as is_ours:
        if is_ours:
            for trail in grown_trails(store.reader, unstamped_since=shifted(now or now_text(), -DAY)):
                _stamp(Context(store, SYSTEM), trail, signing, authority)


def _stamp(context: Context, trail: str, signing: SigningKeys, authority: TimeAuthority) -> tuple[int, Timestamp]:
    signer, _ = signing.current()
    checkpoint = checkpoint_of(context.reader, signer, trail)
    note = signer.sign(str(checkpoint))
    token, time, name = authority.stamp(note.encode())
    timestamp = Timestamp(size=checkpoint.size, time=time, authority=name, checkpoint=note, token=token)

    def record(work: Work) -> tuple[int, Timestamp]:
        timestamps = work.load(Timestamps, SYSTEM_TRAIL, trail)
        timestamps.record(CheckpointStamped(timestamp))
        return timestamps.version, timestamp

    return context.commit(record)
