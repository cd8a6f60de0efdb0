"""The tools that /mcp offers."""

from functools import partial

from attestary.api.documents import comments, content, documents, suggestions
from attestary.api.documents import search as document_search
from attestary.api.library import checks, search
from attestary.api.linking import manuscripts
from attestary.api.mcp.case_tools import CASE_TOOLS
from attestary.api.mcp.library_tools import GET_ARTICLE
from attestary.api.mcp.tool import tool

_FILE = "`file.data` is the Word file in base64."
_linking = partial(tool, manuscripts.route)

_ALL = [
    tool(search.route, search.search_articles, "Search the library. Each hit has its best passage.", name="search"),
    GET_ARTICLE,
    tool(search.route, search.find_related_articles, "List articles on the subject of one.", name="find_related"),
    tool(checks.route, checks.check_guardrails, "Find wording that this organisation's editorial rules forbid."),
    tool(checks.route, checks.check_facts, "Compare a text's figures with this organisation's checked facts."),
    *CASE_TOOLS,
    tool(documents.route, documents.list_documents, "List the documents that you may read.", takes_workspace=True),
    tool(document_search.route, document_search.search_documents, "Search the documents that you may read."),
    tool(
        documents.route,
        documents.create_document,
        "Start an empty document. With no `workspaceId` it is private.",
        takes_workspace=True,
    ),
    tool(content.route, content.get_content, "Get a document's HTML, text and revision.", name="read_document"),
    tool(
        content.route,
        content.put_content,
        "Replace a document's HTML. Give the `revision` that you read, so that nobody's newer edit is lost.",
        name="write_document",
    ),
    tool(comments.route, comments.add_comment, "Comment on a document.", name="comment_on_document"),
    tool(
        suggestions.route,
        suggestions.make_suggestion,
        "Propose an edit for a person to accept. Quote the words to change as `originalText`; an insertion goes after "
        "them. Or give `fromPos` and `toPos`, which are UTF-16 offsets into the document's text.",
        name="suggest_edit",
    ),
    _linking(manuscripts.scan_manuscript, f"Propose links from citations to references, for review. {_FILE}"),
    _linking(manuscripts.apply_decisions, f"Link a scanned file as decided, for 1 credit. {_FILE}", name="apply_links"),
    _linking(
        manuscripts.link_without_review, f"Link every sure citation, for 1 credit. {_FILE}", name="link_manuscript"
    ),
]
TOOLS = {one.name: one for one in _ALL}
