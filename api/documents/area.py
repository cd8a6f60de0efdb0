from attestary.api.area import Area
from attestary.api.documents import (
    assents,
    comments,
    content,
    documents,
    folders,
    images,
    links,
    messages,
    notifications,
    page_layout,
    permissions,
    search,
    suggestions,
    templates,
    versions,
)
from attestary.api.services import Services
from attestary.commands.documents.undo import UNDO_RIGHTS
from attestary.commands.documents.upkeep import Upkeep, refill_caches
from attestary.infra.background import PeriodicTask
from attestary.infra.store import document_caches
from attestary.projections.documents.read_models import READ_MODELS


def _tasks(services: Services) -> list[PeriodicTask]:
    return [PeriodicTask("documents", 1, Upkeep(services.store, services.document_caches).run)]


AREA = Area(
    routes=[
        documents.route,
        content.route,
        page_layout.route,
        search.route,
        permissions.route,
        comments.route,
        suggestions.route,
        versions.route,
        templates.route,
        links.route,
        images.route,
        folders.route,
        messages.route,
        notifications.route,
        assents.route,
    ],
    read_models=READ_MODELS,
    undo_rights=UNDO_RIGHTS,
    tasks=_tasks,
    caches=[document_caches.SNAPSHOTS, document_caches.INDEX],
    refill_caches=lambda services: refill_caches(services.store, services.document_caches),
)
