from typing import Any

from attestary.domain.log.read_model import ReadModel
from attestary.projections.documents.assents import assents
from attestary.projections.documents.comments import comments
from attestary.projections.documents.documents import document_permissions, document_revisions, documents
from attestary.projections.documents.folders import file_labels, file_nodes
from attestary.projections.documents.images import images
from attestary.projections.documents.links import document_links
from attestary.projections.documents.messages import messages
from attestary.projections.documents.notifications import notifications
from attestary.projections.documents.page_layouts import page_layouts
from attestary.projections.documents.suggestions import suggestions
from attestary.projections.documents.versions import versions

READ_MODELS: list[ReadModel[Any]] = [
    documents,
    document_permissions,
    document_revisions,
    document_links,
    comments,
    suggestions,
    versions,
    images,
    file_nodes,
    file_labels,
    messages,
    notifications,
    assents,
    page_layouts,
]
