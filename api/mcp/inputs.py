"""What HTTP carries in headers and raw bodies, as the JSON of a tool."""

from msgspec import Struct

from attestary.api.http.forms import Upload
from attestary.api.http.replies import Content, Stream
from attestary.domain.errors import TooLarge

LARGEST_GIVEN_FILE = 25 * 2**20


class SentFile(Struct):
    file: Upload


class InWorkspace(Struct, rename="camel"):
    workspace_id: str = ""  # A case's id is one too.


class GivenFile(Struct, rename="camel"):
    media_type: str
    size: int
    data: bytes


def given_file(reply: Content | Stream) -> GivenFile:
    data = bytearray()
    for chunk in [reply.data] if isinstance(reply, Content) else reply.chunks:
        data += chunk
        if len(data) > LARGEST_GIVEN_FILE:
            raise TooLarge("too_large", "A tool gives a file of at most 25 MB. Fetch this one over HTTP.")
    return GivenFile(media_type=reply.media_type, size=len(data), data=bytes(data))
