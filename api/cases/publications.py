import re
from html import unescape
from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.cases.files import FILE_LIMIT
from attestary.api.cases.trackers import CaseTracker, tracker_reply
from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.forms import Upload
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases.publications import look_up_publications, track_publications
from attestary.commands.ports.work import Work
from attestary.projections.cases.cases import case_membership

_BLOCK_END = re.compile(r"</(?:p|h[1-6]|pre)>")
_TAG = re.compile(r"<[^>]*>")

route = Routes(CASES, "Case trackers")


class PublicationList(Wire):
    """`references` are references or DOIs, one each. `text` is a CV, or a list as it was pasted."""

    references: Annotated[tuple[str, ...], Meta(max_length=500)] = ()
    text: str = ""
    tracker_id: str | None = None


class CvForm(Struct, rename="camel"):
    file: Upload
    tracker_id: str | None = None


class UnmatchedReference(Wire):
    text: str
    reason: str


class TrackedPublications(Wire):
    tracker: CaseTracker
    added: int
    retracted: list[str]
    unmatched: list[UnmatchedReference]


@route(f"POST {CASE}/publications", allow=account_holder)
def add_publications(call: Call, case_id: str, body: PublicationList) -> TrackedPublications:
    """Looks each one up in Crossref, and fills the publications tracker. Send it again to renew the citation counts."""
    _require_editor(call, case_id)
    return _track(call, case_id, "\n\n".join([*body.references, body.text]), body.tracker_id)


@route(f"POST {CASE}/publications/cv", allow=account_holder, body_limit=FILE_LIMIT)
def add_publications_from_cv(call: Call, case_id: str, form: CvForm) -> TrackedPublications:
    """The same from a CV, in any format that can be imported. The file is not kept."""
    _require_editor(call, case_id)
    html = call.services.converter.import_file(form.file.data, form.file.filename).html
    text = unescape(_TAG.sub("", _BLOCK_END.sub("\n\n", html).replace("<br>", "\n")))
    return _track(call, case_id, text, form.tracker_id)


def _require_editor(call: Call, case_id: str) -> None:
    call.read(lambda reader: case_membership(reader, case_id, call.caller.account_id, "editor"))


def _track(call: Call, case_id: str, text: str, wanted_id: str | None) -> TrackedPublications:
    works, unmatched = look_up_publications(call.services.catalog, text)
    retracted = [work.doi for work in works if work.is_retracted]

    def step(work: Work) -> TrackedPublications:
        tracker_id, added = track_publications(work, case_id, wanted_id, works)
        left = [UnmatchedReference(*one) for one in unmatched]
        return TrackedPublications(tracker_reply(work, case_id, tracker_id), added, retracted, left)

    return call.commit(step)
