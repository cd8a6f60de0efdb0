from attestary.domain.cases.case import ONLY
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.errors import NotFound
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role, require_role
from attestary.projections.cases import things
from attestary.projections.cases.filings import filings_of, numbering_of
from attestary.projections.workspaces.members import Membership, membership, memberships
from attestary.projections.workspaces.workspaces import workspace_by_id


def case_membership(reader: Reader, case_id: str, account_id: str, needed: Role = "viewer") -> Membership:
    found = membership(reader, case_id, account_id, needed)
    require_role(found.role if is_case(reader, case_id) else None, needed)
    return found


def is_case(reader: Reader, workspace_id: str) -> bool:
    return things.details.peek(reader, workspace_id, ONLY) is not None


def case_ids_of(reader: Reader, account_id: str) -> list[str]:
    return [one.workspace.id for one in memberships(reader, account_id) if is_case(reader, one.workspace.id)]


def case_file(reader: Reader, case_id: str) -> CaseFile:
    with reader.snapshot():
        workspace, details = workspace_by_id(reader, case_id), things.details.peek(reader, case_id, ONLY)
        if workspace is None or details is None:
            raise NotFound("case_not_found", "The case did not exist at that time.")
        return CaseFile(
            id=case_id,
            name=workspace.name,
            details=details,
            claims=frozenset(claim.id for claim in things.claims.all(reader, case_id)),
            columns=things.columns.all(reader, case_id),
            tasks=things.tasks.all(reader, case_id),
            groups=things.groups.all(reader, case_id),
            documents=things.documents.all(reader, case_id),
            trackers=things.trackers.all(reader, case_id),
            fields=things.fields.all(reader, case_id),
            records=things.records.all(reader, case_id),
            brief=things.briefs.peek(reader, case_id, ONLY),
            sections=things.sections.all(reader, case_id),
            findings=things.findings.all(reader, case_id),
            numbering=numbering_of(reader, case_id),
            filings=filings_of(reader, case_id),
            letter=things.letters.peek(reader, case_id, ONLY),
        )


def exhibits_of(reader: Reader, case_id: str) -> Exhibits:
    groups, documents = things.groups.all(reader, case_id), things.documents.all(reader, case_id)
    return Exhibits(groups, documents, numbering_of(reader, case_id), filings_of(reader, case_id))
