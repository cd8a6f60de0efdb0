from msgspec import Struct

from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import number_in
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import assents as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.assents import NOTICE
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.assents import AssentRow, assents_to

route = Routes(DOCUMENTS, "Assents")


class NewAssent(Struct, rename="camel"):
    snapshot_hash: str


class Assent(Struct, rename="camel"):
    user_id: str
    name: str
    time: str
    change: str
    sha256: str


class Assents(Struct):
    assents: list[Assent]
    notice: str


@route("POST /docs/{id}/versions/{versionId}/assents", allow=account_holder, status=201)
def give_assent(work: Work, doc_id: str, version_id: str, body: NewAssent) -> Assents:
    """A person agrees to the version with this hash, for good. It is not a qualified electronic signature."""
    return _response(commands.give_assent(work, doc_id, number_in(version_id, "version"), body.snapshot_hash))


@route("GET /docs/{id}/versions/{versionId}/assents", allow=account_holder)
def list_assents(reader: Reader, caller: Caller, doc_id: str, version_id: str) -> Assents:
    """Who has assented to a version."""
    return _response(assents_to(reader, caller, doc_id, number_in(version_id, "version")))


def _response(given: list[tuple[AssentRow, str]]) -> Assents:
    assents = [
        Assent(user_id=row.account_id, name=name, time=row.time, change=row.change, sha256=row.sha256)
        for row, name in given
    ]
    return Assents(assents=assents, notice=NOTICE)
