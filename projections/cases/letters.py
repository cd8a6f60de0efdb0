"""The collaborative document that is a case's letter."""

from dataclasses import replace

from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.letters import LetterDocument
from attestary.domain.documents.content.content import body_of, revision_at
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import Access
from attestary.projections.documents.comments import comments
from attestary.projections.documents.suggestions import pending_suggestions


def with_letter(reader: Reader, caller: Caller, case: CaseFile, time: str | None = None) -> CaseFile:
    """With a time, the text is of that time. The right to read it, and the counts, are today's."""
    doc_id = case.letter.document_id if case.letter else None
    if not doc_id or (row := Access(reader, caller.account_id).readable(doc_id)) is None:
        return case
    body = body_of(reader, doc_id, revision_at(reader, doc_id, time) if time else None)
    threads = (one for one in reader.find(comments, {"doc_id": doc_id}) if one.root == one.id)
    document = LetterDocument(
        id=doc_id,
        title=row.title,
        revision=body.revision,
        text=body.text,
        html=body.html,
        pending_suggestions=len(pending_suggestions(reader, doc_id)),
        open_comments=sum(not (one.deleted_at or one.resolved_at) for one in threads),
    )
    return replace(case, letter_document=document)
