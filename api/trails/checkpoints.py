from collections.abc import Iterator
from functools import partial

from attestary.api.services import Services
from attestary.domain.log.merkle import root_hash
from attestary.domain.log.read_model import Reader
from attestary.domain.trails.notes import Checkpoint, Signer
from attestary.infra.bundles.writing import BundleWriter


def checkpoint_of(reader: Reader, signer: Signer, trail: str) -> Checkpoint:
    size = reader.trail_size(trail)
    return Checkpoint(f"{signer.key.name}/{trail}", size, root_hash(partial(reader.subtree, trail), size))


def signed_checkpoint(services: Services, trail: str) -> str:
    signer, _ = services.signing.current()
    return signer.sign(str(services.store.read(lambda reader: checkpoint_of(reader, signer, trail))))


def bundle_of(services: Services, trail: str, shows_private: bool) -> Iterator[bytes]:
    signer, keys = services.signing.current()
    checkpoint = services.store.read(lambda reader: checkpoint_of(reader, signer, trail))
    writer = BundleWriter(services.store.database, services.files, trail, checkpoint.size, shows_private)
    return writer.chunks(signer.sign(str(checkpoint)), signer, keys)
