from attestary.api.cases.evidence import DocFile, file_response
from attestary.api.cases.packets import PACKETS, PartSize, packet_ports
from attestary.api.cases.wire import CASE, Short, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content, as_it_is, attachment
from attestary.commands.cases import filings as commands
from attestary.commands.cases.packet import PacketOptions
from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.filings import FiledExhibit, FiledText, Filing
from attestary.domain.log.read_model import Reader
from attestary.projections.cases.views import readable_filing, readable_filings

FILINGS = f"{CASE}/filings"

route = Routes(CASES, "Case filing")


class NewFiling(Wire):
    label: Short
    force: bool = False
    max_bytes: PartSize | None = None
    recompress: bool = False


class FiledDocument(Wire):
    doc_id: str
    title: str
    sha256: str | None
    exhibit: str = ""  # A form has no number.


class CaseFiling(Wire):
    id: str
    label: str
    filed_at: str
    file: DocFile
    exhibits: list[FiledDocument]
    forms: list[FiledDocument]
    letter: list[FiledText]
    signed_off: bool
    overridden: list[str]


@route(f"POST {FILINGS}", allow=account_holder, status=201, limit=PACKETS)
def file_case(call: Call, case_id: str, body: NewFiling) -> CaseFiling:
    """Fixes the numbers, the letter and the bytes of all that is not yet filed. It takes a person, and has no undo."""
    options = PacketOptions(title=body.label, largest_part=body.max_bytes, recompress=body.recompress)
    return call.run(
        lambda context: commands.file_case(
            context, case_id, options, force=body.force, ports=packet_ports(call), reading=call.services.reading
        ),
        reply=_filing_response,
    )


@route(f"GET {FILINGS}", allow=account_holder)
def list_filings(reader: Reader, caller: Caller, case_id: str) -> list[CaseFiling]:
    """Oldest first."""
    return [_filing_response(filing) for filing in readable_filings(reader, caller, case_id)]


@route(f"GET {FILINGS}/{{filingId}}", allow=account_holder)
def get_filing(reader: Reader, caller: Caller, case_id: str, filing_id: str) -> CaseFiling:
    """One filing of a case."""
    return _filing_response(readable_filing(reader, caller, case_id, filing_id))


@route(f"GET {FILINGS}/{{filingId}}/file", allow=account_holder)
def download_filing(call: Call, case_id: str, filing_id: str) -> Content:
    """The bytes that were filed."""
    file, data = call.run(
        lambda context: commands.download_filing(context, case_id, filing_id, files=call.services.files), reply=as_it_is
    )
    call.headers["content-disposition"] = attachment(file.filename)
    return Content(data, file.content_type)


def _filing_response(filing: Filing) -> CaseFiling:
    return CaseFiling(
        id=filing.id,
        label=filing.label,
        filed_at=filing.filed_at,
        file=file_response(filing.file),
        exhibits=[_document_response(one) for one in filing.exhibits if one.label],
        forms=[_document_response(one) for one in filing.exhibits if not one.label],
        letter=list(filing.letter),
        signed_off=filing.signed_off,
        overridden=list(filing.overridden),
    )


def _document_response(filed: FiledExhibit) -> FiledDocument:
    document = filed.document
    sha256 = document.file.sha256 if document.file else None
    return FiledDocument(doc_id=document.id, title=document.title, sha256=sha256, exhibit=filed.label)
