from attestary.api.area import Area, Chore
from attestary.api.documents import (
    audit,
    comments,
    content,
    documents,
    folders,
    images,
    links,
    messages,
    notifications,
    permissions,
    search,
    suggestions,
    templates,
    upkeep,
    versions,
)
from attestary.api.documents.live.announcing import announce
from attestary.commands.documents.undo import UNDO_RIGHTS
from attestary.projections.documents import reach
from attestary.projections.documents.read_models import READ_MODELS

AREA = Area(
    routes=[
        documents.route,
        content.route,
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
        audit.route,
    ],
    read_models=READ_MODELS,
    undo_rights=UNDO_RIGHTS,
    chores=[Chore(upkeep.SECONDS, lambda services: services.part(upkeep.Upkeep).run())],
    caches=[upkeep.SNAPSHOTS, upkeep.INDEX],
    owner_of=reach.owner_of,
    trails_within=reach.documents_within,
    streams_about=reach.streams_about,
    after_commit=announce,
    refill_caches=lambda services: services.part(upkeep.Upkeep).refill(),
)
