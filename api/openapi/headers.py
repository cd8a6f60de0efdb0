"""The headers that operations read and send."""

from attestary.api.http.operation import Operation
from attestary.api.openapi.media_types import DOWNLOADS
from attestary.api.openapi.schemas import Json

_IN_A_WORKSPACE = {
    *("list_org_keys", "create_org_key", "revoke_org_key", "list_org_presets", "create_org_preset"),
    *("delete_org_preset", "list_org_usage", "list_documents", "list_trashed_documents", "create_document"),
    *("search_documents", "create_document_from_template", "list_file_nodes", "list_deleted_file_nodes"),
    *("create_folder", "file_document", "import_document", "query_provenance", "get_watch_summary"),
    *("list_watch_events", "get_exports_summary", "get_compose_summary", "get_provider_usage", "list_hotspots"),
    *("reverify", "list_artifacts", "get_artifact_stats", "list_pending_artifacts", "list_failed_artifacts"),
    *("list_jobs", "get_job_stats", "create_job", "clean_up_jobs", "run_batch"),
}
_WITH_AI = {"compose", "translate", "run_ai_action", "rewrite_selection", "rewrite_within_constraints", "detect_fields"}
_WITH_PROOF = {
    *("export_pdf", "download_pdf_export", "download_docx_export", "send_word_file"),
    *("get_import_source", "get_proven_file"),
}
_MCP = {"invoke_mcp", "invoke_library_mcp"}

# Each with what it says, and the responders that it is for.
REQUEST_HEADERS = {
    "X-Workspace-Id": ("The workspace to act in: its id, or `default`.", _IN_A_WORKSPACE),
    "X-Filename": ("The file's name, percent-encoded.", {"upload_evidence_file", "upload_letter"}),
    "X-AI-Provider": ("The provider, if the body names none.", _WITH_AI),
    "X-AI-Model": ("The model, if the body names none.", _WITH_AI),
    "X-AI-Seed": ("The seed, if the body names none.", _WITH_AI),
    "Last-Event-ID": ("The id of the last event that came, to go on after it.", {"get_feed"}),
    "Stripe-Signature": ("Stripe's signature of the body.", {"receive_stripe_event"}),
    "MCP-Protocol-Version": ("The revision of the protocol.", _MCP),
    "Mcp-Method": ("The body's `method`, from revision 2026-07-28.", _MCP),
    "Mcp-Name": ("The name of the tool that is called, from revision 2026-07-28.", _MCP),
}
REPLY_HEADERS = {
    "Content-Disposition": ("The file's name.", DOWNLOADS),
    "X-Proof-Id": ("The id of the file's proof.", _WITH_PROOF),
    "X-Content-Hash": ("The file's SHA-256, as its proof has it.", _WITH_PROOF),
    "Attestary-Warnings": ("How many warnings the export gave.", {"send_word_file"}),
    "Location": ("The consent page.", {"authorize_oauth_client"}),
}

_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Send a request again with the same key, within 24 hours, to get its first reply and no new effect.",
    "schema": {"type": "string", "pattern": "^[!-~]{16,128}$"},
}
SHARED_HEADERS = {
    "X-Request-Id": "The id under which the server's log has this request.",
    "Attestary-Change": "The id of the change that the request made, if it made one. Undo takes it.",
}


def request_headers(operation: Operation) -> list[Json]:
    own = [
        {"name": name, "in": "header", **header(description)}
        for name, (description, responders) in REQUEST_HEADERS.items()
        if operation.name in responders
    ]
    return own if operation.method == "GET" else [*own, _IDEMPOTENCY_KEY]


def reply_headers(operation: Operation) -> Json:
    shared = ["X-Request-Id"] if operation.method == "GET" else SHARED_HEADERS
    return {name: {"$ref": f"#/components/headers/{name}"} for name in shared} | {
        name: header(description)
        for name, (description, responders) in REPLY_HEADERS.items()
        if operation.name in responders
    }


def header(description: str) -> Json:
    return {"description": description, "schema": {"type": "string"}}
