from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.cases.files import FILE_LIMIT
from attestary.api.cases.trackers import CaseTracker, tracker_response
from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.forms import Upload
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import publications as commands
from attestary.commands.cases.publications import Tracked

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
    text = "\n\n".join([*body.references, body.text])
    return call.run(
        lambda context: commands.add_publications(
            context, case_id, text, tracker_id=body.tracker_id, catalog=call.services.catalog
        ),
        reply=_publications_response,
    )


@route(f"POST {CASE}/publications/cv", allow=account_holder, body_limit=FILE_LIMIT)
def add_publications_from_cv(call: Call, case_id: str, form: CvForm) -> TrackedPublications:
    """The same from a CV, in any format that can be imported. The file is not kept."""
    return call.run(
        lambda context: commands.add_publications_from_cv(
            context,
            case_id,
            filename=form.file.filename,
            data=form.file.data,
            tracker_id=form.tracker_id,
            catalog=call.services.catalog,
            converter=call.services.converter,
        ),
        reply=_publications_response,
    )


def _publications_response(tracked: Tracked) -> TrackedPublications:
    unmatched = [UnmatchedReference(text=one.text, reason=one.reason) for one in tracked.unmatched]
    return TrackedPublications(
        tracker=tracker_response(tracked.tracker), added=tracked.added, retracted=tracked.retracted, unmatched=unmatched
    )
