"""What the store's key signs: checkpoints, bundles, and the key that follows it."""

from collections.abc import Iterator
from functools import partial

from attestary.commands.context import Context
from attestary.commands.files.downloads import record_download
from attestary.commands.ports.trails import Annex, Bundles, SigningKeys
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM, Caller
from attestary.domain.errors import NotFound
from attestary.domain.history.downloads import Downloaded
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.domain.trails.events import Signing, SigningKeyRotated
from attestary.projections.accounts.actors import actor_name
from attestary.projections.trails.proofs import checkpoint_of
from attestary.projections.trails.timestamps import timestamps_up_to
from attestary.projections.trails.trails import require_readable
from attestary.projections.trails.visibility import Sight


def sign_checkpoint(reader: Reader, caller: Caller, trail: str, *, signing: SigningKeys) -> str:
    require_readable(reader, caller, trail)
    signer, _ = signing.current()
    return signer.sign(str(checkpoint_of(reader, signer, trail)))


def export_bundle(
    reader: Reader, caller: Caller, trail: str, *, signing: SigningKeys, bundles: Bundles, format: int = 1
) -> Iterator[bytes]:
    """The operator's command line, whose caller is the system, can export any trail whole."""
    if caller != SYSTEM:
        require_readable(reader, caller, trail)
    elif trail != SYSTEM_TRAIL and not reader.trail_size(trail):
        raise NotFound("not_found", f"This store has no trail {trail}.")
    signer, keys = signing.current()
    checkpoint = checkpoint_of(reader, signer, trail)
    annex = None
    if format > 1:
        annex = Annex(timestamps=timestamps_up_to(reader, trail, checkpoint.size), name_of=partial(actor_name, reader))
    return bundles.chunks(trail, checkpoint, signer=signer, keys=keys, shows=Sight(reader, caller).shows, annex=annex)


def rotate_key(work: Work, *, signing: SigningKeys) -> str:
    """Gives the new key."""
    record = work.load(Signing, SYSTEM_TRAIL)
    key, endorsement = signing.rotate(work)
    record.record(SigningKeyRotated(key, endorsement or ""))
    return key


def download_bundle(
    context: Context, trail: str, *, signing: SigningKeys, bundles: Bundles, format: int
) -> Iterator[bytes]:
    """The bundle ends with the record of its own download."""
    require_readable(context.reader, context.caller, trail)
    record_download(context, trail, Downloaded(kind="bundle"))
    return export_bundle(context.reader, context.caller, trail, signing=signing, bundles=bundles, format=format)
