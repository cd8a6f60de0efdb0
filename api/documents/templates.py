from functools import cache
from typing import Any

from msgspec import Struct

from attestary.api.documents.documents import Document, get_document
from attestary.api.documents.wire import Id, named_workspace, require_member
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, anyone
from attestary.commands.documents.documents import create_document, rewrite_content
from attestary.commands.ports.work import Work
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.content.tiptap import tiptap_of
from attestary.domain.documents.templates import TEMPLATES, template_by_id

route = Routes(DOCUMENTS, "Templates")


class TemplateSummary(Struct):
    id: str
    name: str
    description: str
    icon: str
    category: str


class FullTemplate(TemplateSummary):
    content: dict[str, Any]


class Templates(Struct):
    templates: list[TemplateSummary]


class OneTemplate(Struct):
    template: FullTemplate


class TemplateChoice(Struct, rename="camel"):
    template_id: Id
    title: str | None = None


class DocumentFromTemplate(Struct, rename="camel"):
    doc: Document
    template_content: dict[str, Any]


@route("GET /templates", allow=anyone)
def list_templates() -> Templates:
    return Templates([TemplateSummary(*template[:5]) for template in TEMPLATES])


@route("GET /templates/{id}", allow=anyone)
def get_template(template_id: str) -> OneTemplate:
    template = template_by_id(template_id)
    return OneTemplate(FullTemplate(*template[:5], _tiptap(template.html)))


@route("POST /docs/from-template", allow=account_holder, status=201)
def create_document_from_template(call: Call, body: TemplateChoice) -> DocumentFromTemplate:
    """The document already holds the template. A client may apply `templateContent` too, but need not."""
    template, workspace_id = template_by_id(body.template_id), named_workspace(call)
    rewrite = Rewrite(template.html)
    rewrite.plan(Body())

    def create(work: Work) -> DocumentFromTemplate:
        if workspace_id:
            require_member(work, workspace_id, work.caller.account_id)
        doc_id = create_document(work, workspace_id, (body.title or "").strip() or template.name)
        if rewrite.flow.text:
            rewrite_content(work, doc_id, rewrite, "template")
        return DocumentFromTemplate(get_document(work, work.caller, doc_id), _tiptap(template.html))

    return call.commit(create)


@cache
def _tiptap(html: str) -> dict[str, Any]:
    return tiptap_of(flow_of(html))
