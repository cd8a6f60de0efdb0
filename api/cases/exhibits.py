from typing import Annotated

from msgspec import Meta

from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import ordering
from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.log.read_model import Reader
from attestary.projections.cases.views import readable_exhibits

route = Routes(CASES, "Case filing")


class ExhibitOrder(Wire):
    doc_ids: Annotated[list[str], Meta(max_length=5000)]


class ListedExhibit(Wire):
    exhibit: str
    doc_id: str
    title: str
    final: bool  # If not, its number may still change.
    filed: bool


class ExhibitList(Wire):
    exhibits: list[ListedExhibit]


@route(f"GET {CASE}/exhibits", allow=account_holder)
def list_exhibits(reader: Reader, caller: Caller, case_id: str) -> ExhibitList:
    """The case's exhibits, in order."""
    return _list_response(readable_exhibits(reader, caller, case_id))


@route(f"PUT {CASE}/exhibits/order", allow=account_holder)
def order_exhibits(call: Call, case_id: str, body: ExhibitOrder) -> ExhibitList:
    """These come first after the filed ones, and the rest follow with no gap. Numbers then change only when asked."""
    return call.run(lambda context: ordering.order_exhibits(context, case_id, body.doc_ids), reply=_list_response)


def _list_response(exhibits: Exhibits) -> ExhibitList:
    return ExhibitList(
        [
            ListedExhibit(
                exhibit=label,
                doc_id=document.id,
                title=document.title,
                final=exhibits.final_label(document.id) is not None,
                filed=document.id in exhibits.filed,
            )
            for label, document, _ in exhibits.all
        ]
    )
