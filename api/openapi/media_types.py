"""What the operations answer with, besides the JSON that their signatures name."""

from attestary.api.http.media_types import BINARY, FILE_TYPES, media_type_of
from attestary.api.http.progress import JSON_LINES
from attestary.api.http.replies import EVENT_STREAM, JSON
from attestary.domain.documents.images import MEDIA_TYPES as IMAGE_TYPES
from attestary.domain.library.exports import EXPORTERS

_PDF, _DOCX, _ZIP = map(media_type_of, ("pdf", "docx", "zip"))
_HTML, _TEXT, _CSV = "text/html", "text/plain", "text/csv"
_RECORDS = tuple(exporter.media_type.partition(";")[0] for exporter in EXPORTERS.values())

# Files that come as attachments.
DOWNLOADS = {
    "download_evidence_file": (),
    "download_letter": (),
    "get_packet": (_PDF, _DOCX, _ZIP),
    "download_filing": (_PDF, _ZIP),
    "export_pdf": (_PDF,),
    "download_pdf_export": (_PDF,),
    "download_docx_export": (_DOCX,),
    "send_word_file": (_DOCX,),
    "get_import_source": FILE_TYPES,
    "get_proven_file": FILE_TYPES,
    "get_bundle": (_ZIP,),
    "get_change_report": (_CSV, JSON_LINES, _PDF),
    "export_audit_log": (JSON, _CSV),
    "get_full_text": (_PDF,),
    "export_articles": _RECORDS,
    "export_library": _RECORDS,
}

OTHER_BODIES = {
    "get_image": (BINARY, *dict.fromkeys(IMAGE_TYPES.values())),
    "get_proof_packet": (JSON,),
    "ask_library": (EVENT_STREAM,),
    "ask_sandbox": (EVENT_STREAM,),
    "show_article": (_HTML,),
    "offer_to_unsubscribe": (_HTML,),
    "unsubscribe": (_HTML,),
    "invoke_mcp": (),
    "invoke_library_mcp": (),
    "get_verifier_key": (_TEXT,),
    "get_checkpoint": (_TEXT,),
    "get_health": (_TEXT,),
    "get_metrics": (_TEXT,),
    "get_console_file": (_HTML, "text/css", "text/javascript", "image/svg+xml"),
    "get_service_info": (_HTML,),
    "get_openapi_document": (JSON,),
}


def media_types_of(responder: str) -> tuple[str, ...]:
    """A download names plain bytes first, for the generators that read only one type, and know only that one."""
    if responder in OTHER_BODIES:
        return OTHER_BODIES[responder]
    return (BINARY, *DOWNLOADS.get(responder, ()))
