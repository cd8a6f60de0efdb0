from attestary.commands.ports.files import Damaged, Files
from attestary.domain.errors import Conflict, NotFound


def intact_bytes(files: Files, trail: str, file_id: str) -> bytes:
    """A stored file. Damage does not pass with time, so here it is a 404 or a 409, and no 503."""
    try:
        return files.read(trail, file_id)
    except Damaged as damage:
        raise (NotFound if damage.code == "file_missing" else Conflict)(damage.code, damage.message) from None
