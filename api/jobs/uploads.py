"""The file of an `import:file` job goes to the file store when the job is queued, and never into an event."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from attestary.api.documents.wire import named_workspace
from attestary.api.http.call import Call
from attestary.api.proofs.importing import plain_name, title_from
from attestary.commands.documents.documents import create_document
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.work import Work
from attestary.domain.errors import Invalid
from attestary.domain.jobs.job import Order


class SentUpload(Struct):
    filename: str
    data: bytes


class StoredUpload(Struct, rename="camel"):
    filename: str = ""
    file_id: str = ""


@contextmanager
def with_upload_kept(call: Call, order: Order) -> Iterator[Callable[[Work], Order]]:
    """The step that gives the order to queue. An import that names no document gets a new one."""
    if order.type != "import:file" or "data" not in order.payload:
        yield lambda _: order
        return
    try:
        sent = msgspec.convert(order.payload, SentUpload)
    except msgspec.ValidationError as error:
        raise Invalid("invalid_payload", f"The payload needs `filename`, and `data` in base64: {error}.") from None
    filename = plain_name(sent.filename)
    with call.services.files.staged(sent.data) as file:

        def keep(work: Work) -> Order:
            title = title_from(PurePosixPath(filename).stem)
            doc_id = order.doc_id or create_document(work, named_workspace(call), title)
            keep_file(work, doc_id, file)
            return replace(order, doc_id=doc_id, payload=msgspec.to_builtins(StoredUpload(filename, file.id)))

        yield keep
