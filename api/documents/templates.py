from functools import cache
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from attestary.api.documents.documents import Document, document_response
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Id
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, anyone
from attestary.commands.documents.documents import create_from_template
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.tiptap import tiptap_of
from attestary.domain.documents.templates import TEMPLATES, Template, template_by_id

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
    """The templates that a document can start from."""
    return Templates([_summary_response(template) for template in TEMPLATES])


@route("GET /templates/{id}", allow=anyone)
def get_template(template_id: str) -> OneTemplate:
    """One template, with its content as Tiptap's JSON."""
    template = template_by_id(template_id)
    return OneTemplate(FullTemplate(**asdict(_summary_response(template)), content=_tiptap(template.html)))


@route("POST /docs/from-template", allow=account_holder, status=201, joins_batch=True)
def create_document_from_template(call: Call, body: TemplateChoice) -> DocumentFromTemplate:
    """The document already holds the template. A client may apply `templateContent` too, but need not."""
    content = _tiptap(template_by_id(body.template_id).html)
    return call.run(
        lambda context: create_from_template(
            context, call.workspace_id, template_id=body.template_id, title=(body.title or "").strip()
        ),
        reply=lambda view: DocumentFromTemplate(doc=document_response(view), template_content=content),
    )


@cache
def _tiptap(html: str) -> dict[str, Any]:
    return tiptap_of(flow_of(html))


def _summary_response(template: Template) -> TemplateSummary:
    return TemplateSummary(
        id=template.id,
        name=template.name,
        description=template.description,
        icon=template.icon,
        category=template.category,
    )
