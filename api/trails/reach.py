from attestary.api.services import Services
from attestary.domain.log.read_model import Reader
from attestary.projections.trails.reach import ErasureScope, scope_of_trail


def doomed_with(services: Services, reader: Reader, trail: str) -> ErasureScope:
    """The released name of `scope_of_trail`."""
    return scope_of_trail(reader, trail)
