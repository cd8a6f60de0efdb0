from msgspec import Struct
from msgspec.structs import asdict

from attestary.api.documents.documents import Document, get_document
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents.documents import lay_out_pages
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.page_layout import Margins, Orientation, PageFooter, PageHeader, PageLayout, PageSize
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.page_layouts import page_layout_of

route = Routes(DOCUMENTS, "Documents")


class LayoutPatch(Struct, rename="camel"):
    page_size: PageSize | None = None
    orientation: Orientation | None = None
    margins: Margins | None = None
    header: PageHeader | None = None
    footer: PageFooter | None = None


class LaidOutDocument(Document):
    layout_settings: PageLayout | None = None


@route("GET /docs/{id}/layout", allow=account_holder, is_lookup=True)
def get_page_layout(reader: Reader, caller: Caller, doc_id: str) -> PageLayout:
    """Gives the paper, margins, header and footer."""
    return page_layout_of(reader, caller, doc_id) or PageLayout()


@route("PATCH /docs/{id}/layout", allow=account_holder)
def change_page_layout(work: Work, doc_id: str, body: LayoutPatch) -> LaidOutDocument:
    """Replaces the parts of the layout that you give. Exports then follow it."""
    lay_out_pages(work, doc_id, {name: value for name, value in asdict(body).items() if value is not None})
    document, layout = get_document(work, work.caller, doc_id), page_layout_of(work, work.caller, doc_id)
    return LaidOutDocument(**asdict(document), layout_settings=layout)
