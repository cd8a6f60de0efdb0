from attestary.commands.documents.access import document_as
from attestary.commands.ports.work import Work
from attestary.domain.documents.assents import Assented, Assents
from attestary.domain.errors import Conflict
from attestary.projections.documents.assents import AssentRow, assents_to
from attestary.projections.documents.versions import version_by_id


def give_assent(work: Work, doc_id: str, version_id: int, sha256: str) -> list[tuple[AssentRow, str]]:
    """The caller names the hash of what they read, so that they never agree to a text that they did not see."""
    document_as(work, doc_id, "viewer", hidden=True)
    work.caller.require_person()
    version = version_by_id(work, doc_id, version_id)
    if sha256.removeprefix("sha256:").lower() != version.sha256:
        raise Conflict("hash_mismatch", f"This is not the hash of version {version.number}. Read that version again.")
    assent = Assented(
        account_id=work.caller.account_id, version_id=version.id, number=version.number, sha256=version.sha256
    )
    work.load(Assents, doc_id, str(version.number)).give(assent)
    return assents_to(work, work.caller, doc_id, version_id)
