"""The order of the exhibits."""

from collections.abc import Sequence

from attestary.commands.cases.access import editing
from attestary.commands.cases.sign_off import present_exhibits, watching_sign_off
from attestary.commands.context import Context
from attestary.commands.documents.access import content_as
from attestary.commands.ports.work import Work
from attestary.domain.cases.case import ONLY
from attestary.domain.cases.draft import Draft
from attestary.domain.cases.evidence import Evidence
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.documents.content.splicing import Splice
from attestary.domain.documents.yjs.updates import utf16_length
from attestary.domain.errors import Conflict
from attestary.projections.documents.documents import document_by_id


def order_exhibits(context: Context, case_id: str, first: Sequence[str]) -> Exhibits:
    """A collaborative letter is renumbered in the same change, so one undo takes back both."""

    def step(work: Work) -> Exhibits:
        evidence, before = editing(work, Evidence, case_id), present_exhibits(work, case_id)
        with watching_sign_off(work, case_id):
            evidence.fix_numbers(before.numbers)
            evidence.put_in_order(first)
        after, letter = present_exhibits(work, case_id), work.load(Draft, case_id).letters.get(ONLY)
        if letter and letter.document_id and document_by_id(work, letter.document_id):
            _renumber(work, letter.document_id, before, after)
        return after

    return context.commit_planned(step)


def _renumber(work: Work, doc_id: str, before: Exhibits, after: Exhibits) -> None:
    content = content_as(work, doc_id, "editor")
    flow = content.body().flow

    def token_at(place: int) -> int:
        return flow.index_at(utf16_length(flow.text[:place])) or 0

    replacements = after.replacements(flow.text, before.meant_by(flow.text))
    splices = [Splice(token_at(start), token_at(end), words) for start, end, words in replacements]
    if splices and content.splice(splices, "rewrite"):
        raise Conflict("not_renumbered", "A citation in the letter could not be rewritten, so nothing was changed.")
